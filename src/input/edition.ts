import type { ReadOptions } from "./reader.ts";

/**
 * The readers' rules as of one format version. A stored file is read by the edition that accepted it, for ever, so
 * whatever changes a file's layout, columns, units, records or times must ask `isSince`.
 */
export const EDITION = 3;

/** Whether a file is read by the rules that an edition brought. */
export function isSince({ edition = EDITION }: Pick<ReadOptions, "edition">, first: number): boolean {
  return edition >= first;
}

/** Makes something once for each edition, when it is first asked for. */
export function byEdition<T>(make: (edition: number) => T): (edition?: number) => T {
  const made: T[] = [];
  return (edition = EDITION) => {
    made[edition] ??= make(edition);
    return made[edition];
  };
}
