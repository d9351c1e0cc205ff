import { expect, test } from "vitest";
import { readFlights } from "../../src/subjects/positions/readers/index.ts";
import { JET1090, NOON, VRS_LISTS } from "./samples.ts";
import { linesOf, read, recordsOf } from "./support.ts";

const table = (names, cells) => `time,lat,lon,${names}\n${NOON},49,2,${cells}\n`;

test("a table of readsb's fields keeps what the aircraft measured", async () => {
  const file = table(
    "hex,alt_baro,gs,emergency,nac_p,tas,mach,mag_heading,roll,ws,wd,oat,rssi",
    "39abcd,35000,450,minfuel,9,470,0.8,88.5,-1.5,40,270,-54,-12.5",
  );
  const { records, notes } = await read(readFlights, file);
  expect(records[0]).toMatchObject({
    ...{
      units: "aviation",
      emergency: "minfuel",
      nac_p: 9,
      true_airspeed: 470,
      mach: 0.8,
      magnetic_heading: 88.5,
    },
    ...{ roll: -1.5, wind_speed: 40, wind_direction: 270, air_temperature: -54, rssi: -12.5 },
  });
  expect(notes).toEqual([]);
  expect((await recordsOf(readFlights, file, { edition: 2 }))[0].nac_p).toBeUndefined();
});

test("another table's airspeed has the unit of its speed, and its wind is left out", async () => {
  const { records, notes } = await read(
    readFlights,
    table("icao24,speed_kmh,tas,wind_speed", "39abcd,720,900,20"),
  );
  expect(records[0]).toMatchObject({ units: "metric", velocity: 200, true_airspeed: 250 });
  expect(records[0].wind_speed).toBeUndefined();
  expect(notes).toEqual([expect.stringContaining('left out: "wind_speed"')]);
});

test("an extra value that cannot be read costs no position, and a flag is no emergency", async () => {
  const { records, notes } = await read(readFlights, table("icao24,emergency,rssi", "39abcd,true,-3 dB"));
  expect(records).toMatchObject([{ icao24: "39abcd", emergency: null, rssi: null }]);
  expect(notes).toEqual([expect.stringContaining("rssi in 1 position, emergency in 1 position")]);
});

test("jet1090 gives airspeed, attitude and accuracy while they are fresh, and a repeated emergency", async () => {
  const at = (seconds, message) => ({
    df: "17",
    icao24: "39abcd",
    ...message,
    timestamp: NOON / 1000 + seconds,
  });
  const position = { ...JET1090.at(-1), metadata: [{ rssi: -20.5 }] };
  const status = { bds: "61", emergency_state: "minimum_fuel" };
  const log = [
    ...JET1090.slice(0, -1),
    at(59, { df: "20", bds60: { heading: 263.5, Mach: 0.42 } }),
    at(59, { bds: "62", NACp: 9 }),
    ...[
      at(59, status),
      at(60, position),
      at(61, position),
      at(64, status),
      at(80, position),
      at(81, position),
    ],
  ];
  expect((await recordsOf(readFlights, linesOf(log))).slice(1)).toMatchObject([
    {
      true_airspeed: 260,
      roll: -1.5,
      magnetic_heading: 263.5,
      mach: 0.42,
      nac_p: 9,
      rssi: -20.5,
      emergency: "minfuel",
    },
    expect.not.objectContaining({ emergency: "minfuel" }),
    { roll: null, mach: null, nac_p: 9, emergency: "minfuel" },
    { emergency: "minfuel" },
  ]);
});

test("Virtual Radar Server tells what is military, and which speed is through the air", async () => {
  const acList = [{ ...VRS_LISTS[1].acList[0], Mil: true, SpdTyp: 3 }];
  expect(await recordsOf(readFlights, { acList })).toMatchObject([
    { is_military: true, true_airspeed: 250, velocity: null },
  ]);
});

test("an emergency of none is a status, and Python's None is a gap", async () => {
  const file = `${table("icao24,emergency", "39abcd,none")}${NOON},49,2,39abce,None\n`;
  const { records, notes } = await read(readFlights, file);
  expect([records.map(({ emergency }) => emergency ?? null), notes]).toEqual([["none", null], []]);
});
