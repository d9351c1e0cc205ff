import { type Aircraft, NOON, snapshot } from "../../support/feeds.ts";
import { type TestLakeOptions, testLake } from "../../support/lake.ts";

/** Corners as [longitude, latitude]. */
export const box = (west: number, south: number, east: number, north: number) => [
  [west, south],
  [east, south],
  [east, north],
  [west, north],
];

export const coords = (ring) => ring.map(([lon, lat]) => ({ lon, lat }));

/** An international SIGMET: unless told otherwise, thunderstorms around Paris at all levels, from 11:00 to 15:00. */
export function sigmet(given: Record<string, unknown> = {}) {
  return {
    icaoId: "LFPW",
    firId: "LFFF",
    firName: "LFFF PARIS",
    receiptTime: "2026-03-02T10:55:00.000Z",
    validTimeFrom: NOON - 3600,
    validTimeTo: NOON + 3 * 3600,
    seriesId: "T01",
    hazard: "TS",
    qualifier: "EMBD",
    base: null,
    top: null,
    geom: "AREA",
    coords: coords(box(1, 47, 3, 49)),
    rawSigmet: "LFFF SIGMET T01 VALID 021100/021500 LFPW-\nLFFF PARIS FIR EMBD TS=",
    ...given,
  };
}

/** The same as a GeoJSON feature. */
export function feature(geometry: unknown, given: Record<string, unknown> = {}) {
  const { coords: _, ...properties } = sigmet(given);
  return { type: "Feature", properties, geometry };
}

/** The hazards at noon of named aircraft, as `{ name: "hazard status minutes" }`. Those with none are left out. */
export async function hazardsOf(
  warnings: unknown[],
  aircraft: Record<string, Aircraft>,
  options?: TestLakeOptions,
) {
  const lake = await testLake(options);
  const fleet = Object.entries(aircraft).map(([callsign, given]) => ({ ...given, callsign }));
  await lake.add("sigmets", [warnings]);
  await lake.add("flights", [snapshot(NOON, fleet)]);
  await lake.run({ layers: ["formatted", "enriched"] });
  const rows = await lake.query(`
    select callsign, string_agg(printf('%s %s %.1f', hazard, status, minutes_to_entry), ', ' order by hazard) as found
    from enriched.flight_hazards join formatted.flights using (icao24, observation_time) group by callsign`);
  return Object.fromEntries(rows.map((row) => [row.callsign, row.found]));
}
