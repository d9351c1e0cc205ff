import { rangeParameters } from "../lake/duckdb/sql-text.ts";
import { ALL_TIME, instant, widen } from "../lake/range.ts";
import { dashboard, flightsWeather } from "../subjects/catalogue.ts";
import { metars, sigmets, weather } from "../subjects/formatted.ts";
import { computeIndicators, describeReasons, remedyFor } from "../subjects/routes/answers.ts";
import { HOUR, MINUTE } from "../time.ts";
import { airportTraffic } from "./airports.ts";
import { alertsAt, SILENT_EMERGENCIES_STAY } from "./alerts.ts";
import type { Aircraft, Indicator, Moment, Routes, Sigmet, WeatherPoint } from "./data.ts";
import { pack } from "./packing.ts";
import { newestOf, type Reader, until, upTo } from "./reader.ts";
import { newestRoads, pastRoads } from "./roads.ts";

/** Weather from further away says little of an airport. */
const NEARBY_KM = 50;
/** A landing that was not seen is put at most this long after the last position. */
const PUT_AFTER_END = HOUR;

/** The newest data. */
export async function readPresent(reader: Reader): Promise<Moment> {
  const newest = newestOf(await reader.mount(dashboard));
  await reader.workspace.table("latest", `from ${dashboard.name}`);
  return {
    ...(await skyAt(reader, newest, true)),
    routes: await routes(reader),
    roads: await newestRoads(reader, newest),
  };
}

/** What the page would show if the lake ended at that time. The route indicators have no past, and come only at its end. */
export async function readPast(reader: Reader, at: number): Promise<Moment> {
  const { context, workspace } = reader;
  const newest = await newestUpTo(reader, at);
  if (newest !== null)
    await workspace.table(
      "latest",
      await reader.queryOf(dashboard, upTo(newest, context.settings.latest.window)),
    );
  const isEnd = newest === newestOf(await context.lake.snapshot(dashboard));
  const found = isEnd ? await routes(reader) : null;
  return {
    ...(await skyAt(reader, newest, isEnd)),
    routes: found && found.at <= at ? found : null,
    roads: await pastRoads(reader, at),
  };
}

export async function newestUpTo(reader: Reader, at: number): Promise<number | null> {
  const snapshot = await reader.context.lake.snapshot(flightsWeather);
  const files = await snapshot.files(until(at));
  const from = files.reduce((latest, file) => Math.max(latest, file.from), ALL_TIME.from);
  await reader.mount(flightsWeather, { from, to: at + 1 });
  const [row] = await reader.workspace.rows<{ newest: number | null }>(
    `select max(epoch_ms(observation_time)) as newest from ${flightsWeather.name}`,
  );
  return row?.newest ?? null;
}

/** The workspace's `latest` must hold the rows of `usage.dashboard` for that time. */
async function skyAt(
  reader: Reader,
  newest: number | null,
  isEnd: boolean,
): Promise<Omit<Moment, "routes" | "roads">> {
  if (newest === null) {
    const none = pack<never>([]);
    const traffic = { days: none, hours: none, events: none };
    return { newest, knownUntil: 0, aircraft: none, weather: none, sigmets: [], alerts: [], ...traffic };
  }
  const knownUntil = isEnd ? newest + PUT_AFTER_END : newest;
  const alerts = await alertsAt(reader, newest);
  const points = await weatherAt(reader, newest);
  await reader.keep("risk_reasons");
  return {
    newest,
    knownUntil,
    aircraft: pack(await reader.rows<Aircraft>("aircraft")),
    weather: pack(points),
    sigmets: await sigmetsAt(reader, newest),
    alerts,
    ...(await airportTraffic(reader, newest, knownUntil)),
  };
}

/** It leaves in place the reports that scored the aircraft, even the silent ones. */
async function weatherAt(reader: Reader, at: number): Promise<WeatherPoint[]> {
  const range = upTo(at, reader.context.settings.weather.max_age_minutes * MINUTE);
  const snapshots = [
    await reader.mount(weather, range),
    await reader.mount(metars, widen(range, SILENT_EMERGENCIES_STAY, 0)),
  ];
  await reader.step("weather_observations");
  if (snapshots.every(({ totals }) => totals.rows === 0)) return [];
  await reader.step("weather_readings", rangeParameters(instant(at)));
  return reader.rows("weather", { at_ms: at, nearby_km: NEARBY_KM });
}

async function sigmetsAt(reader: Reader, at: number): Promise<Sigmet[]> {
  const { latest, hazards } = reader.context.settings;
  const range = widen(upTo(at, latest.window), 0, hazards.horizon_minutes * MINUTE);
  if ((await reader.mount(sigmets, range)).totals.rows === 0) return [];
  await reader.step("sigmet_areas");
  return reader.rows("sigmets", { at_ms: at });
}

/** Computed as `skysafe indicators` does, since the stored tables may be some minutes older. */
async function routes({ context }: Reader): Promise<Routes | null> {
  const found = await computeIndicators(context);
  if (!found?.flightsInProgress) return null;
  const indicators = found.answers.map(
    (answer): Indicator => ({
      key: answer.indicator.key,
      title: answer.title,
      rows: answer.rows as Indicator["rows"],
      leftOut: answer.flightsLeftOut,
      lacking: describeReasons(answer),
      remedy: remedyFor(answer, found.source),
    }),
  );
  return { at: found.asOf, flights: found.flightsInProgress, indicators };
}
