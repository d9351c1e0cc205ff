import { describe, expect, test } from "vitest";
import { withoutStamps } from "../../../../src/input/stamps.ts";
import { readFlights } from "../../../../src/subjects/positions/readers/index.ts";
import { BASESTATION, JET1090, NOON, RECEIVER_LINES } from "../../../input/samples.ts";
import { csvOf, linesOf, read, recordsOf } from "../../../input/support.ts";
import { testLake } from "../../../support/lake.ts";

/** Each writes a message at so many seconds after noon: a squawk, or else a position. */
const LOGS = {
  BaseStation(seconds, squawk) {
    const time = `2026/02/19,${new Date(NOON + seconds * 1000).toISOString().slice(11, 23)}`;
    const values = squawk ? `,,,,,,,${squawk},,,,` : `,35000,450,90,47,${2 + seconds / 300},,,,,,0`;
    return `MSG,${squawk ? 6 : 3},1,1,39ABCD,1,${time},${time},${values}\n`;
  },
  jet1090(seconds, squawk) {
    const position = { df: "17", bds: "05", altitude: 35_000, latitude: 47, longitude: 2 + seconds / 300 };
    return linesOf([
      { timestamp: NOON / 1000 + seconds, icao24: "39abcd", ...(squawk ? { df: "5", squawk } : position) },
    ]);
  },
};

describe.each(Object.entries(LOGS))("a squawk in a log of %s", (_, line) => {
  const GARBLED = [[0, "1000"], [1], [2], [2.1, "7700"], [2.2], [2.3, "7700"], [3], [4], [5, "1000"], [6]];
  const REAL = [[0, "1000"], [1], [2, "7700"], [3], [4], [7, "7700"], [8], [9]];
  const logOf = (messages) => messages.map(([seconds, squawk]) => line(seconds, squawk)).join("");
  const squawksOf = async (messages) =>
    (await recordsOf(readFlights, logOf(messages))).map(({ squawk }) => squawk);

  test("goes with one position if it is an emergency that was heard once, even by two receivers", async () => {
    expect(await squawksOf(GARBLED)).toEqual(["1000", "1000", "7700", null, null, "1000"]);
  });

  test("holds once it is repeated", async () => {
    expect(await squawksOf(REAL)).toEqual(["1000", "7700", null, "7700", "7700"]);
  });

  test("alerts only then", { tags: ["slow"] }, async () => {
    const lake = await testLake();
    await lake.add("flights", [logOf(GARBLED), logOf(REAL).replace(/39abcd/gi, "4ca7b1")]);
    await lake.run();
    expect(await lake.query("select icao24, kind from usage.alerts")).toEqual([
      { icao24: "4ca7b1", kind: "emergency_squawk" },
    ]);
  });
});

test("a BaseStation log of the second edition still carries a lone squawk over", async () => {
  const log = [[0, "7700"], [1], [2]].map(([seconds, squawk]) => LOGS.BaseStation(seconds, squawk)).join("");
  expect(await recordsOf(readFlights, log, { edition: 2 })).toMatchObject([
    { squawk: "7700" },
    { squawk: "7700" },
  ]);
});

describe("jet1090", () => {
  const later = (seconds, values) => ({ ...JET1090.at(-1), timestamp: NOON / 1000 + seconds, ...values });

  test("completes a position from ADS-B and from replies to radar", async () => {
    const { records, notes } = await read(readFlights, linesOf(JET1090));
    expect(records[1]).toMatchObject({
      ...{ callsign: "AFR12", category: 4, squawk: "1000", position_source: 0, on_ground: false },
      ...{ baro_altitude: 5000, geo_altitude: 5100, velocity: 250, true_track: 265, vertical_rate: 1920 },
    });
    expect(notes).toEqual([expect.stringMatching(/^3 messages without a position/)]);
  });

  test("keeps satellite altitudes apart, has none on the ground, and rejects other lines", async () => {
    const landed = { ...JET1090[0], timestamp: NOON / 1000 + 70 };
    const log = [...JET1090, landed, later(300, { source: "GNSS", altitude: 7000 }), { level: "info" }];
    expect((await recordsOf(readFlights, linesOf(log))).slice(2)).toMatchObject([
      { on_ground: true, baro_altitude: null, geo_altitude: null, vertical_rate: null, velocity: 12 },
      { baro_altitude: null, geo_altitude: 7000, velocity: null, callsign: "AFR12" },
      { problem: "not a jet1090 message" },
    ]);
  });
});

