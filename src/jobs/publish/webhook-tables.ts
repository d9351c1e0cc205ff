import { backlog } from "../../engine/backlog.ts";
import { type DerivedTable, isDerived } from "../../engine/catalogue/relations.ts";
import { withCustomTables } from "../../engine/custom/index.ts";
import { rootOf } from "../../engine/derive/ranges.ts";
import { grainAt } from "../../engine/grain.ts";
import { isDeclared } from "../../lake/delta/metadata.ts";
import { ROWS } from "../../lake/delta/snapshot.ts";
import { identifier, literal, startsIn } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, clip, coalesce, type Range } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { flights } from "../../subjects/formatted.ts";
import { isoTime, MINUTE } from "../../time.ts";
import type { Context } from "../context.ts";
import { feedStates } from "../live/ingest-live.ts";
import { followTable } from "./follow.ts";
import type { Alert } from "./webhook-bodies.ts";
import type { Courier } from "./webhook-courier.ts";
import { recallOther } from "./webhook-memory.ts";
import { type Mailing, Outbox } from "./webhook-outbox.ts";

// The rows of users' tables that have `alert:`. A key that a table gains is news, unless it is history: dated before
// what the last publish had seen, and brought by an edit or a rebuild rather than by data.

export async function usersAlerts(courier: Courier): Promise<Mailing[]> {
  const context = await withCustomTables(courier.context);
  const mailings: Mailing[] = [];
  for (const table of context.catalogue.derived.filter(({ alert }) => alert)) {
    // Until a run has followed its file, the stored rows may have other columns.
    if (isDeclared((await context.lake.snapshot(table)).state.metaData, table))
      mailings.push(await mailingOf(context, courier, table));
  }
  return mailings;
}

async function mailingOf(context: Context, courier: Courier, table: DerivedTable): Promise<Mailing> {
  const present = await presentOf(context, table);
  const { memory, source } = await recallOther(context, table, present.beforeThisPoll);
  const outbox = new Outbox(courier, table, memory, source === "note");
  const snapshot = await context.lake.snapshot(table);
  const isOfPeriod = table.alert?.isOfPeriod;
  /** Where the rows begin that were still to come, or to close, when the data reached a time. */
  const openAfter = (time: number): number => (isOfPeriod ? grainAt(time, table).from : time + 1);

  const send = async (): Promise<void> => {
    // A period's rows are not whole while a table on the way to them is behind.
    const reached = (await isBehind(context, table))
      ? memory.forgotten_until
      : Math.max(present.time, memory.forgotten_until);
    const { caught_up: last } = memory;
    const changes = last && (await snapshot.changesSince(last.version, ROWS, last.id));
    const revised = coalesce(changes?.flatMap((change) => change.revised ?? []) ?? [ALL_TIME]);
    const past = { from: ALL_TIME.from, to: openAfter(memory.forgotten_until) };
    const deliver = async (workspace: Workspace, mayRepeat: boolean): Promise<void> => {
      if (!courier.priorities.some((priority) => priority === table.alert?.priority)) return;
      // Of a table that has never had a row, none can come again.
      const history = clip(mayRepeat && last?.version !== -1 ? [ALL_TIME] : revised, past);
      await outbox.postNew(await unsentAlerts(context, workspace, table, history));
    };
    const before = isOfPeriod ? openAfter(reached) : undefined;
    await followTable(context, table, outbox, deliver, {
      before,
      compared: table.keys[0]?.columns,
      isKey: true,
    });
    memory.forgotten_until = reached;
    memory.caught_up = { version: snapshot.lastChange(), id: snapshot.lastChangeId() };
  };
  return { outbox, send };
}

/** How far a table's data has come. An empty sky has no rows, so the time of the feed's newest reply counts too. */
async function presentOf(
  context: Context,
  table: DerivedTable,
): Promise<{ time: number; beforeThisPoll: number }> {
  const root = rootOf(table);
  const states = root === flights ? await feedStates(context) : [];
  const { rows, span } = (await context.lake.snapshot(root ?? table)).totals;
  const replies = states.flatMap(({ state }) => state.newestData ?? []);
  const time = Math.min(Math.max(rows > 0 ? span.to - 1 : ALL_TIME.from, ...replies), context.now());
  const justNow = states.flatMap(({ state: { newestData, newestSince = 0 } }) =>
    newestData !== undefined && context.now() - newestSince < MINUTE ? newestData - 1 : [],
  );
  return { time, beforeThisPoll: Math.min(time, ...justNow) };
}

async function isBehind(context: Context, table: TableSpec): Promise<boolean> {
  if ((await backlog(context, table)) > 0) return true;
  const inputs = isDerived(table) ? table.inputs : [];
  return (await Promise.all(inputs.map((input) => isBehind(context, input.table)))).includes(true);
}

async function unsentAlerts(
  { now }: Context,
  workspace: Workspace,
  table: DerivedTable,
  history: readonly Range[],
): Promise<Alert[]> {
  const kind = table.name.replace("custom.", "");
  const text = (name: string): string =>
    table.columns.some((column) => column.name.toLowerCase() === name) ? `${name}::varchar` : "null";
  const isHistory = history.map((range) => startsIn(table, range)).join(" or ") || "false";
  const rows = await workspace.rows<{ alert_id: string; alert_time: Date }>(`
    select
      ${literal(`${table.name}-`)} || md5(json_array(${table.keys[0]?.columns.map(identifier)})::varchar) as alert_id,
      ${table.time ? identifier(table.time) : literal(new Date(now()))} as alert_time,
      ${text("icao24")} as icao24,
      ${text("callsign")} as callsign,
      ${literal(kind)} as kind,
      coalesce(detail::varchar, ${literal(kind)}) as detail,
      ${literal(table.alert?.priority)} as priority,
      null as cause_id
    from unsent where not (${isHistory}) order by 2, 1`);
  return rows.map((row) => ({ ...row, alert_time: isoTime(row.alert_time.getTime()) }));
}
