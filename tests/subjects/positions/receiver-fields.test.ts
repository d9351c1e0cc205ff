import { expect, test } from "vitest";
import { positionMessages } from "../../../src/jobs/stream/positions.ts";
import { NOON } from "../../support/feeds.ts";
import { flightRecords } from "../../support/flight-records.ts";
import { testLake } from "../../support/lake.ts";
import { scoresCatalogue as catalogue } from "../../support/small-catalogue.ts";

const PLAIN = { lat: 48, lon: 2, alt_baro: 30_000, gs: 400, track: 90, squawk: "1000", seen: 0, seen_pos: 0 };
// biome-ignore format: one aircraft
const DETAILS = { emergency: "none", nac_p: 9, gpsOkBefore: NOON - 90, tas: 360, mach: 0.61, true_heading: 92.5,
  mag_heading: 91, roll: -1.5, ws: 36, wd: 270, oat: -44, rssi: -12.5 };
// biome-ignore format: its row
const ROW = { emergency: "none", is_military: true, nac_p: 9, gps_lost: true, true_airspeed: 185.2, mach: 0.61,
  true_heading: 92.5, magnetic_heading: 91, roll: -1.5, wind_speed: 18.52, wind_direction: 270, air_temperature: -44, rssi: -12.5 };
const COLUMNS = Object.keys(ROW).join(", ");

const reply = (now: number, aircraft: object[]) => ({
  now,
  aircraft: aircraft.map((each, index) => ({ hex: `abc00${index}`, ...PLAIN, ...each })),
});
const point = (seconds: number, details: object | null, flags = 0) => [
  seconds,
  48,
  2,
  30_000,
  400,
  90,
  flags,
  0,
  details,
];

async function formatted(files: unknown[]) {
  const lake = await testLake({ catalogue });
  await lake.add("flights", files);
  await lake.run({ layers: ["formatted"] });
  return lake;
}

test("a snapshot, a JSON line, a trace and a relayed message give the same fields", async () => {
  const aircraft = { ...PLAIN, ...DETAILS, dbFlags: 9 };
  const [relayed] = positionMessages(flightRecords(reply(NOON + 3, [aircraft])));
  const { query } = await formatted([
    reply(NOON, [aircraft]),
    { hex: "abc000", now: NOON + 1, ...aircraft },
    { icao: "abc000", dbFlags: 1, timestamp: NOON, trace: [point(2, DETAILS)] },
    relayed.value,
  ]);
  expect(await query(`select ${COLUMNS} from formatted.flights`)).toEqual([ROW, ROW, ROW, ROW]);
});

test("what a feed does not say, or garbles, is unknown", async () => {
  const { query } = await formatted([
    reply(NOON, [{}, { nac_p: "high", tas: {}, emergency: [], dbFlags: "?" }]),
  ]);
  const unknown = Object.fromEntries(Object.keys(ROW).map((column) => [column, null]));
  expect(await query(`select ${COLUMNS} from formatted.flights`)).toEqual([unknown, unknown]);
});

test("in a trace a status holds until the next details or leg, and a measurement only for its point", async () => {
  const trace = [point(0, DETAILS), point(1, null), point(2, { nac_p: 8 }), point(3, null, 2)];
  const { query } = await formatted([{ icao: "abc000", dbFlags: 8, timestamp: NOON, trace }]);
  const rows = await query(
    "select is_military, nac_p, gps_lost, wind_direction from flights order by observation_time",
  );
  expect(rows.map(Object.values)).toEqual([
    [false, 9, true, 270],
    [false, 9, true, null],
    [false, 8, false, null],
    [false, null, null, null],
  ]);
});

test("a heading stands in on the ground only, an old position is none, and a tower is no aircraft", async () => {
  const moved = (seen_pos: number) => ({
    lat: undefined,
    lon: undefined,
    lastPosition: { lat: 50, lon: 8, seen_pos },
  });
  const { query } = await formatted([
    reply(NOON, [
      { alt_baro: "ground", track: undefined, true_heading: 264 },
      { track: undefined, true_heading: 264 },
      moved(120),
      { t: "TWR", category: "A0" },
      moved(3 * 86_400),
    ]),
  ]);
  const rows = await query("select true_track, latitude, is_aircraft(category) from flights order by icao24");
  expect(rows.map(Object.values)).toEqual([
    [264, 48, true],
    [null, 48, true],
    [90, 50, true],
    [90, 48, false],
  ]);
  expect(await query("select position, reason from rejected")).toEqual([
    { position: 5, reason: "no position" },
  ]);
});

test("a declared emergency alerts once, as a squawk does, and the wide tables do not copy it", async () => {
  const declared = ["minfuel", "nordo", "lifeguard", "reserved", "none"].map((emergency) => ({ emergency }));
  const sky = (minute: number) => [
    ...declared,
    { emergency: "general", squawk: minute < 2 ? "1000" : "7700" },
    { emergency: minute === 1 ? "unlawful" : "none" },
    { emergency: "general", squawk: "7700" },
  ];
  const { run, query } = await formatted(
    [0, 1, 2, 3].map((minute) => reply(NOON + 60 * minute, sky(minute))),
  );
  await run();
  const rows = await query(
    "select icao24, minute(alert_time), kind, priority, detail from usage.alerts order by 1",
  );
  expect(rows.map((row) => Object.values(row).join(" "))).toEqual([
    "abc000 1 emergency_squawk high Declared: minimum fuel",
    "abc001 1 emergency_squawk high Declared: radio failure",
    "abc005 1 emergency_squawk high Declared: emergency",
    "abc007 1 emergency_squawk high Squawk 7700: emergency",
  ]);
  expect(
    await query("select distinct table_name from information_schema.columns where column_name = 'rssi'"),
  ).toEqual([{ table_name: "flights" }]);
});
