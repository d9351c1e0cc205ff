import { projectSql } from "../engine/context.ts";
import { mountView } from "../engine/views.ts";
import type { Context } from "../jobs/context.ts";
import type { Snapshot } from "../lake/delta/snapshot.ts";
import type { SqlParameters } from "../lake/duckdb/sql-text.ts";
import type { Workspace } from "../lake/duckdb/workspace.ts";
import { instant, type Range, widen } from "../lake/range.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { airports } from "../subjects/catalogue.ts";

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

  rows<Row>(name: string, parameters?: SqlParameters): Promise<Row[]> {
    return this.workspace.rows(projectSql(this.context, `dashboard/${name}`, parameters));
  }
}

export function withReader<Result>(
  context: Context,
  work: (reader: Reader) => Promise<Result>,
): Promise<Result> {
  return context.lake.withWorkspace(async (workspace) => {
    const reader = new Reader(context, workspace);
    await mountView(context, workspace, airports);
    await reader.keep("known_airports");
    return work(reader);
  });
}

export function newestOf({ totals }: Snapshot): number | null {
  return totals.rows > 0 ? totals.span.to - 1 : null;
}

/** The stretch of time that ends with an instant. */
export function upTo(time: number, length: number): Range {
  return widen(instant(time), length - 1, 0);
}
