import { count } from "../../log.ts";
import { dashboard } from "../catalogue.ts";
import type { Context } from "../settings.ts";
import { pastWeatherAdvice } from "./hint.ts";

const ALMOST_NONE = 0.1;

export interface WeatherCoverage {
  aircraft: number;
  withWeather: number;
  /** From 0 to 1. */
  share: number;
  /** Set when live weather is on, and almost no aircraft has any. */
  problem: string | undefined;
}

/** How many of the newest aircraft have a risk score; undefined without any. It reads `usage.dashboard` alone. */
export async function weatherCoverage({ lake, settings }: Context): Promise<WeatherCoverage | undefined> {
  const snapshot = await lake.snapshot(dashboard);
  const { rows: aircraft, span } = snapshot.totals;
  if (aircraft === 0) return undefined;
  const withWeather = await lake.withWorkspace(async (workspace) => {
    await workspace.mount(snapshot);
    return workspace.number(`select count(risk_score) from ${dashboard.name}`);
  });
  const share = withWeather / aircraft;
  const isLive = settings.open_meteo.enabled || settings.metar.enabled;
  const problem =
    `Live weather is on, but ${count(withWeather)} of the newest ${count(aircraft)} aircraft have any. ` +
    "Check that metar.enabled is true, or that the area and open_meteo.points cover them. " +
    pastWeatherAdvice(settings, span.from, span.to - 1);
  return { aircraft, withWeather, share, problem: isLive && share < ALMOST_NONE ? problem : undefined };
}
