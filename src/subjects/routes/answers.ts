import { projectSql } from "../../engine/context.ts";
import { jobOn, prepareQuery, reachOf } from "../../engine/derive/job.ts";
import { defineViews } from "../../engine/views.ts";
import { typedColumns } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { instant } from "../../lake/range.ts";
import { flightsInProgress, INDICATORS, indicatorCoverage } from "../catalogue.ts";
import type { Context } from "../settings.ts";
import type { Indicator } from "./indicators.ts";
import { routes } from "./tables.ts";

export interface Answer {
  indicator: Indicator;
  /** The indicator's `answer` columns, in reading order. Empty when no flight has what it needs. */
  rows: Record<string, string | number | Date | null>[];
  flightsLeftOut: number;
}

export interface Answers {
  asOf: number;
  flightsInProgress: number;
  answers: Answer[];
}

export interface IndicatorOptions {
  /** By default, the newest sighting. */
  at?: number | undefined;
  indicators?: readonly Indicator[] | undefined;
}

/**
 * Computes indicators from the formatted layer, with the SQL of the stored tables, and writes nothing.
 * Undefined if the lake has no sightings.
 */
export async function computeIndicators(
  context: Context,
  { at, indicators = INDICATORS }: IndicatorOptions = {},
): Promise<Answers | undefined> {
  const { totals } = await context.lake.snapshot(routes);
  if (totals.rows === 0) return undefined;
  const asOf = at ?? totals.span.to - 1;
  return context.lake.withWorkspace(async (workspace) => {
    await findFlights(context, workspace, asOf);
    await defineViews(context, workspace, [indicatorCoverage]);
    const coverage = await workspace.rows<{ indicator: string; flights_left_out: number }>(
      `from ${indicatorCoverage.name}`,
    );
    const answers: Answer[] = [];
    for (const indicator of indicators) {
      const { table, key, answer, order } = indicator;
      answers.push({
        indicator,
        rows: await workspace.rows(
          `select ${typedColumns(answer)} from (${projectSql(context, table.name)}) order by ${order}`,
        ),
        flightsLeftOut: Number(coverage.find((row) => row.indicator === key)?.flights_left_out),
      });
    }
    const inProgress = await workspace.number(`select count(*) from ${flightsInProgress.name}`);
    return { asOf, flightsInProgress: inProgress, answers };
  });
}

async function findFlights(context: Context, workspace: Workspace, asOf: number): Promise<void> {
  const range = instant(asOf);
  const slices = await Promise.all(
    flightsInProgress.inputs.map(async (input) => ({
      table: await context.lake.snapshot(input.table),
      range: reachOf(input, range),
    })),
  );
  const job = jobOn(context, workspace, flightsInProgress, range);
  const query = await prepareQuery(context, job, flightsInProgress, slices);
  await workspace.table(
    flightsInProgress.name,
    `select ${typedColumns(flightsInProgress.columns)} from (${query})`,
  );
}
