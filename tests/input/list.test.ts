import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openInput } from "../../src/input/input.ts";
import { openList } from "../../src/input/list.ts";
import { temporaryFolder } from "../support/temporary.ts";

async function read(content: string | Buffer) {
  const path = join(temporaryFolder(), "list.csv");
  writeFileSync(path, content);
  const input = await openInput(path);
  const { headings, types, rows } = await openList(input);
  const all = [];
  for await (const batch of rows()) all.push(...batch);
  return { headings, types, rows: all, notes: input.notes };
}

test.each([
  [["0020", "7700"], "text", ["0020", "7700"]],
  [["3e1234", "400123"], "text", ["3e1234", "400123"]],
  [['="7700"', "1200"], "text", ["7700", "1200"]],
  [["12345678901234567890"], "text", ["12345678901234567890"]],
  [["180", "n/a", "-3", "1 200"], "bigint", ["180", null, "-3", "1200"]],
  [["180", "#DIV/0!"], "bigint", ["180", null]],
  [["0.5", "1.5e-3", "2"], "double", ["0.5", "0.0015", "2"]],
  [["1,5", "1.234,5", "1,250"], "double", ["1.5", "1234.5", "1.25"]],
  [["1,250", "12"], "text", ["1,250", "12"]],
  [["Yes", "no"], "boolean", ["true", "false"]],
  [["F", "Y"], "text", ["F", "Y"]],
  [["NA", "EU"], "text", ["NA", "EU"]],
  [["2026-03-02", "3 Mar 2026"], "date", ["2026-03-02", "2026-03-03"]],
  [["03/02/2026", "03/25/2026"], "date", ["2026-03-02", "2026-03-25"]],
  [["03/02/2026", "04/02/2026"], "text", ["03/02/2026", "04/02/2026"]],
  [
    ["2026-03-02 12:30", "2026-03-02T12:30:00+01:00"],
    "timestamp",
    ["2026-03-02T12:30:00Z", "2026-03-02T11:30:00Z"],
  ],
  [["2026-03-02T00:00:00Z"], "timestamp", ["2026-03-02T00:00:00Z"]],
  [["08:30", "1772452800"], "text", ["08:30", "1772452800"]],
  [["", ""], undefined, [null, null]],
])("a column of %j is %s", async (cells, type, values) => {
  const { types, rows } = await read(`name|value\n${cells.map((cell) => `a|${cell}\n`).join("")}`);
  expect([types[1], rows.map((row) => row[1])]).toEqual([type, values]);
});

test("a column of codes is text even when all of them are digits", async () => {
  expect((await read("ICAO24,Squawk,Runway,Runway length\n400123,7700,27,3000\n")).types).toEqual([
    "text",
    "text",
    "text",
    "bigint",
  ]);
});

test.each([
  ["semicolons and decimal commas", "name;kg\nA;1,5\nB;2,5\n"],
  ["a title and comments", "Fleet,\n# By name, weight, and so on\n\nname,kg\nA,1.5\n# Sold\nB,2.5\n"],
  ["tabs in UTF-16", Buffer.from("\uFEFFname\tkg\r\nA\t1.5\r\nB\t2.5\r\n", "utf16le")],
  ["a margin and a spacer", ",,,\n,name,,kg\n,A,,1.5\n,B,,2.5\n"],
  ["empty columns and rows at the end", "name,kg,,,\nA,1.5,,,\nB,2.5,,,\n,,,,\n"],
])("a file with %s is the same list", async (_, content) => {
  expect(await read(content)).toMatchObject({
    headings: ["name", "kg"],
    rows: [
      ["A", "1.5"],
      ["B", "2.5"],
    ],
  });
});

test.each([
  [
    "a stray among numbers",
    "kg\n1\n(2)\n3\n4\n",
    [expect.stringMatching(/"kg" is kept as text, as "\(2\)" is no number/)],
  ],
  ["a total", "name,kg\nA,1\nB,2\nTotal,3\n", [expect.stringContaining("last row looks like a total")]],
  ["codes, or a number among words", "gate,name\n1,A\n2,B\n03,7\n4B,D\n", []],
])("what is said of %s", async (_, content, notes) => {
  expect((await read(content)).notes).toEqual(notes);
});

test("a list may have one column, or no rows", async () => {
  expect((await read("name\nA; B\nC\nD\n")).rows).toEqual([["A; B"], ["C"], ["D"]]);
  expect(await read("name,kg\n")).toMatchObject({ headings: ["name", "kg"], rows: [] });
});

test.each([
  ["a,b\n1,2\n3,4,5\n6,7\n", /the row "3,4,5" has more cells than columns/],
  ["a,b,c\n1,2,3\n4", /the row "4" has fewer cells than columns/],
  ['a,b\n1,"2\n3,4\n', /has unbalanced quotes/],
])("no row of %j is passed over", async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});
