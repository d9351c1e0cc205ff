import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { History } from "../../src/cli/sql/history.ts";
import { asTable } from "../../src/cli/sql/table-format.ts";
import { textTable, widthOf } from "../../src/cli/text-table.ts";
import { QuerySession } from "../../src/engine/query/query-session.ts";
import { isBeyondRepair, splitStatements } from "../../src/engine/query/statements.ts";
import { silentLog } from "../../src/log.ts";
import { packagePath } from "../../src/package-path.ts";
import { cli } from "../support/cli.ts";
import { testLake } from "../support/lake.ts";
import { temporaryFolder } from "../support/temporary.ts";

const { context, lake } = await testLake();
const { isTTY, columns } = process.stdout;
const onScreen = (width: number) => Object.assign(process.stdout, { isTTY: true, columns: width });
afterEach(() => {
  Object.assign(process.stdout, { isTTY, columns });
  vi.unstubAllEnvs();
});

function shown(sql: string, given = {}, options = {}) {
  const view = {
    maxRows: undefined,
    records: false,
    hints: { records: "RECORDS", allRows: "ALL" },
    ...given,
  };
  return lake.withWorkspace(async (workspace) => {
    const result = await (await QuerySession.open(context, workspace)).stream(sql);
    let text = "";
    for await (const part of asTable(result, view, options)) text += part;
    return text;
  });
}

describe("a result on a screen", () => {
  const WIDE = `select 12345678901234567890123456789012 as big, repeat('東京', 40) as city, repeat('x', 200) as long,
    i as a, i as b from range(100) t(i)`;

  test.each([20, 40, 80, 120])("fits %i cells", async (width) => {
    onScreen(width);
    expect(widthOf((await shown(WIDE)).split("\n"))).toBeLessThanOrEqual(width);
  });

  test("says which rows, columns and values it left out, and cuts no number", async () => {
    onScreen(80);
    const text = await shown(WIDE);
    expect(text.match(/12345678901234567890123456789012/g)).toHaveLength(40);
    expect(text.replaceAll("\n", " ")).toContain(
      "The first 40 of 100 rows. ALL shows them all. No room for 3 more columns: long, a, b. Cut short: city. RECORDS",
    );
    expect(await shown("from range(600)", { maxRows: 0 })).toMatch(/599 │\n.*\n600 rows\n$/);
    expect(await shown("from range(1e15::bigint)")).toContain("The first 40 of more than 1,000,000 rows.");
  });

  test("is the plan itself, for EXPLAIN", async () => {
    onScreen(80);
    expect(await shown("explain from range(3)")).toMatch(/^│ +RANGE +│$/m);
  });

  test("is whole in a file, and as records", async () => {
    onScreen(40);
    expect((await shown(WIDE, {}, { toFile: true })).match(/x{200}/g)).toHaveLength(100);
    expect(
      await shown("select repeat('x', 50) as a, null as long from range(2)", { records: true, maxRows: 1 }),
    ).toBe(
      `── record 1 ──\na    │ ${"x".repeat(50)}\nlong │ NULL\nThe first 1 of 2 rows. ALL shows them\nall.\n`,
    );
  });
});

test("other tables break their sentences to fit, and lose no word", () => {
  onScreen(30);
  const text = textTable(["name", "meaning"], [["altitude", "Height above the sea, by pressure"]]);
  expect(widthOf(text.split("\n"))).toBeLessThanOrEqual(30);
  expect(text.match(/\w+/g)?.join(" ")).toBe("name meaning altitude Height above the sea by pressure");
});

test("the prompt can tell a finished statement, an unfinished one and a mistake", () =>
  lake.withWorkspace(async (workspace) => {
    expect(await splitStatements(workspace, "select '😀;'; /* ; /* ; */ ; */ from t -- ;\n")).toEqual({
      complete: ["select '😀;'"],
      rest: "from t -- ;\n",
    });
    const texts = ["select 'a;\n", "/* ;\n", "select 1, -- ;\n (\n", "selec 1;\n"];
    const verdicts = [];
    for (const text of texts) verdicts.push(await isBeyondRepair(workspace, text));
    expect(verdicts).toEqual([false, false, false, true]);
  }));

test("the prompt's history outlasts it, and keeps the newest lines of every prompt", () => {
  vi.stubEnv("XDG_STATE_HOME", temporaryFolder());
  const [one, other] = [new History(silentLog), new History(silentLog)];
  expect(one.load()).toEqual([]);
  for (let line = 0; line < 2100; line++) one.add(`select ${line};`);
  for (const line of ["from t;", "from t;", " "]) other.add(line);
  const lines = one.load();
  expect([lines.length, ...lines.slice(0, 2)]).toEqual([1000, "from t;", "select 2099;"]);
  expect(other.load()).toEqual(lines);
});

test("bash completes commands, flags, their values and tables", () => {
  const { cwd } = cli();
  mkdirSync(join(cwd, "tables"));
  writeFileSync(join(cwd, "tables/mine.sql"), "select 1");
  const cases = {
    "--lake ingest ing": "ingest",
    "ingest fl": "flights",
    "ingest flights fl": "",
    "sql --fo": "--format",
    "sql --format = p": "parquet",
    "tables usage.da": "usage.dashboard",
    "rebuild usage.alerts cu": "custom.mine",
  };
  const script = `
    skysafe() { "${process.execPath}" "${packagePath("bin/skysafe.js")}" "$@"; }
    eval "$(skysafe completion bash)"
    for line; do COMP_WORDS=(skysafe $line); COMP_CWORD=$((\${#COMP_WORDS[@]} - 1)); _skysafe; echo "\${COMPREPLY[*]}"; done`;
  const env = { PATH: process.env.PATH, SKYSAFE_TABLES_FOLDER: "tables" };
  const found = execFileSync("bash", ["--norc", "-c", script, "bash", ...Object.keys(cases)], {
    cwd,
    env,
    encoding: "utf8",
  });
  expect(found.split("\n").slice(0, -1)).toEqual(Object.values(cases));
});
