import { projectSql } from "../engine/context.ts";
import { jobOn, prepareQuery, reachOf } from "../engine/derive/job.ts";
import { rangeParameters } from "../lake/duckdb/sql-text.ts";
import { ALL_TIME, instant } from "../lake/range.ts";
import { alerts, dashboard, flightsWeather, roadCongestion } from "../subjects/catalogue.ts";
import { flights, metars, sigmets, weather } from "../subjects/formatted.ts";
import { computeIndicators, describeReasons, remedyFor } from "../subjects/routes/answers.ts";
import { HOUR, MINUTE } from "../time.ts";
import type { Aircraft, Alert, Indicator, Moment, RoadSensor, Routes, Sigmet, WeatherPoint } from "./data.ts";
import { pack } from "./packing.ts";
import { newestOf, type Reader, upTo } from "./reader.ts";

/** Longer than any flight, so that the start of an ongoing alert is found. */
const ALERT_SEARCH = 20 * HOUR;
const ENDED_ALERTS_STAY = 15 * MINUTE;

/** The newest data. */
export async function readPresent(reader: Reader): Promise<Moment> {
  const newest = newestOf(await reader.mount(dashboard));
  await reader.workspace.table("latest", `from ${dashboard.name}`);
  const newestRoad = newestOf(await reader.context.lake.snapshot(roadCongestion));
  return {
    ...(await skyAt(reader, newest)),
    routes: await routes(reader),
    roads: await roads(reader, newestRoad),
  };
}

/** What `usage.dashboard` would hold if the lake ended at that time. The route indicators have no past, and come only at its end. */
export async function readPast(reader: Reader, at: number): Promise<Moment> {
  const { context, workspace } = reader;
  const newest = await newestUpTo(reader, at);
  if (newest !== null) {
    const range = upTo(newest, context.settings.latest.window);
    const slices = await Promise.all(
      dashboard.inputs.map(async (input) => ({
        table: await context.lake.snapshot(input.table),
        range: reachOf(input, range),
      })),
    );
    const job = jobOn(context, workspace, dashboard, range);
    await workspace.table("latest", await prepareQuery(context, job, dashboard, slices));
  }
  const isEnd = newest === newestOf(await context.lake.snapshot(dashboard));
  const found = isEnd ? await routes(reader) : null;
  return {
    ...(await skyAt(reader, newest)),
    routes: found && found.at <= at ? found : null,
    roads: await roads(reader, at),
  };
}

async function newestUpTo(reader: Reader, at: number): Promise<number | null> {
  const snapshot = await reader.context.lake.snapshot(flightsWeather);
  const files = await snapshot.files({ from: ALL_TIME.from, to: at + 1 });
  const from = files.reduce((latest, file) => Math.max(latest, file.from), ALL_TIME.from);
  await reader.mount(flightsWeather, { from, to: at + 1 });
  const [row] = await reader.workspace.rows<{ newest: number | null }>(
    `select max(epoch_ms(observation_time)) as newest from ${flightsWeather.name}`,
  );
  return row?.newest ?? null;
}

/** The workspace's `latest` must hold the rows of `usage.dashboard` for that time. */
async function skyAt(reader: Reader, newest: number | null): Promise<Omit<Moment, "routes" | "roads">> {
  if (newest === null) return { newest, aircraft: pack([]), weather: pack([]), sigmets: [], alerts: [] };
  return {
    newest,
    aircraft: pack(await reader.rows<Aircraft>("aircraft")),
    weather: pack(await weatherAt(reader, newest)),
    sigmets: await sigmetsAt(reader, newest),
    alerts: await alertsAt(reader, newest),
  };
}

async function weatherAt(reader: Reader, at: number): Promise<WeatherPoint[]> {
  const { context, workspace } = reader;
  const range = upTo(at, context.settings.weather.max_age_minutes * MINUTE);
  const snapshots = [await reader.mount(weather, range), await reader.mount(metars, range)];
  if (snapshots.every(({ totals }) => totals.rows === 0)) return [];
  const step = (name: string): string =>
    projectSql(context, `enriched/steps/${name}`, rangeParameters(instant(at)));
  await workspace.view("weather_observations", step("weather_observations"));
  await workspace.table("weather_readings", step("weather_readings"));
  return reader.rows("weather", { at_ms: at });
}

async function sigmetsAt(reader: Reader, at: number): Promise<Sigmet[]> {
  if ((await reader.mount(sigmets, instant(at))).totals.rows === 0) return [];
  await reader.workspace.view("sigmet_areas", projectSql(reader.context, "enriched/steps/sigmet_areas"));
  return reader.rows("sigmets", { at_ms: at });
}

async function alertsAt(reader: Reader, at: number): Promise<Alert[]> {
  await reader.mount(alerts, upTo(at, ALERT_SEARCH));
  await reader.mount(flights, upTo(at, reader.context.settings.latest.window));
  return reader.rows("alerts", { recent_from: new Date(at - ENDED_ALERTS_STAY) });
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

async function roads(reader: Reader, at: number | null): Promise<RoadSensor[]> {
  if (at === null || (await reader.mount(roadCongestion, upTo(at, HOUR))).totals.rows === 0) return [];
  return reader.rows("roads");
}
