import type { Aircraft } from "../data.ts";

export interface Fix {
  time: number;
  latitude: number;
  longitude: number;
  altitude: number | null;
}

/** An aircraft's recent positions, from its latest back in time. */
export function trailOf({ observedAt, latitude, longitude, altitude, trail }: Aircraft): Fix[] {
  let fix: Fix = { time: observedAt, latitude, longitude, altitude };
  const fixes = [fix];
  for (let at = 0; trail && at < trail.length; at += 4) {
    const [seconds, north, east, tens] = trail.slice(at, at + 4);
    fix = {
      time: fix.time - (seconds ?? 0) * 1000,
      latitude: fix.latitude + (north ?? 0) / 1000,
      longitude: fix.longitude + (east ?? 0) / 1000,
      altitude: typeof tens === "number" ? tens * 10 : null,
    };
    fixes.push(fix);
  }
  return fixes;
}
