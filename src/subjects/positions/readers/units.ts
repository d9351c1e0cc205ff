import { InputError } from "../../../errors.ts";
import { knownNames, type Name, plainName, since, wordsOf } from "../../../input/layout.ts";
import { Unsettled } from "../../../input/missing-flags.ts";
import type { RawRecord, ReadOptions } from "../../../input/reader.ts";
import type { ColumnNames, Headings } from "../../../input/table.ts";
import { count } from "../../../log.ts";

export type UnitSystem = "metric" | "aviation";

const FOOT = 0.3048;
const KNOT = 1852 / 3600;
export const KILOMETRE_AN_HOUR = 1 / 3.6;

/** The words by which a column's name states its unit, with the size of that unit in metres and seconds. */
const LENGTHS = { m: 1, meters: 1, metres: 1, km: 1000, ft: FOOT, feet: FOOT };
const PER_SECOND = { ms: 1, mps: 1 };
const SPEEDS = {
  ...PER_SECOND,
  ...{ kmh: KILOMETRE_AN_HOUR, kph: KILOMETRE_AN_HOUR, mph: 0.44704 },
  ...{ kn: KNOT, kt: KNOT, kts: KNOT, knots: KNOT },
};
const RATES = { ...PER_SECOND, fpm: FOOT / 60, ftmin: FOOT / 60 };
/** The units that the first edition did not know. */
const LATER_UNITS: Readonly<Record<string, number>> = { km: 2, mph: 2 };

/** The fields that have a unit, and the other names of their columns, best first. */
const MEASURES = {
  baro_altitude: {
    names: ["barometric_altitude", "alt_baro", "baro_alt", ...since(3, "altitude_baro"), "altitude", "alt"],
    units: LENGTHS,
    aviation: FOOT,
  },
  geo_altitude: {
    names: ["geometric_altitude", "alt_geom", "geo_alt", "gps_altitude", ...since(3, "altitude_gnss")],
    units: LENGTHS,
    aviation: FOOT,
  },
  velocity: {
    names: ["ground_speed", "gs", ...since(2, "gspeed"), "speed", "spd"],
    units: SPEEDS,
    aviation: KNOT,
  },
  vertical_rate: {
    names: [
      "vertrate",
      "baro_rate",
      "vertical_speed",
      ...since(2, "vspeed"),
      "climb_rate",
      "roc",
      ...since(2, "geom_rate"),
      ...since(3, "vert_speed"),
    ],
    units: RATES,
    aviation: FOOT / 60,
  },
};
export type Measure = keyof typeof MEASURES;

/** The system that a name is most often in. That proves nothing. */
const USUAL_SYSTEM = new Map<string, UnitSystem>([
  ...["baroaltitude", "velocity", "vertrate"].map((name) => [name, "metric"] as const),
  ...["altbaro", "groundspeed", "gs", "barorate", "hex"].map((name) => [name, "aviation"] as const),
]);

/** The units of one provider's tables. */
export interface ProviderUnits {
  system: UnitSystem;
  /** The plain names of its columns that have a unit. A table with any other is not wholly its own. */
  measures: readonly string[];
  /** The size of each unit that is not its system's. */
  sizes?: Partial<Record<Measure, number>>;
}

export interface TableUnits {
  system: UnitSystem;
  /** The columns whose unit nothing settles. For them, `system` is only the likeliest. */
  doubtful: string[];
  /** Not even that is known: the names point both ways, or only `hex` points anywhere, which providers share. */
  isUnknown: boolean;
  /** What brings each column into `system`. */
  scale: Record<Measure, number>;
}

/** A measure's other names, and all its names with each unit that they may state: `altitude (ft)`, `speed_kmh`. */
export function namesOf(measure: Measure): Name[] {
  const { names, units } = MEASURES[measure];
  const withUnits = (known: Name): Name[] => {
    const { name, since: first } = typeof known === "string" ? { name: known, since: 1 } : known;
    return Object.keys(units).flatMap((unit) => since(Math.max(first, LATER_UNITS[unit] ?? 1), name + unit));
  };
  return [...names, ...[measure, ...names].flatMap(withUnits)];
}

export function parseUnits(units: string | undefined): UnitSystem | undefined {
  if (units === undefined || units === "metric" || units === "aviation") return units;
  throw new InputError("--units is metric (metres, m/s) or aviation (feet, knots, ft/min).");
}

