import type { Aircraft, DashboardData } from "../../data.ts";
import { decimal, measure, words } from "../format.ts";

export interface Reason {
  text: string;
  points?: number | undefined;
}

/**
 * What each factor of an aircraft's risk measured. The lake stores which factors scored, but not their points:
 * these come from today's settings, and are left out unless they add up to the stored score.
 */
export function riskReasons(aircraft: Aircraft, rules: DashboardData["riskRules"]): Reason[] {
  const { weather, altitude, riskFactors, riskScore } = aircraft;
  if (!weather || !riskFactors) return [];
  const { gusts, precipitation, visibility, cloudCover } = weather;
  const exceeds = (value?: number | null, limit?: number | null): boolean => Number(value) > Number(limit);
  const known: Record<string, [text: string, tier: string]> = {
    thunderstorm: ["Thunderstorm", "storm"],
    gusts: [
      `Gusts of ${measure(gusts, "km/h")}`,
      exceeds(gusts, rules.gusts_severe_kmh) ? "gusts_severe" : "gusts_strong",
    ],
    precipitation: [
      `Precipitation of ${measure(precipitation, "mm", 1)} in 15 min`,
      exceeds(precipitation, rules.precipitation_heavy_mm) ? "precipitation_heavy" : "precipitation_light",
    ],
    low_visibility: [
      `Visibility of ${measure(visibility, "m")}`,
      exceeds(rules.visibility_poor_m, visibility) ? "visibility_poor" : "visibility_reduced",
    ],
    cloud_cover: [
      `Cloud cover of ${decimal(cloudCover)}%`,
      exceeds(cloudCover, rules.cloud_overcast_percent) ? "cloud_overcast" : "cloud_broken",
    ],
    low_altitude: [`Airborne at only ${measure(altitude, "m")}`, "low_altitude"],
  };
  const reasons = riskFactors.split(",").map((factor) => {
    const [text, tier] = known[factor] ?? [words(factor), factor];
    return { text, points: rules[`${tier}_points`] };
  });
  const total = reasons.reduce((sum, { points }) => sum + Number(points), 0);
  return Math.min(100, total) === riskScore ? reasons : reasons.map(({ text }) => ({ text }));
}
