import { extentOf } from "../../lake/delta/actions.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { Lake } from "../../lake/lake.ts";
import { ALL_TIME, type Range, widen } from "../../lake/range.ts";
import { ceilTo, HOUR } from "../../time.ts";
import { isIncremental } from "../catalogue/declare.ts";
import type { DerivedTable, Input } from "../catalogue/relations.ts";
import { clipSpans, type Span } from "../chunks.ts";
import { type Cursor, isBehind, unreadChanges } from "../cursor.ts";

// How times in a derived table's inputs map to times in the table.

/** An input at the version that a computation reads. */
export type InputAt = Input & { input: Snapshot };

/** A table's inputs at their newest versions. */
export function inputsOf(lake: Lake, table: DerivedTable): Promise<InputAt[]> {
  return Promise.all(table.inputs.map(async (each) => ({ ...each, input: await lake.snapshot(each.table) })));
}

/** The ranges whose rows can depend on input that the table has not read. */
export async function staleRanges(
  table: DerivedTable,
  inputs: readonly (Input & Cursor)[],
): Promise<Range[]> {
  const stale = await Promise.all(
    inputs.filter(isBehind).map(async (each) => {
      const changes = inputs.some(({ read }) => read >= 0) ? await unreadChanges(each) : undefined;
      return (changes?.flatMap((change) => change.ranges) ?? [ALL_TIME]).map((range) => {
        const reached = widen(range, each.lookAhead, each.lookBack);
        return table.readsOwnHour ? { ...reached, to: ceilTo(reached.to, HOUR) } : reached;
      });
    }),
  );
  return stale.flat();
}

/** The inputs that can give rise to a row, each with how far from its own rows. */
export function drivingInputs<T extends Input>({ rowsFrom }: DerivedTable, inputs: readonly T[]): T[] {
  if (!rowsFrom) return inputs.filter(({ table }) => isIncremental(table));
  return inputs
    .filter(({ table }) => table === rowsFrom)
    .map((input) => ({ ...input, lookBack: 0, lookAhead: 0 }));
}

/** Where in a range the table can have rows, with about how many rows of input give them. */
export async function inputSpans(
  table: DerivedTable,
  inputs: readonly InputAt[],
  range: Range,
): Promise<Span[]> {
  const spans: Span[] = [];
  for (const { input, lookBack, lookAhead } of drivingInputs(table, inputs)) {
    for (const file of await input.files(widen(range, lookBack, lookAhead)))
      spans.push({ ...widen(extentOf(file), lookAhead, lookBack), rows: file.rows });
  }
  return clipSpans(spans, range);
}
