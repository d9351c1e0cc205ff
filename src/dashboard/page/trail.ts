import type { Aircraft, Leg } from "../data.ts";

/** How long after its leg's last position an aircraft is still taken to be on it. */
const LEG_MARGIN = 15 * 60_000;

export interface Fix {
  time: number;
  latitude: number;
  longitude: number;
  feet: number | null;
}

/** Among an aircraft's legs, in order, the one that it is flying or has just flown. */
export function legOf({ observedAt }: Aircraft, legs: readonly Leg[] = []): Leg | undefined {
  return legs.findLast(({ from, to }) => from <= observedAt && observedAt <= to + LEG_MARGIN);
}

/** A leg's positions up to the aircraft, and then its own. */
export function trailOf(aircraft: Aircraft, leg: Leg | undefined): Fix[] {
  const { observedAt, latitude, longitude, feet } = aircraft;
  const trail = leg?.trail ?? [];
  const fixes: Fix[] = [];
  let [seconds, north, east] = [0, 0, 0];
  for (let at = 0; at < trail.length; at += 4) {
    seconds += trail[at] ?? 0;
    north += trail[at + 1] ?? 0;
    east += trail[at + 2] ?? 0;
    const hundreds = trail[at + 3];
    const height = typeof hundreds === "number" ? hundreds * 100 : null;
    fixes.push({ time: seconds * 1000, latitude: north / 1000, longitude: east / 1000, feet: height });
  }
  return [
    ...fixes.filter(({ time }) => time + 1000 <= observedAt),
    { time: observedAt, latitude, longitude, feet },
  ];
}
