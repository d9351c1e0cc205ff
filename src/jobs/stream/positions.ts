import type { Outgoing } from "../../clients/kafka/writer.ts";
import type { RawRecord } from "../../input/reader.ts";
import type { RelayedProblem } from "../../subjects/messages.ts";
import { RELAYED_FIELDS } from "../../subjects/positions/readers/opensky.ts";
import { SECOND } from "../../time.ts";

// Positions as messages for the topic that `stream` reads: OpenSky responses, small enough for any broker.

/** About 75 kB a message. A whole world response is over a broker's default limit. */
export const STATES_PER_MESSAGE = 500;

/** A response in parts that keep its time. A part that holds one aircraft is keyed by it. */
export function* responseParts(time: number | null, states: unknown[][], size: number): Iterable<Outgoing> {
  for (let at = 0; at < states.length; at += size) {
    const part = states.slice(at, at + size);
    const address = part.length === 1 ? part[0]?.[0] : undefined;
    yield {
      key: typeof address === "string" ? address : null,
      value: JSON.stringify({ time, states: part }),
    };
  }
}

/** Records of any source, as messages that give the same rows. */
export function* positionMessages(records: readonly RawRecord[]): Iterable<Outgoing> {
  const byTime = new Map<number | null, unknown[][]>();
  for (const record of records) {
    if (record.problem !== undefined) {
      const problem: RelayedProblem = { skysafe_problem: record.problem, record: record.original ?? "" };
      yield { value: JSON.stringify(problem) };
      continue;
    }
    const time = seconds(record.observation_time);
    const states = byTime.get(time) ?? [];
    byTime.set(time, states);
    states.push(stateVector(record));
  }
  for (const [time, states] of byTime) yield* responseParts(time, states, STATES_PER_MESSAGE);
}

/** A state vector is metric. The arithmetic is that of sql/macros.sql, so that the very same values result. */
function stateVector(record: RawRecord): unknown[] {
  const metric = (value: unknown, convert: (value: number) => number): unknown =>
    record.units === "aviation" && typeof value === "number" ? convert(value) : value;
  const height = (value: unknown): unknown => metric(value, (feet) => feet * 0.3048);
  const speed = (value: unknown): number | null =>
    metric(value, (knots) => (knots * 1852) / 3600) as number | null;
  return [
    record.icao24,
    record.callsign,
    record.origin_country,
    seconds(record.time_position),
    seconds(record.last_contact),
    record.longitude,
    record.latitude,
    height(record.baro_altitude),
    record.on_ground,
    speed(record.velocity),
    record.true_track,
    metric(record.vertical_rate, (feetPerMinute) => feetPerMinute * 0.00508),
    null,
    height(record.geo_altitude),
    record.squawk,
    record.spi,
    record.position_source,
    ...extras({
      ...record,
      true_airspeed: speed(record.true_airspeed),
      wind_speed: speed(record.wind_speed),
    }),
  ];
}

function extras(record: RawRecord): unknown[] {
  const more = RELAYED_FIELDS.filter((field) => record[field] != null).map((field) => [field, record[field]]);
  if (more.length > 0) return [record.category, Object.fromEntries(more)];
  return record.category == null ? [] : [record.category];
}

function seconds(time: unknown): number | null {
  return typeof time === "number" ? time / SECOND : null;
}
