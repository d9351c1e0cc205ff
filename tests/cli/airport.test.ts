import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import {
  airfield,
  csv,
  delayedArrival,
  fly,
  landing,
  takeoff,
  type Waypoint,
} from "../subjects/movements/support.ts";
import { type Cli, cli } from "../support/cli.ts";
import { NOON } from "../support/feeds.ts";
import { sheetRows } from "../support/workbook.ts";

/** From the south, with two minutes of level flight and as many more as it is delayed. */
const inbound = (time: number, delay = 0): Waypoint[] => [
  [time - 880 - delay, -100, 0, 5200],
  [time - 520 - delay, -50, 0, 2400],
  [time - 400, -32, 0, 2400],
  ...landing(time),
];

const MARKUP = `<i>"&</i>`;
const FORMULA = "=1+1";
const MORNING = ["--from", "2026-03-02T05:00", "--to", "2026-03-02T06:00"];

let skysafe: Cli;
let arrivals: Record<string, Record<string, never>>;

// Noon is 05:00 in Denver. Ten land on 35R in that hour. After a gap, two more do, and then the airport turns south.
beforeAll(async () => {
  const { runway, runwayOf, add, run, query, folder } = await airfield();
  const [parallel, south] = [await runwayOf("KDEN", "34R"), await runwayOf("KDEN", "17R")];
  let count = 0;
  const flight = (callsign: string, path: Waypoint[], on = runway, step = 10) =>
    fly(on, path, { callsign, step, icao24: (0xabc000 + count++).toString(16) });
  const aircraft = [
    ...Array.from({ length: 10 }, (_, n) => flight(`TST${n}`, inbound(900 + 150 * n, n < 6 ? 0 : 120))),
    flight(
      MARKUP,
      delayedArrival.map(([time, ...place]) => [time + 300, ...place]),
      parallel,
    ),
    flight(FORMULA, takeoff(3000)),
    flight("NEAR1", landing(8000)),
    flight("TWIN1", landing(8020)),
    flight("SPARSE1", inbound(8510), runway, 120),
    flight("SOUTH1", landing(9000), south),
    flight("SOUTH2", landing(9200), south),
  ];
  const [header, ...helicopter] = csv(flight("ROTOR1", inbound(9400), south)).split("\n");
  await add("flights", [
    csv(aircraft.flat()),
    [`${header},category`, ...helicopter.map((line) => `${line},8`)].join("\n"),
  ]);
  const metars = [
    "021210Z 35020G30KT 2SM -SN OVC008 M02/M04 A2992",
    "021253Z 01008KT 10SM FEW050 M01/M05 A2992",
  ];
  await add("metars", [metars.map((metar) => `KDEN ${metar}`).join("\n")], { at: (NOON + 3600) * 1000 });
  await run();
  arrivals = Object.fromEntries((await query("from usage.arrivals")).map((row) => [row.callsign, row]));
  skysafe = cli({ env: { SKYSAFE_LAKE: folder } });
});

describe("usage.arrivals", () => {
  test("a transit runs from 40 NM, between two positions, to the landing", () => {
    // The circle lies about 71 km before the runway, and so 150 s before the level flight begins.
    expect(arrivals.TST0).toMatchObject({
      runway: "35R",
      transit_minutes: expect.closeTo((150 + 520) / 60, 1),
    });
    expect(arrivals.TST0.entry_bearing).toBeCloseTo(180, -1);
    expect(arrivals.TST9.transit_minutes - arrivals.TST0.transit_minutes).toBeCloseTo(2, 1);
  });

  test("one that is first heard inside the circle has no transit, and nor has a helicopter", () => {
    const unknown = { entry_time: null, transit_minutes: null, level_seconds: null };
    expect([arrivals.NEAR1, arrivals.ROTOR1]).toMatchObject([unknown, unknown]);
  });

  test("level flight is counted in the descent, unless the positions could hide it", () => {
    expect([arrivals.TST0.level_seconds, arrivals.TST9.level_seconds]).toEqual([120, 240]);
    expect(arrivals.SPARSE1).toMatchObject({ transit_minutes: expect.any(Number), level_seconds: null });
  });

  test("spacing is per runway, and unknown across a gap, when impossible, or after a long silence", () => {
    expect([arrivals.TST1.spacing_seconds, arrivals.SOUTH2.spacing_seconds]).toEqual([150, 200]);
    for (const callsign of ["TST0", MARKUP, "NEAR1", "TWIN1", "SPARSE1", "SOUTH1"])
      expect(arrivals[callsign].spacing_seconds, callsign).toBeNull();
  });
});

