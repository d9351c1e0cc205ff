import { InputError } from "../../../errors.ts";
import type { RawRecord } from "../../../input/reader.ts";
import type { ColumnNames } from "../../../input/table.ts";
import { count } from "../../../log.ts";

export type UnitSystem = "metric" | "aviation";

const FOOT = 0.3048;
const KNOT = 1852 / 3600;

/** The endings by which a column's name states its unit, with the size of that unit in metres and seconds. */
const LENGTHS = { m: 1, meters: 1, metres: 1, ft: FOOT, feet: FOOT };
const SPEEDS = { ms: 1, mps: 1, kmh: 1 / 3.6, kph: 1 / 3.6, kn: KNOT, kt: KNOT, kts: KNOT, knots: KNOT };
const RATES = { ms: 1, mps: 1, fpm: FOOT / 60, ftmin: FOOT / 60 };

const MEASURES = {
  baro_altitude: { endings: LENGTHS, aviation: FOOT },
  geo_altitude: { endings: LENGTHS, aviation: FOOT },
  velocity: { endings: SPEEDS, aviation: KNOT },
  vertical_rate: { endings: RATES, aviation: FOOT / 60 },
};
type Measure = keyof typeof MEASURES;

/** Names that belong to one provider, and so to its units: OpenSky; readsb and the `traffic` library. */
const SYSTEM_OF_NAME = new Map<string, UnitSystem>([
  ...["baroaltitude", "velocity", "vertrate"].map((name) => [name, "metric"] as const),
  ...["altbaro", "groundspeed", "gs", "barorate"].map((name) => [name, "aviation"] as const),
]);

export interface TableUnits {
  system: UnitSystem;
  /** False when neither the user nor a column's name says so, and `system` is only the default. */
  isKnown: boolean;
  /** What brings a column that states its own unit into `system`. */
  scale: Record<Measure, number>;
}

/** The names, and each of them with each unit that the measure may state: `altitude (ft)`, `speed_kmh`. */
export function withUnits(measure: Measure, ...names: string[]): string[] {
  const endings = Object.keys(MEASURES[measure].endings);
  return [...names, ...[measure, ...names].flatMap((name) => endings.map((ending) => name + ending))];
}

export function parseUnits(units: string | undefined): UnitSystem | undefined {
  if (units === undefined || units === "metric" || units === "aviation") return units;
  throw new InputError("--units is metric (metres, m/s) or aviation (feet, knots, ft/min).");
}

/** A unit in a column's name comes first, then the user's word, then the provider that the names point to. */
export function unitsOf(columns: ColumnNames, chosen: UnitSystem | undefined): TableUnits {
  const measures = (Object.keys(MEASURES) as Measure[]).filter((measure) => columns[measure] !== undefined);
  const stated = (measure: Measure): number | undefined =>
    Object.entries(MEASURES[measure].endings).find(([ending]) => columns[measure]?.endsWith(ending))?.[1];
  const systemStated = (measure: Measure): UnitSystem | undefined =>
    stated(measure) === 1
      ? "metric"
      : stated(measure) === MEASURES[measure].aviation
        ? "aviation"
        : undefined;
  const known = [
    chosen,
    ...measures.map((measure) => SYSTEM_OF_NAME.get(columns[measure] ?? "")),
    ...measures.map(systemStated),
    columns.icao24 === "hex" ? ("aviation" as const) : undefined,
  ].find((system) => system !== undefined);
  const system = known ?? "metric";
  const scale = { baro_altitude: 1, geo_altitude: 1, velocity: 1, vertical_rate: 1 };
  for (const measure of measures) {
    const size = system === "metric" ? 1 : MEASURES[measure].aviation;
    scale[measure] = (stated(measure) ?? size) / size;
  }
  return { system, isKnown: known !== undefined || measures.length === 0, scale };
}

/** Passes records on, and stops a file that is taken to be metric if too much of it is in feet or knots. */
export async function* refusingFeet(batches: AsyncIterable<RawRecord[]>): AsyncIterable<RawRecord[]> {
  let measured = 0;
  let suspect = 0;
  const judge = (enough: number): void => {
    if (suspect < enough || suspect < measured / 10) return;
    throw new InputError(
      `its values look like feet and knots, though its column names do not say so: in metres and m/s, ${count(suspect)} of ${count(measured, "row")} would be too high or too fast. ` +
        "Give --units aviation, or --units metric if they really are metric.",
    );
  };
  for await (const batch of batches) {
    for (const { baro_altitude, geo_altitude, velocity, vertical_rate } of batch) {
      const altitude = baro_altitude ?? geo_altitude;
      if ((altitude ?? velocity ?? vertical_rate) == null) continue;
      measured++;
      // Beyond the upper ends a value is garbled in either system.
      if (
        between(altitude, 16_000, 50_000) ||
        between(velocity, 380, 700) ||
        between(vertical_rate, 120, 8000)
      ) {
        suspect++;
      }
    }
    judge(50_000);
    yield batch;
  }
  judge(Math.min(5, Math.floor(measured / 2) + 1));
}

function between(value: unknown, low: number, high: number): boolean {
  return typeof value === "number" && Math.abs(value) > low && Math.abs(value) < high;
}
