import { createHash } from "node:crypto";
import { projectSql } from "../engine/context.ts";
import { defineViews, mountView } from "../engine/views.ts";
import type { Context } from "../jobs/context.ts";
import type { Snapshot } from "../lake/delta/snapshot.ts";
import { rangeParameters, type SqlParameters, typedColumns } from "../lake/duckdb/sql-text.ts";
import type { Workspace } from "../lake/duckdb/workspace.ts";
import { instant, type Range, widen } from "../lake/range.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import {
  airports,
  alerts,
  dashboard,
  flightFeatures,
  flightsInProgress,
  INDICATORS,
  indicatorCoverage,
  roadCongestion,
} from "../subjects/catalogue.ts";
import { sigmets } from "../subjects/hazards/tables.ts";
import { weather } from "../subjects/weather/formatted.ts";
import { HOUR, MINUTE } from "../time.ts";
import type {
  Aircraft,
  Alert,
  DashboardData,
  Indicator,
  RoadSensor,
  Routes,
  Sigmet,
  WeatherPoint,
} from "./data.ts";
import { pack } from "./packing.ts";

const TRAIL_SPAN = 30 * MINUTE;
/** Trails share this many positions, so that they weigh the same however many aircraft there are. */
const TRAIL_POSITIONS = 100_000;
const MOST_POSITIONS_EACH = 60;
/** Longer than any flight, so that the start of an ongoing alert is found. */
const ALERT_SEARCH = 20 * HOUR;
const ENDED_ALERTS_STAY = 15 * MINUTE;

const TABLES = [
  dashboard,
  flightFeatures,
  weather,
  sigmets,
  alerts,
  roadCongestion,
  flightsInProgress,
  ...INDICATORS.map(({ table }) => table),
  ...airports.inputs.map(({ table }) => table),
];

/** Changes whenever a table that the page shows does. It reads only the tables' logs. */
export async function dashboardVersion({ lake, settings }: Context): Promise<string> {
  const snapshots = await Promise.all(TABLES.map((table) => lake.snapshot(table)));
  const state = snapshots.map(({ version, state }) => [version, state.committed]);
  return createHash("sha256")
    .update(JSON.stringify([state, settings.risk, settings.status]))
    .digest("hex")
    .slice(0, 16);
}

/** Reads what the page shows: the newest data, and a bounded time before it. */
export function readDashboard(context: Context, isSimulated: boolean): Promise<DashboardData> {
  const { lake, settings } = context;
  return lake.withWorkspace(async (workspace) => {
    const reader = new Reader(context, workspace);
    const newest = newestOf(await lake.snapshot(dashboard));
    return {
      isSimulated,
      newest,
      staleAfter: settings.status.stale_after,
      riskRules: settings.risk,
      aircraft: pack(newest === null ? [] : await reader.aircraft(newest)),
      weather: pack(newest === null ? [] : await reader.weather(newest)),
      sigmets: newest === null ? [] : await reader.sigmets(newest),
      alerts: newest === null ? [] : await reader.alerts(newest),
      routes: await reader.routes(),
      roads: await reader.roads(),
    };
  });
}

function newestOf({ totals }: Snapshot): number | null {
  return totals.rows > 0 ? totals.span.to - 1 : null;
}

/** The stretch of time that ends with an instant. */
function upTo(time: number, length: number): Range {
  return widen(instant(time), length - 1, 0);
}

interface Coverage {
  indicator: string;
  as_of: Date;
  flights_in_progress: number;
  flights_left_out: number;
}

class Reader {
  constructor(
    private readonly context: Context,
    private readonly workspace: Workspace,
  ) {}

  async aircraft(at: number): Promise<Aircraft[]> {
    const range = upTo(at, TRAIL_SPAN);
    const { totals } = await this.#mount(dashboard);
    await this.#mount(flightFeatures, range);
    const positions = Math.max(1, Math.min(MOST_POSITIONS_EACH, Math.floor(TRAIL_POSITIONS / totals.rows)));
    const parameters = { ...rangeParameters(range), step_ms: Math.ceil(TRAIL_SPAN / positions) };
    await this.workspace.view("trails", projectSql(this.context, "dashboard/trails", parameters));
    return this.#rows("aircraft");
  }

  async weather(at: number): Promise<WeatherPoint[]> {
    await this.#mount(weather, upTo(at, this.context.settings.weather.max_age_minutes * MINUTE));
    await mountView(this.context, this.workspace, airports);
    return this.#rows("weather");
  }

  async sigmets(at: number): Promise<Sigmet[]> {
    await this.#mount(sigmets, instant(at));
    await this.workspace.view("sigmet_areas", projectSql(this.context, "enriched/steps/sigmet_areas"));
    return this.#rows("sigmets", { at_ms: at });
  }

  async alerts(at: number): Promise<Alert[]> {
    await this.#mount(dashboard);
    await this.#mount(alerts, upTo(at, ALERT_SEARCH));
    return this.#rows("alerts", { recent_from: new Date(at - ENDED_ALERTS_STAY) });
  }

  async routes(): Promise<Routes | null> {
    if ((await this.#mount(flightsInProgress)).totals.rows === 0) return null;
    await defineViews(this.context, this.workspace, [indicatorCoverage]);
    const coverage = await this.workspace.rows<Coverage>(`from ${indicatorCoverage.name}`);
    const routes: Routes = {
      at: Number(coverage[0]?.as_of),
      flights: coverage[0]?.flights_in_progress ?? 0,
      indicators: [],
    };
    for (const { table, key, title, lacking, answer, order } of INDICATORS) {
      await this.#mount(table);
      const rows = await this.workspace.rows<Indicator["rows"][number]>(
        `select ${typedColumns(answer)} from ${table.name} order by ${order}`,
      );
      const leftOut = coverage.find(({ indicator }) => indicator === key)?.flights_left_out ?? 0;
      routes.indicators.push({ key, title, rows, leftOut, lacking });
    }
    return routes;
  }

  async roads(): Promise<RoadSensor[]> {
    const newest = newestOf(await this.context.lake.snapshot(roadCongestion));
    if (newest === null) return [];
    await this.#mount(roadCongestion, upTo(newest, HOUR));
    return this.#rows("roads");
  }

  async #mount(table: TableSpec, range?: Range): Promise<Snapshot> {
    const snapshot = await this.context.lake.snapshot(table);
    await this.workspace.mount(snapshot, range);
    return snapshot;
  }

  #rows<Row>(name: string, parameters?: SqlParameters): Promise<Row[]> {
    return this.workspace.rows(projectSql(this.context, `dashboard/${name}`, parameters));
  }
}
