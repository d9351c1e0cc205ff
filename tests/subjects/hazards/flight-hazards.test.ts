import { expect, test } from "vitest";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { ARRIVALS } from "../../support/arrivals.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { scoresCatalogue as catalogue } from "../../support/small-catalogue.ts";
import { box, coords, feature, hazardsOf, sigmet } from "./support.ts";

/** Six minutes of arc a minute, along a meridian or the equator. */
const TENTH_OF_A_DEGREE = (6_371_000 * Math.PI) / 180 / 10 / 60;
const northbound = (latitude: number) => ({ latitude, track: 0, velocity: TENTH_OF_A_DEGREE });
const area = (ring, more = {}) => sigmet({ coords: coords(ring), ...more });

test("an aircraft is inside, approaching, or neither", async () => {
  const found = await hazardsOf([sigmet()], {
    IN: {},
    NEAR: northbound(46.6),
    FAR: northbound(45.9),
    LEAVING: northbound(49.1),
    PASSING: { ...northbound(47), longitude: 3.1 },
    PARKED: { onGround: true },
    NOTRACK: { ...northbound(46.6), track: null },
    NOSPEED: { velocity: null },
    NORATE: { ...northbound(46.6), rate: null },
  });
  expect(found).toEqual({
    IN: "TS inside 0.0",
    NEAR: "TS approaching 4.0",
    NOSPEED: "TS inside 0.0",
    NORATE: "TS approaching 4.0",
  });
});

test("levels count, limits included, and a climb or descent can lead in or out", async () => {
  const hovering = { velocity: 0 };
  const found = await hazardsOf([sigmet({ hazard: "TURB", base: 28_000, top: 36_000 })], {
    ATTOP: { altitude: 10_972.8 },
    ATBASE: { altitude: 8534.4 },
    ABOVE: { altitude: 10_980.4 },
    BELOW: { altitude: 8000 },
    BLIND: { altitude: null, rate: 5 },
    CLIMBING: { ...hovering, altitude: 8534.4 - 1800, rate: 10 },
    SINKING: { ...hovering, altitude: 10_972.8 + 600, rate: -5 },
    SLOWCLMB: { ...hovering, altitude: 5000, rate: 5 },
    OVERIT: { ...northbound(46.5), altitude: 10_000, rate: 10 },
    LATE: { ...northbound(48.9), altitude: 8534.4 - 1800, rate: 10 },
  });
  expect(found).toEqual({
    ATTOP: "TURB inside 0.0",
    ATBASE: "TURB inside 0.0",
    CLIMBING: "TURB approaching 3.0",
    SINKING: "TURB approaching 2.0",
  });
});

test("a missing limit is open, and the surface is below any altitude", async () => {
  const warnings = [sigmet(), sigmet({ hazard: "VA", base: 0, top: 9000 })];
  expect(await hazardsOf(warnings, { LOW: { altitude: -60 }, BLIND: { altitude: null } })).toEqual({
    LOW: "TS inside 0.0, VA inside 0.0",
    BLIND: "TS inside 0.0",
  });
});

test("a warning counts from its start to its end, and can be approached in time", async () => {
  const warnings = [
    sigmet({ hazard: "ENDED", validTimeTo: NOON }),
    sigmet({ hazard: "ENDING", validTimeTo: NOON + 120 }),
    sigmet({ hazard: "NOW", validTimeFrom: NOON }),
    sigmet({ hazard: "SOON", validTimeFrom: NOON + 420 }),
    sigmet({ hazard: "LATER", validTimeFrom: NOON + 660 }),
  ];
  expect(await hazardsOf(warnings, { IN: { velocity: 0 }, NEAR: northbound(46.6) })).toEqual({
    IN: "ENDING inside 0.0, NOW inside 0.0, SOON approaching 7.0",
    NEAR: "NOW approaching 4.0, SOON approaching 7.0",
  });
});

test("a thin area is not jumped over, a hole is outside, and overlapping areas are inside", async () => {
  const holed = feature({ type: "Polygon", coordinates: [box(10, 0, 14, 4), box(11, 1, 13, 3)] });
  const overlapping = sigmet({ coords: [coords(box(20, 0, 22, 2)), coords(box(21, 1, 23, 3))] });
  const found = await hazardsOf([area(box(1, 47, 3, 47.001)), holed, overlapping], {
    THIN: northbound(46.75),
    HOLE: { ...northbound(2.5), longitude: 12 },
    BOTH: { latitude: 1.5, longitude: 21.5 },
  });
  expect(found).toEqual({ THIN: "TS approaching 2.5", HOLE: "TS approaching 5.0", BOTH: "TS inside 0.0" });
});

