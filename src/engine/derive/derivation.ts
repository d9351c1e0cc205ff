import { isDeclared, keepsFiles, type Properties } from "../../lake/delta/metadata.ts";
import { ALL_TIME, align, clip, coalesce, hull, isEmpty, type Range, subtract } from "../../lake/range.ts";
import { Transaction } from "../../lake/transaction.ts";
import { floorTo, HOUR, isoTime } from "../../time.ts";
import { isIncremental } from "../catalogue/declare.ts";
import { DefinitionError } from "../catalogue/header.ts";
import { type DerivedTable, isCustom } from "../catalogue/relations.ts";
import { startOfLastChunk } from "../chunks.ts";
import type { Context } from "../context.ts";
import {
  cursorOn,
  expiredPast,
  hasReadAnything,
  isBehind,
  marksOf,
  restoredMark,
  rowChanges,
} from "../cursor.ts";
import { provenanceOf, recomputable } from "../provenance/history.ts";
import { Provenance } from "../provenance/provenance.ts";
import type { Counts } from "../report.ts";
import { Computation } from "./computation.ts";
import { frozenBefore, staleRanges } from "./ranges.ts";

export interface DeriveOptions {
  /** Ranges to compute whether or not their input has changed. */
  redo: readonly Range[];
  /** A table that is being filled does about one chunk of that, newest first, and leaves the rest to later runs. */
  isBounded: boolean;
  skipsReview: boolean;
  compute(computation: Computation, ranges: readonly Range[]): Promise<void>;
}

/** One attempt to bring a derived table up to date. It gives nothing if there is nothing to do. */
export async function derive(
  context: Context,
  table: DerivedTable,
  options: DeriveOptions,
): Promise<Counts | "conflict" | undefined> {
  const { lake } = context;
  const transaction = await Transaction.begin(lake.table(table));
  const { base } = transaction;
  const inputs = await Promise.all(
    table.inputs.map(async (input) => ({ ...input, ...(await cursorOn(lake, base, input.table)) })),
  );
  const redo = isCustom(table) || inputs.some(({ input }) => input.lastChange() >= 0) ? options.redo : [];
  const hasNews = redo.length > 0 || inputs.some(isBehind);
  const fillsItself = isCustom(table) || (Provenance.recordedIn(base)?.pending.length ?? 0) > 0;
  if (!hasNews && !fillsItself) return undefined;

  let provenance = await provenanceOf(context, table, base);
  const computation = new Computation(context, table, transaction, inputs, provenance.definition.model);
  if (base.state.metaData && !keepsFiles(base.state.metaData, table)) {
    await startAfresh(computation);
    provenance = Provenance.unfilled(provenance.definition);
  }
  const mendable = await recomputable(context, table, base);
  const owed = [...provenance.pending, ...(isCustom(table) ? clip(provenance.outdated, mendable) : [])];
  if (
    !hasNews &&
    owed.length === 0 &&
    isDeclared(base.state.metaData, table, propertiesOf(table, provenance))
  )
    return undefined;

  const bounded = async (ranges: Range[]): Promise<Range[]> =>
    options.isBounded && fillsItself ? newestChunkOf(computation, ranges) : ranges;
  const stale = await staleRanges(table, inputs);
  // New data and history each get their share, so that neither can starve the other.
  const fresh = [...redo, ...(await bounded(stale))];
  const ranges = [...fresh, ...(await bounded(coalesce(owed).flatMap((range) => subtract(range, fresh))))];
  await options.compute(computation, ranges).catch(async (error) => {
    await transaction.abandon();
    throw error;
  });

  const filled = ranges.map((range) => (isIncremental(table) ? align(range, table.grain) : ALL_TIME));
  const hasAllInput = inputs.every(({ input }) => isEmpty(expiredPast(input)));
  const sound = { from: computation.frozenBefore, to: ALL_TIME.to };
  // A table's first computation has nothing to follow.
  const stuck = hasReadAnything(base) ? clip(stale, { from: ALL_TIME.from, to: sound.from }) : [];
  const outcome = await transaction.commit({
    operation: "WRITE",
    marks: {
      ...marksOf(inputs),
      ...forgottenBy(computation, ranges),
      ...(hasAllInput && restoredMark(base, redo)),
    },
    properties: propertiesOf(
      table,
      provenance.after({ computed: clip(filled, sound), filled, postponed: stale, stuck }),
    ),
    changes: rowChanges(computation.changed),
  });
  if (outcome === "conflict") return outcome;
  if (!computation.isDistributed && !options.skipsReview) await computation.review();
  return { read: Math.round(computation.counts.read), written: computation.counts.written };
}

/** The mark of how much of a whole table's input had expired when it was last computed. */
const FORGOT_BEFORE = "skysafe.forgot_before";

/** A user's table without a time is computed from what is left of its input. It says so whenever more has expired. */
function forgottenBy(
  { context, table, transaction, inputs }: Computation,
  ranges: readonly Range[],
): Record<string, number> {
  if (!isCustom(table) || isIncremental(table) || ranges.length === 0) return {};
  const { to } = hull(inputs.map(({ input }) => expiredPast(input)));
  if (to <= (transaction.base.mark(FORGOT_BEFORE) ?? ALL_TIME.from)) return {};
  context.log.warn(
    `${table.name} no longer counts what lies before ${isoTime(to)}: it is computed whole, and retention has removed that input. ` +
      'To keep such rows, give it a "time:" line.',
  );
  return { [FORGOT_BEFORE]: to };
}

/** A custom table's file is not in the lake, so the table keeps a copy. */
function propertiesOf(table: DerivedTable, provenance: Provenance): Properties {
  return { ...provenance.properties, ...(isCustom(table) && { "skysafe.sql": table.sql.text }) };
}

/** Files with other columns, or another time, cannot stay. They go in the same commit that brings the first new rows. */
async function startAfresh({ table, transaction, inputs, changed }: Computation): Promise<void> {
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
  changed.push(ALL_TIME);
}

async function newestChunkOf(computation: Computation, ranges: Range[]): Promise<Range[]> {
  const { table } = computation;
  if (!isIncremental(table)) return ranges;
  const from = startOfLastChunk(await computation.spans(ranges), computation.chunkRules);
  if (from === undefined) return ranges;
  return clip(ranges, { from: table.readsOwnHour ? floorTo(from, HOUR) : from, to: ALL_TIME.to });
}