describe("skysafe airport", () => {
  test("gives the flights' figures in the airport's time, and the same in a workbook", async () => {
    const report = JSON.parse(
      (await skysafe.ok(["airport", "den", "--json", "--output", "den.xlsx"])).stdout,
    );
    expect(report.summary).toMatchObject({
      airport_icao: "KDEN",
      period_start: "2026-03-02T05:00:00-07:00",
      takeoffs: 1,
      landings: 17,
      go_arounds: 1,
      holds: 1,
      least_spacing_seconds: 150,
    });
    expect(report.hours).toMatchObject([
      {
        landings: 11,
        mean_additional_minutes: 0.8,
        flight_category: "IFR",
        wind_direction: 350,
        wind_kt: 20,
        gust_kt: 30,
      },
      { observed_minutes: 0, landings: null, go_arounds: null },
      { landings: 6, go_arounds: 0 },
    ]);
    expect(report.changes).toMatchObject([
      { kind: "landing", first_after: "2026-03-02T07:30:00-07:00", to_runways: "17R" },
    ]);
    // The eleventh is alone on its runway, which gives it no reference.
    expect(report.arrivals.slice(0, 11).map((row) => row.additional_minutes)).toEqual([
      0,
      0,
      0,
      0,
      0,
      0,
      2,
      2,
      2,
      2,
      null,
    ]);

    const movements = await sheetRows(join(skysafe.cwd, "den.xlsx"), "Movements");
    expect(movements.map((row) => [`${row["time (America/Denver)"]}-07:00`, row.callsign])).toEqual(
      report.movements.map(({ time, callsign }) => [time, callsign]),
    );
    expect(movements.map(({ callsign }) => callsign)).toEqual(expect.arrayContaining([MARKUP, FORMULA]));
  });

  test("prints a period's summary, and writes a page in which callsigns stay text", async () => {
    const { stdout } = await skysafe.ok(["airport", "KDEN", ...MORNING, "--output", "den.html"]);
    expect(stdout).toContain("2026-03-02 05:00 to 2026-03-02 06:00 (America/Denver)");
    expect(stdout).toMatch(/Landings +11\nGo-arounds +1\nHolds +1\n/);
    expect(stdout).toContain("the airport's local time");

    const page = readFileSync(join(skysafe.cwd, "den.html"), "utf8");
    expect(page).toContain("<dt>Landings</dt><dd>11</dd>");
    expect(page.match(/(?<=<polyline class=")(takeoff|delayed|landing)/g)).toEqual([
      "takeoff",
      ...Array(10).fill("landing"),
      "delayed",
    ]);
    expect(page).toContain("<td>&#60;i&#62;&#34;&#38;&#60;/i&#62;</td>");
    expect(page).not.toMatch(/<i>|<script|https?:|NaN|undefined/);
  });

  test("says that a period without a feed is unknown, not empty", async () => {
    const period = ["--from", "2026-03-03", "--to", "2026-03-10", "--timezone", "UTC"];
    const { stdout } = await skysafe.ok(["airport", "DEN", ...period, "--output", "none.html"]);
    expect(stdout).toMatch(
      /Landings +–.*Days.*Times are in UTC\.\nThe feed observed 0 of the period's 10,080 minutes/s,
    );
    expect(readFileSync(join(skysafe.cwd, "none.html"), "utf8")).not.toMatch(/NaN|undefined|<polyline/);
  });

  test.each([
    [["XXXX"], 'No airport has the code "XXXX"'],
    [["JFK"], "no take-off, landing or go-around at KJFK"],
    [["DEN", "--from", "2026-04-01"], "no traffic at KDEN after --from"],
    [["DEN", "--output", "den.pdf"], "End its name with .html"],
  ])("refuses %j", async (args, message) => {
    expect(await skysafe.run(["airport", ...args])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });
});
