import { type Context, projectSql } from "../../engine/context.ts";
import { defineViews } from "../../engine/views.ts";
import { rangeParameters, typedColumns } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { instant, widen } from "../../lake/range.ts";
import { INDICATORS, type Indicator, indicatorCoverage } from "./indicators.ts";
import { flightsInProgress, routes } from "./tables.ts";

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
      const { name, key, answer, order } = indicator;
      answers.push({
        indicator,
        rows: await workspace.rows(
          `select ${typedColumns(answer)} from (${projectSql(context, name)}) order by ${order}`,
        ),
        flightsLeftOut: Number(coverage.find((row) => row.indicator === key)?.flights_left_out),
      });
    }
    const inProgress = await workspace.number(`select count(*) from ${flightsInProgress.name}`);
    return { asOf, flightsInProgress: inProgress, answers };
  });
}

async function findFlights(context: Context, workspace: Workspace, asOf: number): Promise<void> {
  const { name, inputs, views = [], columns } = flightsInProgress;
  const range = instant(asOf);
  for (const { table, lookBack = 0 } of inputs)
    await workspace.show(await context.lake.snapshot(table), widen(range, lookBack, 0));
  await defineViews(context, workspace, views);
  const query = projectSql(context, name, rangeParameters(range));
  await workspace.table(name, `select ${typedColumns(columns)} from (${query})`);
}