test("the antimeridian and the poles are no edge", async () => {
  const along = (longitude: number, track: number) => ({ ...northbound(0), longitude, track });
  const cap = [0, 90, 180, -90].map((longitude) => [longitude, -85]);
  const warnings = [
    area(box(178, 10, 183, 12)),
    area(box(-179.8, -1, -179, 1), { hazard: "ICE" }),
    area(box(170, 89, 190, 89.7), { hazard: "TURB" }),
    area(cap, { hazard: "MTW" }),
  ];
  const found = await hazardsOf(warnings, {
    WEST: { latitude: 11, longitude: 179 },
    ONIT: { latitude: 11, longitude: 180 },
    EAST: { latitude: 11, longitude: -178 },
    OPPOSITE: { latitude: 11, longitude: 0 },
    CROSSING: along(179.6, 90),
    AWAY: along(179.6, 270),
    OVERPOLE: { ...northbound(89.62), longitude: 1 },
    CAP: { latitude: -88, longitude: -120 },
    CAPSTILL: { latitude: -88, longitude: -120, track: null },
  });
  expect(found).toEqual({
    WEST: "TS inside 0.0",
    ONIT: "TS inside 0.0",
    EAST: "TS inside 0.0",
    CROSSING: "ICE approaching 6.0",
    OVERPOLE: "TURB approaching 6.8",
    CAP: "MTW inside 0.0",
    CAPSTILL: "MTW inside 0.0",
  });
});

test("the horizon is a setting", async () => {
  const settings = { "hazards.horizon_minutes": 3 };
  expect(await hazardsOf([sigmet()], { A: northbound(46.8), B: northbound(46.6) }, { settings })).toEqual({
    A: "TS approaching 2.0",
  });
});

test("warnings and cancellations that come late give the same lake, as does a rebuild", {
  tags: ["slow"],
}, async () => {
  const cancellation = sigmet({
    seriesId: "T02",
    hazard: null,
    coords: [],
    validTimeFrom: NOON + 1200,
    rawSigmet: "LFFF SIGMET T02 VALID 021220/021500 LFPW-\nLFFF PARIS FIR CNL\nSIGMET T1 021100/021500=",
  });
  const hovering = (minute: number) => ["flights", snapshot(NOON + minute * 60, [{ velocity: 0 }])] as const;
  const files = [
    ["sigmets", [area(box(10, 0, 11, 1), { firId: "FCCC" })]],
    ...[-65, 10, 20].map(hovering),
    ["sigmets", [sigmet(), sigmet({ firId: "LFRR", hazard: "ICE", validTimeFrom: NOON })]],
    ["sigmets", [cancellation]],
  ] as const;
  const lakes = [];
  for (const batches of [ARRIVALS.together([...files]), ARRIVALS["one by one"]([...files])]) {
    const lake = await testLake({ catalogue });
    for (const batch of batches) {
      for (const [dataset, file] of batch) await lake.add(dataset, [file]);
      await lake.run();
    }
    lakes.push(lake);
  }
  const rows = await lakes[1].query(`
    select concat_ws(' ', strftime(observation_time, '%H:%M'), hazard, status) as found
    from enriched.flight_hazards order by 1`);
  expect(rows.map((row) => row.found)).toEqual([
    "10:55 TS approaching",
    "12:10 ICE inside",
    "12:10 TS inside",
    "12:20 ICE inside",
  ]);
  const contents = await lakes[0].contents();
  expect(await lakes[1].contents()).toEqual(contents);
  await lakes[1].run({ redo: ALL_TIME });
  expect(await lakes[1].contents()).toEqual(contents);
});

test("a cancellation spares a warning of the same number but another period, and one that it comes with", async () => {
  const warnings = [
    sigmet({ hazard: "VA", validTimeTo: NOON + 3600 }),
    sigmet({
      seriesId: "T02",
      hazard: null,
      coords: [],
      rawSigmet: "PARIS FIR CNL SIGMET T01 021100/021500=",
    }),
    sigmet({ seriesId: "T03", rawSigmet: "PARIS FIR CNL SIGMET T01 021100/021500 EMBD TS OBS WI N4700=" }),
  ];
  expect(await hazardsOf(warnings, { IN: {} })).toEqual({ IN: "TS inside 0.0, VA inside 0.0" });
});

test("the dashboard shows the worst hazard of each aircraft's latest row", async () => {
  const lake = await testLake({ catalogue });
  const ash = area(box(1, 48.5, 3, 49), { hazard: "VA", seriesId: "V1" });
  const fleet = (latitude: number) => [
    northbound(48),
    northbound(46.6),
    northbound(latitude),
    northbound(48.7),
  ];
  await lake.add("flights", [snapshot(NOON, fleet(48.99)), snapshot(NOON + 60, fleet(49.09))]);
  await lake.run();
  await lake.add("sigmets", [[sigmet({ hazard: "ICE", seriesId: "I1" }), sigmet(), ash]]);
  await lake.run();
  const rows = await lake.query(`
    select hazard, hazard_status, round(minutes_to_entry), split_part(sigmet_id, '-', 2)
    from usage.dashboard order by icao24`);
  expect(rows.map(Object.values)).toEqual([
    ["TS", "inside", 0, "T01"],
    ["TS", "approaching", 4, "T01"],
    [null, null, null, null],
    ["VA", "inside", 0, "V1"],
  ]);
});