/** A unit must be a word of its own, or follow a known name: `alt_geom` is not in metres. */
function statedSize(measure: Measure, heading: string, options: ReadOptions): number | undefined {
  const { units } = MEASURES[measure];
  const names = knownNames(MEASURES[measure].names, options);
  const words = wordsOf(heading);
  const endings = [1, 2].filter((last) => words.length > last).map((last) => words.slice(-last).join(""));
  const isStated = (unit: string): boolean =>
    endings.includes(unit) || [measure, ...names].some((name) => plainName(name) + unit === words.join(""));
  return Object.entries(units).find(([unit]) => isStated(unit))?.[1];
}

/** A unit in a column's name comes first, then the user's word, then the provider whose layout it is. */
export function unitsOf(
  headings: Headings,
  provider: ProviderUnits | undefined,
  options: ReadOptions,
): TableUnits {
  const chosen = parseUnits(options.units);
  const columns = (Object.keys(MEASURES) as Measure[]).flatMap((measure) => {
    const heading = headings[measure];
    return heading === undefined ? [] : { measure, heading, size: statedSize(measure, heading, options) };
  });
  const unstated = columns.filter(({ size }) => size === undefined).map(({ heading }) => heading);
  const isWhole = unstated.every((heading) => provider?.measures.includes(plainName(heading)));
  const usual = isWhole && (chosen ?? provider?.system) === provider?.system ? provider : undefined;
  const usualFor = (heading = ""): UnitSystem | undefined => USUAL_SYSTEM.get(plainName(heading));
  const hints = [...unstated.map((heading) => usualFor(heading)), ...columns.map(systemOf)].filter(
    (hint) => hint !== undefined,
  );
  const byAddress = usualFor(headings.icao24);
  const system = chosen ?? usual?.system ?? hints[0] ?? byAddress ?? "metric";
  const doubtful = chosen || usual ? [] : unstated;
  return {
    system,
    doubtful,
    isUnknown: doubtful.length > 0 && (hints.length > 0 ? new Set(hints).size > 1 : byAddress !== undefined),
    scale: scaleOf(columns, system, usual),
  };
}

/** The first edition took any ending of a name for its unit, and the first hint for the rest. It never asked. */
export function firstEditionUnits(names: ColumnNames, options: ReadOptions): TableUnits {
  const columns = (Object.keys(MEASURES) as Measure[]).map((measure) => {
    const units = Object.entries(MEASURES[measure].units).filter(([unit]) => !(unit in LATER_UNITS));
    return { measure, size: units.find(([unit]) => names[measure]?.endsWith(unit))?.[1] };
  });
  const hints = [
    parseUnits(options.units),
    ...columns.map(({ measure }) => USUAL_SYSTEM.get(names[measure] ?? "")),
    ...columns.map(systemOf),
    USUAL_SYSTEM.get(names.icao24 ?? ""),
  ];
  const system = hints.find((hint) => hint !== undefined) ?? "metric";
  return { system, doubtful: [], isUnknown: false, scale: scaleOf(columns, system) };
}

/** A measure's column, with the size of the unit that its name states. */
interface Stated {
  measure: Measure;
  size: number | undefined;
}

function systemOf({ measure, size }: Stated): UnitSystem | undefined {
  return size === 1 ? "metric" : size === MEASURES[measure].aviation ? "aviation" : undefined;
}

function scaleOf(columns: Stated[], system: UnitSystem, provider?: ProviderUnits): TableUnits["scale"] {
  const scale = Object.fromEntries(Object.keys(MEASURES).map((measure) => [measure, 1]));
  for (const { measure, size } of columns) {
    const wanted = system === "metric" ? 1 : MEASURES[measure].aviation;
    scale[measure] = (size ?? provider?.sizes?.[measure] ?? wanted) / wanted;
  }
  return scale as TableUnits["scale"];
}

/** Passes records on, and stops a file that is taken to be metric if too much of it is in feet or knots. */
export async function* refusingFeet(batches: AsyncIterable<RawRecord[]>): AsyncIterable<RawRecord[]> {
  let measured = 0;
  let suspect = 0;
  const judge = (enough: number): void => {
    if (suspect < enough || suspect < measured / 10) return;
    throw new Unsettled(
      `its values look like feet and knots, though its column names do not say so: in metres and m/s, ${count(suspect)} of ${count(measured, "row")} would be too high or too fast. ` +
        "Give --units aviation, or --units metric if they really are metric.",
      ["--units", "aviation"],
      { units: "aviation" },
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
