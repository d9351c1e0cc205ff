import type { TableSpec } from "../lake/table-spec.ts";
import { type Catalogue, readersOf } from "./catalogue/catalogue.ts";
import { type ComputedTable, isCustom, isDerived } from "./catalogue/relations.ts";

/** Updates those of the tables that are computed, each after its inputs. The one that most others wait for goes first. */
export async function inOrder(
  catalogue: Catalogue,
  tables: readonly TableSpec[],
  atOnce: number,
  update: (table: ComputedTable) => Promise<void>,
): Promise<void> {
  const readers = new Map(
    catalogue.derived.map((table) => [table, readersOf(catalogue, [table.name]).length]),
  );
  const waiting = [
    ...catalogue.formatted,
    ...catalogue.derived.toSorted((a, b) => (readers.get(b) ?? 0) - (readers.get(a) ?? 0)),
  ].filter((table) => tables.includes(table));
  const running = new Map<ComputedTable, Promise<unknown>>();
  const awaits = (table: ComputedTable, other: ComputedTable): boolean =>
    isDerived(table)
      ? // However slow a user's table is, it must not keep a built-in one waiting.
        table.inputs.some((input) => input.table === other) || (isCustom(table) && !isCustom(other))
      : // Formatted tables take turns, as they all write to formatted.rejected.
        !isDerived(other) && running.has(other);
  while (waiting.length + running.size > 0) {
    const unfinished = [...waiting, ...running.keys()];
    const next = waiting.find((table) => !unfinished.some((other) => awaits(table, other)));
    if (next && running.size < atOnce) {
      waiting.splice(waiting.indexOf(next), 1);
      running.set(
        next,
        update(next).finally(() => running.delete(next)),
      );
    } else {
      await Promise.race(running.values());
    }
  }
}
