import type { Job } from "../../engine/catalogue/relations.ts";
import { count } from "../../log.ts";
import { isoTime } from "../../time.ts";
import { metars, weather } from "../formatted.ts";
import type { Settings } from "../settings.ts";
import { pastWeatherAdvice } from "./hint.ts";

const WARN_FROM_SHARE = 0.2;

interface Gaps {
  flights: number;
  without_weather: number;
  too_far: number;
  first_ms: number;
  last_ms: number;
}

/** Says why, when many of the rows just scored found no weather. */
export async function warnOfWeatherGaps({
  lake,
  settings,
  log,
  workspace,
  range,
  sql,
}: Job<Settings>): Promise<void> {
  const missing = "select coalesce(avg((weather_time is null)::integer), 0) from enriched.flights_weather";
  if ((await workspace.number(missing)) < WARN_FROM_SHARE) return;
  const [gaps] = (await workspace.rows<Gaps>(sql("enriched/steps/weather_gaps"))) as [Gaps];
  const { max_distance_km, max_age_minutes } = settings.weather;
  const snapshots = await Promise.all([lake.snapshot(weather), lake.snapshot(metars)]);
  const start = Math.min(...snapshots.flatMap(({ totals }) => (totals.rows > 0 ? totals.span.from : [])));
  const notRecent = gaps.without_weather - gaps.too_far;
  const causes: string[] = [];
  if (gaps.too_far > 0) {
    causes.push(`For ${count(gaps.too_far)} it is too far: no point is within ${max_distance_km} km.`);
  }
  if (!Number.isFinite(start)) causes.push("The lake has none.");
  else if (notRecent > 0) {
    const cause =
      start >= range.to
        ? `there is none that early: it starts at ${isoTime(start)}`
        : `it is too old, or missing: there is none from the ${max_age_minutes} minutes before`;
    causes.push(`For ${count(notRecent)} ${cause}.`);
  }
  const share = `${count(gaps.without_weather)} of ${count(gaps.flights, "flight row")}`;
  const advice = pastWeatherAdvice(settings, gaps.first_ms, gaps.last_ms);
  log.warn(
    `${share} found no weather, so their risk is UNKNOWN. ${causes.join(" ")} ` +
      `${advice} The next run then scores them again.`,
  );
}
