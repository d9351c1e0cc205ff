import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { publicRelations } from "../src/engine/catalogue/catalogue.ts";
import { isDerived, isView, type View } from "../src/engine/catalogue/relations.ts";
import { rawFiles } from "../src/engine/raw/raw-files.ts";
import { settingNames } from "../src/jobs/settings.ts";
import { duckdbType, type TableSpec } from "../src/lake/table-spec.ts";
import { packagePath } from "../src/package-path.ts";
import { catalogue, flightsInProgress, INDICATORS } from "../src/subjects/catalogue.ts";
import { cli } from "./support/cli.ts";

const pages = [
  "README.md",
  ...readdirSync(packagePath("docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page: string) => readFileSync(packagePath(page), "utf8");
const manual = pages.map(textOf).join("\n");

const link = (name: string) => `[${name}](#${name.replace(".", "")})`;

/** Each column's meaning stands once: a table that takes several from an earlier one refers to it. */
function section(relation: TableSpec | View): string {
  const earlier = publicRelations(catalogue).slice(0, publicRelations(catalogue).indexOf(relation));
  let own = relation.columns;
  const taken: string[] = [];
  const base = earlier.findLast(
    ({ columns }) => columns.length > 8 && columns.every((column, index) => column === own[index]),
  );
  for (const other of base ? [base, ...earlier] : earlier) {
    const shared = own.filter((column) => other.columns.includes(column));
    if (shared.length < 3) continue;
    const which = other === base ? "every column" : shared.map(({ name }) => `\`${name}\``).join(", ");
    taken.push(`- From ${link(other.name)}: ${which}.`);
    own = own.filter((column) => !shared.includes(column));
  }
  const stored = isView(relation)
    ? "A view."
    : `Stored in \`${relation.path}\`${relation.partition === "none" ? "" : `, by ${relation.partition} of \`${relation.time}\``}.`;
  const rows = own.map(
    ({ name, type, unit, description }) =>
      `| \`${name}\` | ${duckdbType(type)}${unit ? ` (${unit})` : ""} | ${description} |`,
  );
  return [
    `## ${relation.name}`,
    `${relation.description}. ${stored}`,
    taken.join("\n"),
    rows.length > 0 && ["| Column | Type | Meaning |", "|---|---|---|", ...rows].join("\n"),
  ]
    .filter(Boolean)
    .join("\n\n");
}

test("the page of tables is current", async () => {
  const names = publicRelations(catalogue).map(({ name }) => name);
  const layerOf = (name: string) => name.split(".")[0];
  const page = [
    "# Tables\n",
    "`skysafe tables <name>` shows the same in a terminal. Times are UTC, and NULL means unknown. [Scores](scores.md),",
    "[Movements](movements.md), [Weather](weather.md), [Weather aloft](aloft.md) and [Routes](routes.md) give the rules behind the computed columns.\n",
    "Each section begins with what one row is.\n",
    ...[...new Set(names.map(layerOf))].map(
      (layer) =>
        `- ${names
          .filter((name) => layerOf(name) === layer)
          .map(link)
          .join(", ")}`,
    ),
    ...publicRelations(catalogue).map((relation) => `\n${section(relation)}`),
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

test("the picture of the tables' flow is current", async () => {
  const page = textOf("docs/architecture.md");
  const answers = new Set(INDICATORS.map(({ table }) => table.name));
  const nameOf = ({ name }: TableSpec) => (answers.has(name) ? "indicators" : name.replace(".", "_"));
  // Reference data, which nearly every table reads, would hide the flow.
  const shown = catalogue.tables.filter(
    (table) => table.time || answers.has(table.name) || table === flightsInProgress,
  );
  const inputsOf = (table: TableSpec) =>
    (isDerived(table)
      ? table.inputs.map((input) => input.table)
      : table === rawFiles
        ? []
        : [rawFiles]
    ).filter((input) => shown.includes(input));
  const isAfter = (table: TableSpec, other: TableSpec) =>
    inputsOf(table).some((input) => input === other || isAfter(input, other));
  const nodes = shown.map(
    (table) =>
      `  ${nameOf(table)}["${answers.has(table.name) ? `the ${answers.size} indicators` : table.name}"]`,
  );
  const arrows = shown.flatMap((table) =>
    inputsOf(table)
      .filter((input, _, all) => !all.some((other) => isAfter(other, input)))
      .map((input) => `  ${nameOf(input)} --> ${nameOf(table)}`),
  );
  const picture = ["```mermaid", "flowchart LR", ...new Set([...nodes, ...arrows]), "```"].join("\n");
  await expect(page.replace(/```mermaid[\s\S]*?```/, picture)).toMatchFileSnapshot(
    packagePath("docs/architecture.md"),
  );
});
