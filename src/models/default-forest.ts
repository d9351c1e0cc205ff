// The model that a lake starts with. Its training rows are drawn from the envelopes below; none is recorded.
import { type Forest, type ForestOptions, fitForest } from "./isolation-forest.ts";
import { seededRandom } from "./random.ts";

export const FOREST_OPTIONS: ForestOptions = { trees: 200, subsample: 256, seed: 42, contamination: 0.01 };

const POPULATION = 10_000;
/** The extra weight of the first and of the last hour or day, where all of them together weigh 1. */
const END_WEIGHT = 0.33;
/** The share of rows outside every envelope, as from aerobatics, military flying and garbled reports. */
const WILD_SHARE = 0.007;

type Range = readonly [low: number, high: number];

/** How one kind of aircraft flies, in metres and m/s. */
interface Envelope {
  /** Its share of the aircraft in the air. */
  share: number;
  cruiseAltitude: Range;
  /** The share of its time spent at cruise altitude. */
  cruising: number;
  runwaySpeed: number;
  cruiseSpeed: number;
  /** Typical rates low down; climbs flatten and descents steepen with height. */
  climb: number;
  descent: number;
}

// biome-ignore format: a table
const ENVELOPES: Record<string, Envelope> = {
  airliner:    { share: 0.62, cruiseAltitude: [8500, 12500],  cruising: 0.56, runwaySpeed: 66, cruiseSpeed: 234, climb: 12,  descent: 4.5 },
  businessJet: { share: 0.08, cruiseAltitude: [10000, 14300], cruising: 0.5,  runwaySpeed: 58, cruiseSpeed: 230, climb: 14,  descent: 5.5 },
  turboprop:   { share: 0.07, cruiseAltitude: [3000, 8500],   cruising: 0.5,  runwaySpeed: 52, cruiseSpeed: 135, climb: 7,   descent: 4 },
  light:       { share: 0.2,  cruiseAltitude: [300, 2800],    cruising: 0.6,  runwaySpeed: 32, cruiseSpeed: 57,  climb: 3,   descent: 2.2 },
  helicopter:  { share: 0.03, cruiseAltitude: [100, 900],     cruising: 0.7,  runwaySpeed: 10, cruiseSpeed: 52,  climb: 3,   descent: 2 },
};

/** Fits on velocity, barometric altitude, vertical rate, UTC hour and day of week (1 is Sunday). */
export function fitDefaultForest(): Forest {
  const random = seededRandom(FOREST_OPTIONS.seed);
  const rows = Object.values(ENVELOPES).flatMap((envelope) =>
    Array.from({ length: Math.round(envelope.share * POPULATION) }, () => [
      ...(random() < WILD_SHARE ? drawWildMotion(random) : drawMotion(envelope, random)),
      drawCyclic(24, random),
      1 + drawCyclic(7, random),
    ]),
  );
  const columns = rows[0]!.map((_, column) => new Float64Array(rows.map((row) => row[column]!)));
  return fitForest(columns, FOREST_OPTIONS);
}

function drawMotion(envelope: Envelope, random: () => number): [number, number, number] {
  const bell = (): number => 2 * (random() + random() + random() - 1.5);
  const [lowest, highest] = envelope.cruiseAltitude;
  const cruiseAltitude = lowest + ((highest - lowest) * (random() + random())) / 2;
  const cruising = random() < envelope.cruising;
  // Aircraft are slow near the ground, so they spend more of a climb or a descent there.
  const height = cruising ? 1 : random() ** 1.5;
  const stillAirSpeed = envelope.runwaySpeed + (envelope.cruiseSpeed - envelope.runwaySpeed) * height ** 0.65;
  const altitude = height * cruiseAltitude;
  const wind = bell() * (9 + altitude / 700);
  const levelledOff = cruising || random() < 0.15;
  const typicalRate = random() < 0.4 ? envelope.climb * (1 - 0.6 * height) : -envelope.descent * (1 + height);
  const rate = levelledOff ? 0.3 * Math.round(bell()) : typicalRate * (1 + 0.3 * bell());
  return [Math.max(0, stillAirSpeed + wind), altitude, rate];
}

/**
 * Splits fall within the range of the training rows. Without a few wild ones, a dive at 80 m/s would score no
 * higher than a brisk descent.
 */
function drawWildMotion(random: () => number): [number, number, number] {
  return [350 * random(), 16_000 * random(), 120 * (random() - 0.5)];
}

/**
 * An hour or a day, from 0. A forest takes the ends of a range for unusual, so with even draws it would flag over
 * a tenth of all aircraft at midnight on a Sunday. Drawing the two ends more often cancels that out.
 */
function drawCyclic(values: number, random: () => number): number {
  const value = Math.floor((random() * (1 + 2 * END_WEIGHT) - END_WEIGHT) * values);
  return Math.min(values - 1, Math.max(0, value));
}
