import { existsSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "vitest";
import { zipMembers } from "../../src/input/zip.ts";
import { cli } from "../support/cli.ts";
import { sheetRows } from "../support/workbook.ts";

const { cwd, ok, run } = cli();

test("a workbook has real numbers and dates, and whatever a cell would change as text", async () => {
  const cells = [
    ["'=1+1'", "s", "=1+1"],
    ["'0020'", "s", "0020"],
    ["'3e1234'", "s", "3e1234"],
    ["'constructor'", "s", "constructor"],
    ["'<b>&'", "s", "<b>&"],
    ["9007199254740993", "s", "9007199254740993"],
    ["date '1850-01-02'", "s", "1850-01-02"],
    ["1.5", "n", "1.5"],
    ["true", "b", "true"],
    ["date '2026-02-09'", "n", "2026-02-09T00:00:00"],
    ["timestamp '2021-10-07 12:00:00'", "n", "2021-10-07T12:00:00"],
    ["timestamptz '2021-10-07 12:00:00Z'", "n", "2021-10-07T14:00:00"],
  ];
  const query = `select ${cells.map(([value], at) => `${value} as c${at}`)}`;
  await ok(["sql", query, "--output", "cells.xlsx", "--timezone", "Europe/Paris"]);
  const path = join(cwd, "cells.xlsx");
  const [row] = await sheetRows(path, "Result");
  expect(Object.values(row)).toEqual(cells.map(([, , value]) => value));
  expect(Object.keys(row).slice(-2)).toEqual(["c10", "c11 (Europe/Paris)"]);

  const sheet = await text(
    (await zipMembers(path)).find(({ name }) => name.endsWith("sheet1.xml")).content(),
  );
  const types = sheet.match(/<c r="[A-Z]2"[^>]*>/g).map((tag) => / t="(\w+)"/.exec(tag)?.[1] ?? "n");
  expect(types).toEqual(cells.map(([, type]) => type));
  expect(sheet).not.toContain("<f>");
});

test("an hour that the clocks repeat shows its offset, and is still a date", async () => {
  const query = "select timestamptz '2026-10-25 00:30:00Z' + to_hours(range) as t from range(3)";
  await ok(["sql", query, "--output", "autumn.xlsx", "--timezone", "Europe/Paris"]);
  const path = join(cwd, "autumn.xlsx");
  expect((await sheetRows(path, "Result")).flatMap(Object.values)).toEqual(
    ["02:30", "02:30", "03:30"].map((clock) => `2026-10-25T${clock}:00`),
  );
  const styles = await text(
    (await zipMembers(path)).find(({ name }) => name.endsWith("styles.xml")).content(),
  );
  expect(styles.replaceAll("\\", "").match(/(?<=:ss)[^"]*/g)).toEqual([" +02:00", " +01:00", ""]);
});

test("text that no cell can hold is refused, not cut", async () => {
  expect(await run(["sql", "select repeat('x', 40000)", "--output", "long.xlsx"])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("A cell holds 32,767 characters"),
  });
  expect(existsSync(join(cwd, "long.xlsx"))).toBe(false);
});
