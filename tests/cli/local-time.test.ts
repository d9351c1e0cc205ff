import { tableFromIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { instantOf } from "../../src/cli/local-time.ts";
import { zoneNamed } from "../../src/zones.ts";
import { cli } from "../support/cli.ts";

const { run, ok, sql } = cli();
const TIMES = `select timestamptz '2021-10-07 12:00:00Z' as instant, instant at time zone 'Europe/Paris' as clock`;

test("a time without a zone gets no Z, and in Arrow no zone", async () => {
  expect(await sql(TIMES)).toEqual([{ instant: "2021-10-07T12:00:00Z", clock: "2021-10-07T14:00:00" }]);
  const { bytes } = await ok(["sql", TIMES, "--format", "arrow", "--timezone", "Asia/Tokyo"]);
  expect(tableFromIPC(bytes).schema.fields.map(({ type }) => type.timezone)).toEqual(["Asia/Tokyo", null]);
});

test("--timezone is the zone of a query's literals, of its calendar and of what it prints", async () => {
  const query = `select timestamptz '2021-01-07 23:00' as winter, [timestamptz '2021-07-08 01:00:00.5Z'] as summer, day(summer[1]) as day`;
  expect(await sql(query, "--timezone", "America/St_Johns")).toEqual([
    { winter: "2021-01-07T23:00:00-03:30", summer: ["2021-07-07T22:30:00.500-02:30"], day: 7 },
  ]);
});

test("an airport has its own country's zone, however small that is", async () => {
  expect(
    await sql(
      "select timezone from reference.airports where iata in ('BAH', 'CDG', 'DEL', 'PPG') order by iata",
    ),
  ).toEqual(
    ["Asia/Bahrain", "Europe/Paris", "Asia/Kolkata", "Pacific/Pago_Pago"].map((timezone) => ({ timezone })),
  );
});

test.each([
  ["Europe/Pariss", "is not a time zone"],
  ["BST", "Europe/London"],
  ["+05:30", "Asia/Kolkata"],
])("--timezone %s is refused", async (zone, remedy) => {
  expect(await run(["sql", "select 1", "--timezone", zone])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(remedy),
  });
});

test("a typed time is local unless it has an offset, and must be one instant", () => {
  const paris = zoneNamed("Europe/Paris");
  for (const text of ["2021-10-07 14:00", "2021-10-07T12:00Z", "2021-10-07T09:00-03", "1633608000"])
    expect(instantOf(text, paris), text).toBe(Date.UTC(2021, 9, 7, 12));
  expect(() => instantOf("2021-03-28T02:30", paris)).toThrow("does not exist in Europe/Paris");
  expect(() => instantOf("2021-10-31T02:30", paris)).toThrow("Add +02:00 for the first, or +01:00");
  // That day began at 01:00.
  expect(instantOf("2021-09-05", zoneNamed("America/Santiago"))).toBe(Date.UTC(2021, 8, 5, 4));
});
