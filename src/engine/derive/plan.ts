import { isDeclared, keepsFiles, type Properties } from "../../lake/delta/metadata.ts";
import { ALL_TIME, clip, coalesce, type Range, subtract } from "../../lake/range.ts";
import { Transaction } from "../../lake/transaction.ts";
import { floorTo, HOUR, isoTime } from "../../time.ts";
import { isIncremental } from "../catalogue/declare.ts";
import { DefinitionError } from "../catalogue/header.ts";
import { type DerivedTable, type Input, isCustom } from "../catalogue/relations.ts";
import { startOfLastChunk } from "../chunks.ts";
import type { Context } from "../context.ts";
import { type Cursor, cursorOn, isBehind, isDormant } from "../cursor.ts";
import { SQL_PROPERTY } from "../custom/copies.ts";
import { frozenBefore } from "../expiry.ts";
import { wholeGrains } from "../grain.ts";
import { provenanceOf, recomputable } from "../provenance/history.ts";
import { Provenance } from "../provenance/provenance.ts";
import { Computation } from "./computation.ts";
import { staleRanges } from "./ranges.ts";

/** What one attempt on a derived table is to compute, and from which versions of its inputs. */
export interface Plan {
  computation: Computation;
  inputs: (Input & Cursor)[];
  provenance: Provenance;
  /** The ranges to compute. */
  ranges: Range[];
  /** Of those, the ones that were asked for. */
  redo: readonly Range[];
  /** The ranges whose input has changed, whether or not they are computed now. */
  stale: Range[];
}

/**
 * The ranges that are `asked` for are computed whether or not their input has changed. A bounded run does about one
 * chunk of a backfill, newest first, and leaves the rest to later runs. It gives nothing if there is nothing to do.
 */
export async function planFor(
  context: Context,
  table: DerivedTable,
  asked: readonly Range[],
  options: { isBounded?: boolean },
): Promise<Plan | undefined> {
  const { lake } = context;
  if (await isDormant(lake, table)) return undefined;
  const transaction = await Transaction.begin(lake.table(table));
  const { base } = transaction;
  const inputs = await Promise.all(
    table.inputs.map(async (each) => ({ ...each, ...(await cursorOn(lake, base, each.table, each.topic)) })),
  );
  const redo = isCustom(table) || inputs.some(({ input }) => input.lastChange() >= 0) ? asked : [];
  const hasNews = redo.length > 0 || inputs.some(isBehind);
  const mayBackfill = isCustom(table) || (Provenance.recordedIn(base)?.pending.length ?? 0) > 0;
  if (!hasNews && !mayBackfill) return undefined;

  let provenance = await provenanceOf(context, table, base);
  const computation = new Computation(context, table, transaction, inputs, provenance.definition.model);
  if (base.state.metaData && !keepsFiles(base.state.metaData, table)) {
    await startAfresh(computation);
    provenance = Provenance.unfilled(provenance.definition);
  }
  const intact = await recomputable(context, table, base);
  const backfill = [...provenance.pending, ...(isCustom(table) ? clip(provenance.outdated, intact) : [])];
  const isIdle = !hasNews && backfill.length === 0;
  if (isIdle && isDeclared(base.state.metaData, table, propertiesOf(table, provenance))) return undefined;

  const bounded = async (ranges: Range[]): Promise<Range[]> =>
    options.isBounded && mayBackfill ? newestChunkOf(computation, ranges) : ranges;
  const { stale, revised } = await staleRanges(table, inputs);
  // New data and history each get their share, so that neither can starve the other.
  const fresh = [...redo, ...(await bounded(stale))];
  const history = await bounded(coalesce(backfill).flatMap((range) => subtract(range, fresh)));
  const grains = [...redo, ...revised, ...backfill].map((range) => wholeGrains(range, table));
  transaction.revised = isIncremental(table) ? grains : grains.map(() => ALL_TIME);
  return { computation, inputs, provenance, ranges: [...fresh, ...history], redo, stale };
}

/** A custom table's file is not in the lake, so the table keeps a copy. */
export function propertiesOf(table: DerivedTable, provenance: Provenance): Properties {
  return { ...provenance.properties, ...(isCustom(table) && { [SQL_PROPERTY]: table.sql.text }) };
}

/** Files with other columns, or another time, cannot stay. They go in the same commit that brings the first new rows. */
async function startAfresh({ table, transaction, inputs }: Computation): Promise<void> {
  const frozen = frozenBefore(table, inputs);
  const { span } = transaction.base.totals;
  if (span.from > ALL_TIME.from && span.from < frozen) {
    throw new DefinitionError(
      table.sql,
      undefined,
      `this edit changes the columns or the time of ${table.name}, so all its rows must be computed again; but ` +
        `retention has removed their input before ${isoTime(frozen)}. Undo the edit, and save it under another name.`,
    );
  }
  await transaction.truncate();
}

async function newestChunkOf(computation: Computation, ranges: Range[]): Promise<Range[]> {
  const { table } = computation;
  if (!isIncremental(table)) return ranges;
  const from = startOfLastChunk(await computation.spans(ranges), computation.chunkRules);
  if (from === undefined) return ranges;
  return clip(ranges, { from: table.readsOwnHour ? floorTo(from, HOUR) : from, to: ALL_TIME.to });
}
