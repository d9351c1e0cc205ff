import { projectSql } from "../../engine/context.ts";
import { jobOn, prepareQuery, slicesOf } from "../../engine/derive/job.ts";
import { inputsOf } from "../../engine/derive/ranges.ts";
import { newestTrueTime } from "../../engine/present.ts";
import { defineViews } from "../../engine/views.ts";
import { typedColumns } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { instant, type Range } from "../../lake/range.ts";
import { count } from "../../log.ts";
import { flightsInProgress, INDICATORS, indicatorCoverage } from "../catalogue.ts";
import type { Context } from "../settings.ts";
import type { Indicator } from "./indicators.ts";
import { SOURCE_TABLES, type Source, sourceOf } from "./source.ts";

const STANDING_DATA = '"skysafe ingest standing-data <archive>"';

/** By the reasons of sql/usage/indicator_omissions.sql. */
const REMEDIES = new Map([
  ["no standing data", `${STANDING_DATA} brings routes, as does the setting standing_data.enabled.`],
  ["an airline without a country", `${STANDING_DATA} brings the countries of addresses.`],
  ["no aircraft type", 'These positions give no types. "skysafe ingest aircraft <database>" brings them.'],
  ["take-off not seen", "It needs positions that follow a flight from its take-off."],
]);

export interface Answer {
  indicator: Indicator;
  title: string;
  /** The indicator's `answer` columns, in reading order. Empty when no flight has what it needs. */
  rows: Record<string, string | number | Date | null>[];
  flightsLeftOut: number;
  /** Why, the commonest reason first. */
  reasons: { reason: string; flights: number }[];
}

export interface Answers {
  source: Source;
  /** The times of the source's observations in the lake. */
  span: Range;
  asOf: number;
  flightsInProgress: number;
  answers: Answer[];
}

export interface IndicatorOptions {
  /** By default, the newest sighting or position. */
  at?: number | undefined;
  indicators?: readonly Indicator[] | undefined;
}

/**
 * Computes indicators with the SQL of the stored tables, and writes nothing.
 * Undefined if the lake has nothing to find flights in.
 */
export async function computeIndicators(
  given: Context,
  { at, indicators = INDICATORS }: IndicatorOptions = {},
): Promise<Answers | undefined> {
  const { lake, settings } = given;
  const tables = await Promise.all(Object.values(SOURCE_TABLES).map((table) => lake.snapshot(table)));
  const source = sourceOf(settings, tables);
  const observations = await lake.snapshot(SOURCE_TABLES[source]);
  const { rows, span } = observations.totals;
  if (rows === 0) return undefined;
  const asOf = at ?? (await newestTrueTime(lake, observations));
  // The whole lake decides the source, and not what it holds for that time.
  const context = { ...given, settings: { ...settings, routes: { ...settings.routes, source } } };
  return lake.withWorkspace(async (workspace) => {
    await findFlights(context, workspace, asOf);
    await defineViews(context, workspace, [indicatorCoverage]);
    const omissions = await workspace.rows<{ indicator: string; reason: string; flights: number }>(
      "from usage.indicator_omissions order by flights desc, reason",
    );
    const answers: Answer[] = [];
    for (const indicator of indicators) {
      const { table, key, answer, order } = indicator;
      const reasons = omissions
        .filter((row) => row.indicator === key)
        .map(({ reason, flights }) => ({ reason, flights: Number(flights) }));
      answers.push({
        indicator,
        title: (source === "positions" && indicator.titleFromPositions) || indicator.title,
        rows: await workspace.rows(
          `select ${typedColumns(answer)} from (${projectSql(context, table.name)}) order by ${order}`,
        ),
        flightsLeftOut: reasons.reduce((sum, { flights }) => sum + flights, 0),
        reasons,
      });
    }
    const inProgress = await workspace.number(`select count(*) from ${flightsInProgress.name}`);
    return { source, span, asOf, flightsInProgress: inProgress, answers };
  });
}

/** The reasons in a line: "no airline", or "no listed route: 70; no aircraft type: 2". */
export function describeReasons({ reasons }: Answer): string {
  return reasons
    .map(({ reason, flights }) => (reasons.length > 1 ? `${reason}: ${count(flights)}` : reason))
    .join("; ");
}

/** For an indicator without an answer: what would bring one. */
export function remedyFor({ rows, reasons }: Answer, source: Source): string | undefined {
  if (rows.length > 0 || source !== "positions") return undefined;
  return reasons.map(({ reason }) => REMEDIES.get(reason)).find(Boolean);
}

async function findFlights(context: Context, workspace: Workspace, asOf: number): Promise<void> {
  const range = instant(asOf);
  const slices = slicesOf(await inputsOf(context.lake, flightsInProgress), range);
  const job = jobOn(context, workspace, flightsInProgress, range);
  const query = await prepareQuery(context, job, flightsInProgress, slices);
  await workspace.table(flightsInProgress.name, query);
}
