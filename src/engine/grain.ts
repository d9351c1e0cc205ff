import { ALL_TIME, type Range } from "../lake/range.ts";
import { partitionAt, type TableSpec } from "../lake/table-spec.ts";
import { ceilTo, floorTo, HOUR } from "../time.ts";
import { OFFSET_STEP, offsetAt } from "../zones.ts";

/** Where a table's ranges may begin and end: on multiples of the grain, by the clocks of the zone or else of UTC. */
export interface Grained {
  /** It divides a day. */
  grain: number;
  timezone?: string | undefined;
}

const LARGEST_OFFSET = 16 * HOUR;

/** The grain that holds an instant. Where clocks change, a day has 23 or 25 hours, and a repeated hour lasts two. */
export function grainAt(time: number, { grain, timezone }: Grained): Range {
  // The shortest grains begin at the same instants everywhere.
  if (!timezone || OFFSET_STEP % grain === 0 || time <= ALL_TIME.from || time >= ALL_TIME.to)
    return { from: floorTo(time, grain), to: floorTo(time, grain) + grain };
  let clock = floorTo(time + offsetAt(time, timezone), grain);
  while (firstReaching(clock + grain, timezone) <= time) clock += grain;
  return { from: firstReaching(clock, timezone), to: firstReaching(clock + grain, timezone) };
}

/** The first instant at which a zone's clocks show a time, or a later one. */
function firstReaching(clock: number, zone: string): number {
  const [before, after] = [-LARGEST_OFFSET, LARGEST_OFFSET].map((side) => offsetAt(clock + side, zone));
  let time = clock - Math.max(before ?? 0, after ?? 0);
  while (time + offsetAt(time, zone) < clock) time += OFFSET_STEP;
  return time;
}

export function ceilToGrain(time: number, table: Grained): number {
  if (!table.timezone) return ceilTo(time, table.grain);
  const { from, to } = grainAt(time, table);
  return from === time ? time : to;
}

/** The whole grains that a range touches. */
export function wholeGrains({ from, to }: Range, table: Grained): Range {
  return { from: grainAt(from, table).from, to: ceilToGrain(to, table) };
}

/** The grains that begin in the same partition as the one that holds an instant. A local day can reach into the next. */
export function grainsOfPartition(time: number, table: TableSpec, grains: Grained): Range {
  const { from, to } = partitionAt(table.partition, grainAt(time, grains).from);
  return { from: ceilToGrain(from, grains), to: ceilToGrain(to, grains) };
}
