import { isDeclared } from "../lake/delta/metadata.ts";
import type { Snapshot } from "../lake/delta/snapshot.ts";
import { untilCommitted } from "../lake/retry.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { computedTable } from "./catalogue/catalogue.ts";
import { isIncremental } from "./catalogue/declare.ts";
import { builtWith, type ComputedTable, isDerived, layerOf } from "./catalogue/relations.ts";
import type { Context } from "./context.ts";
import { type Cursor, cursorOn, hasReadAnything, isBehind, marksOf } from "./cursor.ts";
import { hasExpired } from "./expiry.ts";
import { definitionOf } from "./provenance/definition.ts";
import { provenanceOf } from "./provenance/history.ts";
import { Provenance } from "./provenance/provenance.ts";

/**
 * Makes a built-in table's log declare what this release writes: it creates the table, so that other engines find
 * it from the first run; or adds new columns and inputs, and the provenance that format 1 lacked. That is one commit, and
 * touches no row.
 */
export function migrateTable(context: Context, spec: TableSpec): Promise<unknown> {
  const table = context.lake.table(spec);
  return untilCommitted(spec.name, async () => {
    const snapshot = await table.snapshot();
    const computed = computedTable(context.catalogue, spec.name);
    if (snapshot.version < 0 && (await hasLostItsLog(context, spec))) {
      // Another process may have started the table just now.
      if ((await context.lake.latest(spec)).version >= 0) return "conflict";
      throw table.log.damaged(
        "it is gone, though the table has files, and retention may have removed their input",
      );
    }
    const lacksProvenance = computed && !Provenance.recordedIn(snapshot);
    const marks = computed ? marksOf(await gainedInputs(context, computed, snapshot)) : {};
    if (!lacksProvenance && isDeclared(snapshot.state.metaData, spec) && Object.keys(marks).length === 0)
      return undefined;
    let provenance = lacksProvenance ? await provenanceOf(context, computed, snapshot) : undefined;
    const isNew = snapshot.version < 0;
    if (computed && provenance && isNew && (await joinsOlderTables(context, computed)))
      provenance = Provenance.unfilled(provenance.definition);
    const operation = isNew ? "CREATE TABLE" : "SET TBLPROPERTIES";
    return table.commit(snapshot, { operation, marks, properties: provenance?.properties ?? {} });
  });
}

/**
 * The inputs that a release's new definition of a table reads, and the earlier one did not. The table follows them
 * from here on: its history is out of date in any case, and is computed again only when the user asks.
 */
async function gainedInputs(context: Context, table: ComputedTable, snapshot: Snapshot): Promise<Cursor[]> {
  const recorded = Provenance.recordedIn(snapshot);
  if (!recorded || !isDerived(table) || !isIncremental(table) || !hasReadAnything(snapshot)) return [];
  const cursors = await Promise.all(
    table.inputs.map((input) => cursorOn(context.lake, snapshot, input.table, input.topic)),
  );
  const unread = cursors.filter((cursor) => cursor.read < 0 && isBehind(cursor));
  return unread.length > 0 && recorded.definition.sql !== (await definitionOf(context, table)).sql
    ? unread
    : [];
}

/** A table that a release adds to a lake at work has a history to fill, which must not hold up the polling. */
async function joinsOlderTables({ lake, catalogue }: Context, table: ComputedTable): Promise<boolean> {
  if (!isDerived(table)) return false;
  const siblings = catalogue.derived.filter((each) => layerOf(each) === builtWith(table));
  return (await Promise.all(siblings.map((each) => lake.snapshot(each)))).some(hasReadAnything);
}

/** Starting such a table again would make its files garbage, and they may be the only copy of their rows. */
async function hasLostItsLog({ lake, catalogue }: Context, spec: TableSpec): Promise<boolean> {
  const others = await Promise.all(
    catalogue.tables.map((table) => lake.snapshot(table).catch(() => undefined)),
  );
  if (!others.some((snapshot) => snapshot && hasExpired(snapshot))) return false;
  for await (const { key } of lake.store.list(`${spec.path}/`)) if (key.endsWith(".parquet")) return true;
  return false;
}
