import { execFileSync } from "node:child_process";
import { cpSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../src/package-path.ts";
import { SAFE_ENV } from "../support/cli.ts";
import { temporaryFolder } from "../support/temporary.ts";

// As a user's shell has it: without what `npm run` adds.
const PATH = process.env.PATH?.split(":")
  .filter((folder) => !folder.includes("node_modules"))
  .join(":");
const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV$)/.test(name));
const env = { ...Object.fromEntries(inherited), ...SAFE_ENV, PATH };
const shell = (cwd: string, command: string) =>
  execFileSync("sh", ["-ec", command], { cwd, env, encoding: "utf8", stdio: "pipe" });

/** A new repository with the files of this checkout, and nothing installed or built. */
function freshClone(): string {
  const folder = temporaryFolder();
  for (const file of shell(packagePath(""), "git ls-files -z").split("\0").filter(Boolean))
    cpSync(packagePath(file), join(folder, file));
  shell(
    folder,
    "git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm clone",
  );
  return folder;
}

function demoAfterInstalling(source: string): string {
  const project = temporaryFolder();
  writeFileSync(join(project, "package.json"), "{}");
  return shell(
    project,
    `npm install --no-audit --loglevel=error "${source}" && node_modules/.bin/skysafe demo`,
  );
}

const TOUR = /simulated[\s\S]*HIGH[\s\S]*Try next/;

test("in a fresh clone npm start runs the demo; and so does the package that it packs", () => {
  const clone = freshClone();
  expect(shell(clone, "npm start")).toMatch(TOUR);
  expect(shell(clone, "npx --no skysafe tables --lake lake/demo")).toContain("usage.dashboard");
  const tarball = shell(clone, "npm pack --silent").trim();
  expect(demoAfterInstalling(join(clone, tarball))).toMatch(TOUR);
});

test("installed from a git URL, the demo works", () => {
  expect(demoAfterInstalling(`git+file://${freshClone()}`)).toMatch(TOUR);
});
