import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { ALL_TIME, clip, hull, isEmpty, type Range } from "../../lake/range.ts";
import { ceilTo, isoTime, MINUTE } from "../../time.ts";
import { computedTable } from "../catalogue/catalogue.ts";
import { isIncremental } from "../catalogue/declare.ts";
import { type ComputedTable, isCustom, isDerived } from "../catalogue/relations.ts";
import type { Context } from "../context.ts";
import { hasReadAnything, isDormant } from "../cursor.ts";
import { drivingInputs, inputSpans, inputsOf } from "../derive/ranges.ts";
import { expiredPast, frozenBefore, rawExpiredBefore } from "../expiry.ts";
import { type Grained, wholeGrains } from "../grain.ts";
import { rawFiles } from "../raw/raw-files.ts";
import { definitionOf, differences } from "./definition.ts";
import { Provenance } from "./provenance.ts";

// A table's provenance as it stands today, whether or not a commit has recorded that yet.

/** Rows that the present definition, settings and model did not compute. */
export interface Outdated extends Range {
  table: string;
  /** Why, for people. */
  cause: string;
  /** Runs compute them unasked. Otherwise that takes a rebuild. */
  isAutomatic: boolean;
  /** Mending them takes input that retention has removed. */
  isStuck: boolean;
}

const STUCK =
  "its input changed after retention had removed the rest of that input. A rebuild mends that if no raw file of those times has expired";

export async function provenanceOf(
  context: Context,
  table: ComputedTable,
  snapshot: Snapshot,
): Promise<Provenance> {
  const definition = await definitionOf(context, table);
  const recorded = Provenance.recordedIn(snapshot);
  if (recorded) {
    const isSame = differences(recorded.definition, definition).length === 0;
    return isSame ? recorded : recorded.under(definition, await extentOf(context, table, snapshot));
  }
  if (isCustom(table)) return Provenance.unfilled(definition);
  // Format 1 recorded nothing. Its SQL is known, and its settings and model are taken to be the present ones.
  const format1 = new Provenance({ ...definition, sql: context.catalogue.format1[table.name] ?? "unknown" });
  return format1.under(definition, await extentOf(context, table, snapshot));
}

/** The times of a table that can be computed again: retention has removed neither its rows nor their input. */
export async function recomputable(
  { lake }: Context,
  table: ComputedTable,
  snapshot: Snapshot,
): Promise<Range> {
  if (!isIncremental(table)) return ALL_TIME;
  const inputsFrom = isDerived(table)
    ? frozenBefore(table, await inputsOf(lake, table))
    : ceilTo(rawExpiredBefore(await lake.snapshot(rawFiles), table.shape.name), MINUTE);
  return { from: Math.max(inputsFrom, expiredPast(snapshot).to), to: ALL_TIME.to };
}

/** What is out of date in the whole lake. */
export async function allOutdated(context: Context): Promise<Outdated[]> {
  const { lake, catalogue } = context;
  if ((await lake.snapshot(rawFiles)).version < 0) return [];
  const tables = catalogue.tables.flatMap(({ name }) => computedTable(catalogue, name) ?? []);
  return (await Promise.all(tables.map((table) => outdatedIn(context, table)))).flat();
}

/** What is out of date in a table and can be mended, narrowed to the times that have data. */
export async function outdatedIn(context: Context, table: ComputedTable): Promise<Outdated[]> {
  if (await isDormant(context.lake, table)) return [];
  const snapshot = await context.lake.snapshot(table);
  const { definition: present, periods } = await provenanceOf(context, table, snapshot);
  const mendable = await recomputable(context, table, snapshot);
  // A late file can put rows among those that have expired.
  const { span, rows } = snapshot.totals;
  const kept = {
    from: Math.min(expiredPast(snapshot).to, rows > 0 ? span.from : ALL_TIME.to),
    to: ALL_TIME.to,
  };
  const found: Outdated[] = [];
  for (const { ranges, definition, isStuck = false } of periods) {
    const parts = clip(ranges, definition ? mendable : kept);
    const data = hull(
      isStuck && !isDerived(table)
        ? parts
        : await Promise.all(parts.map((part) => dataIn(context, table, snapshot, part))),
    );
    const cause = definition
      ? differences(definition, present).join("; ")
      : isStuck
        ? STUCK
        : "it has yet to be computed";
    const isAutomatic = !isStuck && (!definition || isCustom(table));
    if (!isEmpty(data)) found.push({ table: table.name, ...data, cause, isStuck, isAutomatic });
  }
  return found;
}

/** A sentence on those rows, for people. */
export function describeOutdated(outdated: Outdated): string {
  const { table, from, to, cause } = outdated;
  const times = isWhole(outdated) ? "" : ` from ${isoTime(from)} to ${isoTime(to)}`;
  return `${table} is out of date${times}: ${cause}.`;
}

/** The command that brings those rows up to date. */
export function remedyFor(outdated: Outdated): string {
  const { table, from, to, isAutomatic } = outdated;
  if (outdated.isStuck) return "skysafe rebuild";
  if (isAutomatic) return "skysafe run --offline";
  return `skysafe rebuild ${table}${isWhole(outdated) ? "" : ` --from ${isoTime(from)} --to ${isoTime(to)}`}`;
}

/** Covers all that a table has computed: where its input gave no rows, another definition may give some. */
async function extentOf({ lake }: Context, table: ComputedTable, snapshot: Snapshot): Promise<Range> {
  if (isCustom(table)) return ALL_TIME;
  if (!hasReadAnything(snapshot)) return hull([]);
  if (!isIncremental(table)) return ALL_TIME;
  const inputs = isDerived(table) ? drivingInputs(table, table.inputs) : [];
  const spans = await Promise.all(
    inputs.map(async (input) => (await lake.snapshot(input.table)).totals.span),
  );
  return wholeGrains(hull([snapshot.totals.span, ...spans]), grainOf(table));
}

async function dataIn(
  { lake }: Context,
  table: ComputedTable,
  snapshot: Snapshot,
  range: Range,
): Promise<Range> {
  if (!isIncremental(table)) return ALL_TIME;
  const input = isDerived(table) ? await inputSpans(table, await inputsOf(lake, table), range) : [];
  return wholeGrains(hull([...input, ...clip(await snapshot.files(range), range)]), grainOf(table));
}

export function isWhole({ from, to }: Range): boolean {
  return from <= ALL_TIME.from || to >= ALL_TIME.to;
}

function grainOf(table: ComputedTable): Grained {
  return isDerived(table) ? table : { grain: MINUTE };
}
