import { execFileSync } from "node:child_process";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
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

function install(source: string): string {
  const project = temporaryFolder();
  writeFileSync(join(project, "package.json"), "{}");
  shell(project, `npm install --no-audit --loglevel=error "${source}"`);
  return project;
}

const SKYSAFE = "node_modules/.bin/skysafe";
const TOUR = /simulated[\s\S]*HIGH[\s\S]*Try next/;

test("in a fresh clone npm start runs the demo; and the package that it packs works as a command and as a library", () => {
  const clone = freshClone();
  expect(shell(clone, "npm start")).toMatch(TOUR);
  expect(shell(clone, "npx --no skysafe tables --lake lake/demo")).toContain("usage.dashboard");
  const tarball = shell(clone, "npm pack --silent").trim();
  const project = install(join(clone, tarball));
  expect(shell(project, `${SKYSAFE} demo`)).toMatch(TOUR);

  // The library's example in the docs passes a strict type check, and keeps the example table of init current.
  const example = /```js\n(.*?)```/s.exec(readFileSync(packagePath("docs/library.md"), "utf8"))[1];
  writeFileSync(join(project, "example.mjs"), example);
  writeFileSync(
    join(project, "example.mts"),
    `${example}\n// @ts-expect-error\nawait lake.ingest("cats", []);`,
  );
  const types = `--types node --typeRoots ${packagePath("node_modules/@types")} --skipLibCheck`;
  shell(
    project,
    `${packagePath("node_modules/.bin/tsc")} --noEmit --strict --module nodenext ${types} example.mts`,
  );
  shell(
    project,
    `${SKYSAFE} init && mkdir dumps && ${SKYSAFE} simulate flights --duration 3m --output dumps/a.jsonl`,
  );
  expect(Number(shell(project, "node example.mjs"))).toBeGreaterThan(10);
  const total =
    "select sum(aircraft) = (select count(*) from flights) as is_whole from custom.country_minutes";
  expect(JSON.parse(shell(project, `${SKYSAFE} sql --json "${total}"`))).toEqual([{ is_whole: true }]);
});

// Without --install-links, npm links its temporary clone into the prefix, and prepares it twice at once.
test("installed globally from a git URL, with no engine warning, the demo and the Kafka client work", () => {
  const prefix = temporaryFolder();
  const flags = `--global --install-links --prefix "${prefix}" --no-audit`;
  expect(shell(prefix, `npm install ${flags} "git+file://${freshClone()}" 2>&1`)).not.toContain("EBADENGINE");
  expect(shell(prefix, "bin/skysafe demo")).toMatch(TOUR);
  const nowhere = "SKYSAFE_KAFKA_BROKERS=127.0.0.1:9 SKYSAFE_KAFKA_TIMEOUT=1s";
  expect(() => shell(prefix, `${nowhere} bin/skysafe init --kafka`)).toThrow(
    "Kafka at 127.0.0.1:9 could not",
  );
  expect(readFileSync(join(prefix, "lib/node_modules/skysafe/LICENSE"), "utf8")).toContain(
    "the skysafe authors",
  );
});
