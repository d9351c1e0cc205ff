import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { relationsOf } from "../src/engine/catalogue/catalogue.ts";
import { isView, type View } from "../src/engine/catalogue/relations.ts";
import { settingNames } from "../src/jobs/settings.ts";
import { duckdbType, type TableSpec } from "../src/lake/table-spec.ts";
import { packagePath } from "../src/package-path.ts";
import { catalogue } from "../src/subjects/catalogue.ts";
import { cli } from "./support/cli.ts";

const pages = [
  "README.md",
  ...readdirSync(packagePath("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page: string) => readFileSync(packagePath(page), "utf8");
const manual = pages.map(textOf).join("\n");

/** A table that carries on all of an earlier one's columns refers to it. */
function section(relation: TableSpec | View): string {
  const { name, description, columns } = relation;
  const earlier = relationsOf(catalogue).slice(0, relationsOf(catalogue).indexOf(relation));
  const base = earlier.findLast(
    (other) => other.columns.length > 8 && other.columns.every((column, index) => column === columns[index]),
  );
  const stored = isView(relation)
    ? "A view."
    : `Stored in \`${relation.path}\`${relation.partition === "none" ? "" : `, a folder to each ${relation.partition} of \`${relation.time}\``}.`;
  const rows = columns
    .slice(base?.columns.length ?? 0)
    .map(
      (column) =>
        `| \`${column.name}\` | ${duckdbType(column.type)} | ${column.unit ?? ""} | ${column.description} |`,
    );
  return [
    `## ${name}\n`,
    `${description}. ${stored}${base ? ` It has every column of [${base.name}](#${base.name.replace(".", "")})${rows.length > 0 ? ", and:" : "."}` : ""}`,
    ...(rows.length > 0 ? ["\n| Column | Type | Unit | Meaning |\n|---|---|---|---|", ...rows] : []),
  ].join("\n");
}

test("the page of tables is current", async () => {
  const page = [
    "# Tables\n",
    "`skysafe tables <name>` shows the same in a terminal. Times are UTC, and NULL means unknown. [Scores](scores.md),",
    "[Movements](movements.md), [Weather](weather.md), [SIGMETs](sigmets.md) and [Routes](routes.md) give the rules behind the computed columns.\n",
    "| Table | One row is |\n|---|---|",
    ...relationsOf(catalogue).map(
      ({ name, description }) => `| [${name}](#${name.replace(".", "")}) | ${description} |`,
    ),
    ...relationsOf(catalogue).map((relation) => `\n${section(relation)}`),
  ];
  await expect(`${page.join("\n")}\n`).toMatchFileSnapshot(packagePath("docs/tables.md"));
});

test("every setting is documented", () => {
  expect(settingNames().filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test("every macro is documented", () => {
  const macros = textOf("sql/macros.sql").match(/(?<=^create macro )\w+/gm) ?? [];
  expect(macros).toContain("distance_km");
  expect(macros.filter((name) => !new RegExp(`\`${name}[(\`]`).test(textOf("docs/sql.md")))).toEqual([]);
});

test("every command and flag is documented", async () => {
  const { ok } = cli();
  const commands =
    (await ok(["--help"])).stdout.replace(/Examples:[\s\S]*/, "").match(/(?<=^ {2})[a-z]+/gm) ?? [];
  expect(commands).toContain("rebuild");
  for (const command of commands.filter((name) => name !== "help")) {
    expect(textOf("docs/commands.md")).toMatch(new RegExp(`\`${command}[ \`]`));
    const flags = (await ok([command, "--help"])).stdout.match(/(?<=^ {2})--[\w-]+/gm) ?? [];
    expect(
      flags.filter((flag) => !manual.includes(flag)),
      command,
    ).toEqual([]);
  }
});

test.each(pages)("the links of %s lead somewhere", (page) => {
  const targets = [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(dirname(packagePath(page)), target)))).toEqual([]);
});
