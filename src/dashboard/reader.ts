import { isIncremental, reachOf } from "../engine/catalogue/declare.ts";
import type { DerivedTable, Input, View } from "../engine/catalogue/relations.ts";
import { projectSql } from "../engine/context.ts";
import { jobOn, prepareQuery } from "../engine/derive/job.ts";
import { defineViews, mountView } from "../engine/views.ts";
import type { Context } from "../jobs/context.ts";
import type { Snapshot } from "../lake/delta/snapshot.ts";
import { literal, type SqlParameters } from "../lake/duckdb/sql-text.ts";
import type { Workspace } from "../lake/duckdb/workspace.ts";
import { ALL_TIME, instant, intersect, type Range, widen } from "../lake/range.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { airports, events } from "../subjects/catalogue.ts";

/** Runs the queries of sql/dashboard/ over the ranges of tables that have been mounted. */
export class Reader {
  constructor(
    readonly context: Context,
    readonly workspace: Workspace,
  ) {}

  async mount(table: TableSpec, range?: Range): Promise<Snapshot> {
    const snapshot = await this.context.lake.snapshot(table);
    await this.workspace.mount(snapshot, range);
    return snapshot;
  }

  /** Keeps a query's result under its file's name, or another. */
  keep(name: string, parameters?: SqlParameters, as = name): Promise<void> {
    return this.workspace.table(as, projectSql(this.context, `dashboard/${name}`, parameters));
  }

  /** Keeps one of the lake's own intermediate results, of sql/enriched/steps/. */
  step(name: string, parameters?: SqlParameters): Promise<void> {
    return this.workspace.table(name, projectSql(this.context, `enriched/steps/${name}`, parameters));
  }

  /** Mounts what a table's rows of a range rest on, as if the lake ended with the range, and gives the table's own query. */
  async queryOf(table: DerivedTable, range: Range): Promise<string> {
    const slices = await Promise.all(
      table.inputs.map(async (input) => ({
        table: await this.context.lake.snapshot(input.table),
        range: pastReachOf(input, range),
      })),
    );
    return prepareQuery(this.context, jobOn(this.context, this.workspace, table, range), table, slices);
  }

  /** Defines a view for a range, as if the lake ended with the range. */
  async define(view: View, range: Range): Promise<void> {
    for (const input of view.inputs) await this.mount(input.table, pastReachOf(input, range));
    await defineViews(this.context, this.workspace, [view]);
  }

  /** Cuts short the mounted events that go on after a time. */
  endEventsAt(time: number): Promise<void> {
    const end = `least(end_time, ${literal(new Date(time))})`;
    return this.narrow(events, `select * replace (${end} as end_time) from ${events.name}`);
  }

  /** Puts a query over a mounted table in that table's place, until it is mounted again. */
  async narrow({ name }: TableSpec, query: string): Promise<void> {
    await this.workspace.table(`${name}_narrowed`, query);
    await this.workspace.view(name, `from ${name}_narrowed`);
  }

  /** The earliest value of a time column, or `atLatest` if none is earlier. */
  earliest(column: string, source: string, atLatest: number): Promise<number> {
    return this.workspace.number(`select least(epoch_ms(min(${column})), ${atLatest}) from ${source}`);
  }

  rows<Row>(name: string, parameters?: SqlParameters): Promise<Row[]> {
    return this.workspace.rows(projectSql(this.context, `dashboard/${name}`, parameters));
  }
}

function pastReachOf(input: Input, range: Range): Range {
  return intersect(reachOf(input, range), isIncremental(input.table) ? until(range.to - 1) : ALL_TIME);
}

export function withReader<Result>(
  context: Context,
  work: (reader: Reader) => Promise<Result>,
): Promise<Result> {
  return context.lake.withWorkspace(async (workspace) => {
    const reader = new Reader(context, workspace);
    await mountView(context, workspace, airports);
    // The view merges several lists, which each moment would do again.
    await workspace.table("listed_airports", `from ${airports.name}`);
    await workspace.view(airports.name, "from listed_airports");
    await reader.keep("known_airports");
    return work(reader);
  });
}

export function newestOf({ totals }: Snapshot): number | null {
  return totals.rows > 0 ? totals.span.to - 1 : null;
}

/** All time up to an instant, and that too. */
export function until(time: number): Range {
  return { from: ALL_TIME.from, to: time + 1 };
}

/** The stretch of time that ends with an instant. */
export function upTo(time: number, length: number): Range {
  return widen(instant(time), length - 1, 0);
}
