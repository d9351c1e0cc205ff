import type { Commit } from "../lake/delta/delta-table.ts";
import type { Snapshot } from "../lake/delta/snapshot.ts";
import { ROWS } from "../lake/delta/snapshot.ts";
import type { Lake } from "../lake/lake.ts";
import { ALL_TIME, coalesce, contains, isEmpty, type Range } from "../lake/range.ts";
import type { TableSpec } from "../lake/table-spec.ts";

/** A table's place in one of its inputs. It is a mark of the table, so it moves in the same commit as the rows. */
export interface Cursor {
  input: Snapshot;
  mark: string;
  /** The input's last change that the table has taken in, or -1. */
  read: number;
  /** The input's last change. */
  latest: number;
}

export async function cursorOn(lake: Lake, reader: Snapshot, spec: TableSpec, topic = ROWS): Promise<Cursor> {
  const mark = `skysafe.read.${spec.name}.${topic}`;
  const read = reader.mark(mark) ?? -1;
  // Another process has read further than this one has looked. Older input must never replace its work.
  if (read > (await lake.snapshot(spec)).lastChange(topic)) lake.table(spec).forget();
  const input = await lake.snapshot(spec);
  return { input, mark, read, latest: input.lastChange(topic) };
}

export function isBehind({ read, latest }: Cursor): boolean {
  return read !== latest;
}

export function marksOf(cursors: readonly Cursor[]): Record<string, number> {
  return Object.fromEntries(cursors.filter(isBehind).map(({ mark, latest }) => [mark, latest]));
}

/** What a commit tells the cursors that follow its table. */
export function rowChanges(ranges: readonly Range[]): Commit["changes"] {
  return ranges.length > 0 ? { [ROWS]: { ranges: coalesce(ranges) } } : undefined;
}

/** The mark of the time before which retention has removed a table's rows. */
export const EXPIRED_BEFORE = "skysafe.expired_before";

/** The times from which retention has removed rows of a table; empty if it has removed none. */
export function expiredPast(table: Snapshot): Range {
  return { from: ALL_TIME.from, to: table.mark(EXPIRED_BEFORE) ?? ALL_TIME.from };
}

/** The mark that says the expired rows are back, if the recomputed ranges cover them all. */
export function restoredMark(table: Snapshot, recomputed: readonly Range[]): Record<string, number> {
  const past = expiredPast(table);
  const isBack = !isEmpty(past) && recomputed.some((range) => contains(range, past));
  return isBack ? { [EXPIRED_BEFORE]: ALL_TIME.from } : {};
}
