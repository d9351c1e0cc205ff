import { beforeAll, expect, test } from "vitest";
import { type TestLake, testLake } from "../../support/lake.ts";
import { airep, pirep, receiverLog } from "./support.ts";

/** Northwards at 450 kt through the air, in a wind of 60 kt from the west. Mach 0.78 makes that -54 °C. */
const CRABBING = {
  tas: 450,
  mach: 0.78,
  gs: Math.hypot(450, 60),
  track: (Math.atan2(60, 450) * 180) / Math.PI,
};
/** Magnetic north lies 15° east of true north around Seattle. */
const SEATTLE = { lon: -122.5, mag_heading: 345 };

function measuring(minute: number) {
  if (minute > 3) return [];
  const cell = (hex: string, south: number, given: object) => ({
    hex,
    lat: south + 0.2 + 0.125 * minute,
    lon: 20.5,
    ...CRABBING,
    ...given,
  });
  return [
    cell("aaa001", 10, { true_heading: 0 }),
    cell("aaa002", 10, { true_heading: 0 }),
    cell("aaa003", 10, { true_heading: 350 }),
    cell("aaa004", 47, SEATTLE),
    cell("aaa005", 12, { true_heading: 0, wd: 360, ws: 25, oat: -40 }),
    cell("aaa006", 13, { true_heading: 20, roll: -15 }),
    cell("aaa007", 14, { true_heading: 0, mach: minute % 2 ? 0.78 : 0.72 }),
    cell("aaa008", 15, { tas: undefined, mach: undefined }),
  ];
}

/** Eastwards along 60.2 N. From minute 5, when they are at 25.25 E, some lose their fix. */
function jammed(minute: number) {
  const isLost = minute >= 5;
  const on = (hex: string, given: object) => ({
    hex,
    lat: 60.2,
    lon: 24.25 + 0.25 * minute,
    nac_p: 9,
    ...given,
  });
  return [
    on("bbb001", isLost ? { type: "mlat", nac_p: 0, gpsOkBefore: 1 } : {}),
    on("bbb002", isLost ? { nac_p: 0 } : {}),
    on("bbb003", isLost && minute < 9 ? { lat: 55, lon: 37, nac_p: 0 } : {}),
    ...(isLost
      ? [on("bbb004", { type: "mlat", nac_p: 0, gpsOkBefore: 1, gpsOkLat: 60.2, gpsOkLon: 25.25 })]
      : []),
    on("bbb005", {}),
    on("bbb006", { nac_p: 0 }),
    on("bbb007", { nac_p: minute === 5 ? 0 : 9 }),
    on("bbb008", { type: "tisb_icao", nac_p: isLost ? 4 : 9 }),
    on("~bb0009", { type: "tisb_other", nac_p: isLost ? 0 : 9 }),
  ];
}

let lake: TestLake;
beforeAll(async () => {
  lake = await testLake();
  await lake.add("flights", [receiverLog(15, (minute) => [...measuring(minute), ...jammed(minute)])]);
  await lake.add("pireps", [
    [airep({ lat: 16.5, lon: 20.5 }), pirep("/WV 27080", { lat: 17.5, wdir: 270, wspd: 80 })],
  ]);
  await lake.run({ layers: ["formatted", "enriched"] });
});

test("winds come from the receiver, from airspeed and heading, and from automatic reports", async () => {
  const rows = await lake.query(`
    select latitude, flight_level, wind_direction, wind_speed_kt, temperature_c, aircraft from winds_aloft order by 1`);
  const cold = expect.closeTo(-54, 0);
  expect(rows.map(Object.values)).toEqual([
    // One aircraft's wrong heading does not move the median.
    [10.5, 350, 270, 60, cold, 3],
    [12.5, 350, 0, 25, -40, 1],
    // A turn spoils the wind, and a stale Mach number the temperature.
    [13.5, 350, null, null, cold, 1],
    [14.5, 350, 270, 60, null, 1],
    [16.5, 350, 270, 80, -50, 1],
    [47.5, 350, 270, expect.closeTo(60, -1), cold, 1],
  ]);
});

test("jamming is found where the fix was last good, and not among old, garbled or relayed reports", async () => {
  expect(await lake.query("from gps_interference where affected > 0 or displaced > 0")).toEqual([
    {
      day: "2026-03-02T00:00:00Z",
      latitude: 60.2,
      longitude: expect.closeTo(25.25, 0),
      aircraft: 8,
      affected: 4,
      share: 3 / 8,
      displaced: 1,
    },
  ]);
  expect(await lake.query("from gps_interference where latitude between 54 and 56")).toEqual([]);
});

test("where no aircraft says how good its fix is, the share is unknown", async () => {
  expect(
    await lake.query("select distinct affected, share from gps_interference where latitude < 50"),
  ).toEqual([{ affected: null, share: null }]);
});
