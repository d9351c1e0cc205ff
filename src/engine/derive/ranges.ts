import { extentOf } from "../../lake/delta/actions.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { Lake } from "../../lake/lake.ts";
import { ALL_TIME, type Range, widen } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { ceilTo, HOUR } from "../../time.ts";
import { isIncremental } from "../catalogue/declare.ts";
import { type DerivedTable, type Input, isDerived } from "../catalogue/relations.ts";
import { clipSpans, type Span } from "../chunks.ts";
import { type Cursor, isBehind, unreadChanges } from "../cursor.ts";

// How times in a derived table's inputs map to times in the table.

/** An input at the version that a computation reads. */
export type InputAt = Input & { input: Snapshot };

/** A table's inputs at their newest versions. */
export function inputsOf(lake: Lake, table: DerivedTable): Promise<InputAt[]> {
  return Promise.all(table.inputs.map(async (each) => ({ ...each, input: await lake.snapshot(each.table) })));
}

/** The ranges whose rows can depend on input that the table has not read; and those where that input is no new data. */
export async function staleRanges(
  table: DerivedTable,
  inputs: readonly (Input & Cursor)[],
): Promise<{ stale: Range[]; revised: Range[] }> {
  const hasRead = inputs.some(({ read }) => read >= 0);
  const found = await Promise.all(
    inputs.filter(isBehind).map(async (each) => {
      const changes = hasRead ? await unreadChanges(each) : undefined;
      const reached = (range: Range): Range => {
        const { from, to } = widen(range, each.lookAhead, each.lookBack);
        return { from, to: table.readsOwnHour ? ceilTo(to, HOUR) : to };
      };
      if (!changes) return { stale: [ALL_TIME], revised: hasRead ? [ALL_TIME] : [] };
      return {
        stale: changes.flatMap(({ ranges }) => ranges.map(reached)),
        revised: changes.flatMap(({ revised = [] }) => revised.map(reached)),
      };
    }),
  );
  return { stale: found.flatMap(({ stale }) => stale), revised: found.flatMap(({ revised }) => revised) };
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

/** The formatted table that a table's rows come from: the first, of several. */
export function rootOf(table: TableSpec): TableSpec | undefined {
  if (!isDerived(table)) return table;
  const [first] = drivingInputs(table, table.inputs);
  return first && rootOf(first.table);
}
