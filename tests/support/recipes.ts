import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { promisify } from "node:util";
import { packagePath } from "../../src/package-path.ts";
import { SAFE_ENV } from "./cli.ts";

/** The code blocks of one language on the page of recipes, in order. */
export function recipes(language: string): string[] {
  const page = readFileSync(packagePath("docs/recipes.md"), "utf8");
  return [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, "gs"))].map(([, code]) => code);
}

/** Runs a block as a user's shell would, and gives what it prints. */
export async function shell(block: string, cwd: string): Promise<string> {
  const script = `skysafe() { "$NODE" "$CLI" "$@"; }\n${block}`;
  const env = {
    ...SAFE_ENV,
    PATH: process.env.PATH,
    HOME: cwd,
    NODE: process.execPath,
    CLI: packagePath("bin/skysafe.js"),
  };
  return (await promisify(execFile)("sh", ["-ec", script], { cwd, env })).stdout;
}
