import type { Snapshot } from "../lake/delta/snapshot.ts";
import { ROWS } from "../lake/delta/snapshot.ts";
import type { Lake } from "../lake/lake.ts";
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

/** The mark of the time before which retention has removed a table's rows. */
export const EXPIRED_BEFORE = "skysafe.expired_before";
