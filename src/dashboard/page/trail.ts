import type { Aircraft, Leg } from "../data.ts";

/** How long before its leg's first position, or after its last, an aircraft is still taken to be on it. */
const LEG_MARGIN = 15 * 60_000;

export interface Fix {
  time: number;
  latitude: number;
  longitude: number;
  altitude: number | null;
}

/** Among an aircraft's legs, in order, the one that it is flying or has just flown. */
export function legOf({ observedAt }: Aircraft, legs: readonly Leg[] = []): Leg | undefined {
  return (
    legs.findLast(({ from, to }) => from <= observedAt && observedAt <= to + LEG_MARGIN) ??
    legs.find(({ from }) => observedAt < from && from <= observedAt + LEG_MARGIN)
  );
}

/** A leg's positions up to the aircraft, and from it on. Both parts have the aircraft's own. */
export function trailOf(aircraft: Aircraft, leg: Leg | undefined): { flown: Fix[]; ahead: Fix[] } {
  const { observedAt, latitude, longitude, altitude } = aircraft;
  const trail = leg?.trail ?? [];
  const fixes: Fix[] = [];
  let [seconds, north, east] = [0, 0, 0];
  for (let at = 0; at < trail.length; at += 4) {
    seconds += trail[at] ?? 0;
    north += trail[at + 1] ?? 0;
    east += trail[at + 2] ?? 0;
    const tens = trail[at + 3];
    const height = typeof tens === "number" ? tens * 10 : null;
    fixes.push({ time: seconds * 1000, latitude: north / 1000, longitude: east / 1000, altitude: height });
  }
  const here = { time: observedAt, latitude, longitude, altitude };
  return {
    flown: [...fixes.filter(({ time }) => time + 1000 <= observedAt), here],
    ahead: [here, ...fixes.filter(({ time }) => time > observedAt)],
  };
}