describe("a logger's own time stamp", () => {
  const stamped = (log, stamp) => log.replace(/^(?=.)/gm, stamp);
  const STAMPS = [
    "2026-02-19T13:00:00.123+01:00 ",
    "2026-02-19 12:00:00,123 ",
    "[2026-02-19 12:00:00] ",
    "1771502400.123,",
    "1771502400\t",
    "19/02/2026,12:00:00,",
    "Feb 19 12:00:00 pi nc[412]: ",
  ];

  test.each(STAMPS)("%j changes no record", async (stamp) => {
    for (const log of [BASESTATION, linesOf(JET1090), linesOf(RECEIVER_LINES)]) {
      expect(await recordsOf(readFlights, stamped(log, stamp))).toEqual(await recordsOf(readFlights, log));
    }
  });

  test.each([
    ["2026-02-19T13:00:00.123+01:00 ", 123],
    ["2026-02-19 12:00:00,123 ", 123],
    ["1771502400.123,", 123],
    ["19/02/2026,12:00:00,", 0],
    ["2026-02-19 00:00:00 ", -43_200_000],
  ])("%j dates a message that has no time", async (stamp, after) => {
    const log = `${stamp}MSG,3,,,39ABCD,,,,,,,5000,,,49.05,2.4,,,0,0,0,0\n`;
    expect(await recordsOf(readFlights, log)).toMatchObject([
      { observation_time: NOON + after, baro_altitude: 5000 },
    ]);
  });

  test("is found wherever a chunk ends", async () => {
    const log = linesOf(JET1090);
    const text = stamped(log, STAMPS[0]);
    for (const size of [1, 7, 64, 500]) {
      let plain = "";
      for await (const chunk of withoutStamps(text.match(new RegExp(`[^]{1,${size}}`, "g")))) plain += chunk;
      expect(plain.trimStart()).toBe(log);
    }
  });
});

describe("when clocks go back", () => {
  const BERLIN = { timezone: "Europe/Berlin" };
  const logOf = (clocks) =>
    clocks.map((clock) => `MSG,3,1,1,39ABCD,1,2026/10/25,${clock}:00.000,,,,5000,,,49,2,,,,,,0\n`).join("");
  const tableOf = (clocks) =>
    csvOf([
      ["time", "icao24", "lat", "lon"],
      ...clocks.map((clock) => [`2026-10-25 ${clock}`, "39abcd", 49, 2]),
    ]);
  const inUtc = async (content, options = BERLIN) =>
    (await recordsOf(readFlights, content, options)).map(({ observation_time }) =>
      new Date(observation_time).toISOString().slice(11, 16),
    );

  test.each([logOf, tableOf])("the order of the rows tells the two hours apart: %#", async (fileOf) => {
    const file = fileOf(["01:50", "02:30", "02:59", "02:00", "02:01", "02:40", "03:05"]);
    expect(await inUtc(file)).toEqual(["23:50", "00:30", "00:59", "01:00", "01:01", "01:40", "02:05"]);
    expect((await read(readFlights, file, BERLIN)).notes).toEqual([
      expect.stringContaining("told them apart"),
    ]);
    expect((await inUtc(file, { ...BERLIN, edition: 2 }))[3]).toBe("00:00");
  });

  test("a log may be silent across the change, or slightly out of order", async () => {
    expect(await inUtc(logOf(["02:20", "02:19", "02:10", "02:11"]))).toEqual([
      "00:20",
      "00:19",
      "01:10",
      "01:11",
    ]);
  });

  test.each([
    [
      ["02:00", "02:15", "02:00", "02:15"],
      ["00:00", "00:15", "00:00", "00:15"],
    ],
    [
      ["01:30", "01:00", "02:59", "02:00"],
      ["23:30", "23:00", "00:59", "00:00"],
    ],
  ])("a table in another order takes the first: %j", async (clocks, times) => {
    expect(await inUtc(tableOf(clocks))).toEqual(times);
  });
});
