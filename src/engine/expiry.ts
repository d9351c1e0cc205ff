import type { Snapshot } from "../lake/delta/snapshot.ts";
import { ALL_TIME, contains, isEmpty, type Range } from "../lake/range.ts";
import { ceilTo, HOUR } from "../time.ts";
import { type DerivedTable, layerOf } from "./catalogue/relations.ts";
import type { InputAt } from "./derive/ranges.ts";
import { ceilToGrain } from "./grain.ts";

// What retention has removed, and so what can never be computed again. A table records that in a mark: the time
// before which its rows have expired. `raw.files` and `formatted.rejected` also have one for each shape.

const MARK = "skysafe.expired_before";

function markOf(shape?: string): string {
  return shape === undefined ? MARK : `${MARK}.${shape}`;
}

/** The times from which retention has removed rows of a table; empty if it has removed none. */
export function expiredPast(table: Snapshot): Range {
  return { from: ALL_TIME.from, to: table.mark(MARK) ?? ALL_TIME.from };
}

export function hasExpired(table: Snapshot): boolean {
  return !isEmpty(expiredPast(table));
}

/** The time before which raw files of a shape may have expired. Format 1 kept one mark for all shapes. */
export function rawExpiredBefore(raw: Snapshot, shape: string): number {
  const hasFinerMarks = Object.keys(raw.state.marks).some((mark) => mark.startsWith(markOf("")));
  return raw.mark(hasFinerMarks ? markOf(shape) : MARK) ?? ALL_TIME.from;
}

/** The time before which retention has removed rejects of a shape: with all others, or with their raw files. */
export function rejectsExpiredBefore(rejects: Snapshot, shape: string): number {
  return Math.max(expiredPast(rejects).to, rejects.mark(markOf(shape)) ?? ALL_TIME.from);
}

/** The mark that says that a table's rows, or those of one shape, have expired before a time. */
export function expiryMark(time: number, shape?: string): Record<string, number> {
  return { [markOf(shape)]: time };
}

/** The mark that says the expired rows are back, if the recomputed ranges cover them all. */
export function restoredMark(table: Snapshot, recomputed: readonly Range[]): Record<string, number> {
  const isBack = hasExpired(table) && recomputed.some((range) => contains(range, expiredPast(table)));
  return isBack ? expiryMark(ALL_TIME.from) : {};
}

/** Rows before this time can never be computed again, as retention has removed input that they read. */
export function frozenBefore(table: DerivedTable, inputs: readonly InputAt[]): number {
  const horizons = inputs
    // A raw file stays listed when it expires.
    .filter(({ input }) => layerOf(input.spec) !== "raw" && hasExpired(input))
    .map(({ input, lookBack }) => ceilToGrain(ceilTo(expiredPast(input).to + lookBack, HOUR), table));
  return Math.max(ALL_TIME.from, ...horizons);
}
