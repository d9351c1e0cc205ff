import { deriveSeed, seededRandom } from "../models/random.ts";
import { ceilTo, DAY, HOUR, isoTime, MINUTE, SECOND } from "../time.ts";
import { between, clamp, entry, rounded } from "./numbers.ts";
import { checkScenario, instants, type Scenario, streamSeed } from "./scenario.ts";

export interface SensorMessage {
  timestamp: string;
  sensor_id: string;
  /** km/h. */
  average_speed: number;
  /** From 0, an empty road, to 100, a standstill. */
  traffic_density: number;
}

/** Each road's speed when empty (km/h), and the density that each rush hour adds to it. */
const ROADS = [
  { id: "S1", freeSpeed: 110, morning: 60, evening: 38 },
  { id: "S2", freeSpeed: 110, morning: 36, evening: 62 },
  { id: "S3", freeSpeed: 70, morning: 54, evening: 57 },
  { id: "S4", freeSpeed: 50, morning: 42, evening: 45 },
  { id: "S5", freeSpeed: 90, morning: 20, evening: 22 },
];

// UTC hours, which suit western Europe.
const MORNING_PEAK = 7;
const MIDDAY = 12.5;
const EVENING_PEAK = 16.5;
const STOP_AND_GO_WAVE = 11 * MINUTE;

/** One road sensor message a second, from five sensors in turn. */
export function simulateSensors(scenario: Scenario): Iterable<SensorMessage> {
  checkScenario(scenario);
  return messages(scenario);
}

function* messages(scenario: Scenario): Generator<SensorMessage> {
  const seed = streamSeed(scenario, "sensors");
  for (const time of instants(scenario, ceilTo(scenario.start, SECOND), SECOND)) {
    const index = (time / SECOND) % ROADS.length;
    const road = entry(ROADS, index);
    const random = seededRandom(deriveSeed(seed, time));
    const isWeekend = new Date(time).getUTCDay() % 6 === 0;
    const rush =
      road.morning * around(time, MORNING_PEAK, 1.3) + road.evening * around(time, EVENING_PEAK, 1.6);
    const demand = 4 + 28 * around(time, MIDDAY, 6.5) + (isWeekend ? 0.15 : 1) * rush;
    const wave = Math.sin(2 * Math.PI * (time / STOP_AND_GO_WAVE + index / ROADS.length));
    const density = clamp(demand * (1 + 0.06 * wave) + between(random, [-4, 4]), 0, 100);
    // Speed holds up on a quiet road and collapses on a full one.
    const speed = road.freeSpeed * Math.exp(-((density / 62) ** 2.5)) * between(random, [0.93, 1.07]);
    yield {
      timestamp: isoTime(time),
      sensor_id: road.id,
      average_speed: rounded(speed, 10),
      traffic_density: Math.round(density),
    };
  }
}

/** A bell curve over the hours of the day, which is 1 at `peak`. */
function around(time: number, peak: number, width: number): number {
  const apart = Math.abs((time % DAY) / HOUR - peak);
  return Math.exp(-((Math.min(apart, 24 - apart) / width) ** 2));
}
