import { rowsOf } from "../../lake/delta/actions.ts";
import { floorTo, MINUTE } from "../../time.ts";
import type { DerivedTable } from "../catalogue/relations.ts";
import { clipSpans } from "../chunks.ts";
import type { Context } from "../context.ts";

const WAIT_FOR_A_CHUNK = 4 * MINUTE;
const LONGEST_WAIT = 5 * MINUTE;

/** Whether a table that may wait was computed too recently for what it would have to read again. */
export async function shouldWait({ lake, now, settings }: Context, table: DerivedTable): Promise<boolean> {
  if (!table.code.mayWait) return false;
  let rows = 0;
  for (const { table: spec, lookBack, lookAhead } of table.inputs) {
    const input = await lake.snapshot(spec);
    const { to } = input.totals.span;
    const read = { from: to - lookBack - lookAhead, to };
    if (input.totals.rows > 0) rows += rowsOf(clipSpans(await input.files(read), read));
  }
  const age = now() - ((await lake.snapshot(table)).state.committed ?? 0);
  return (
    age >= 0 &&
    age < Math.min(floorTo((WAIT_FOR_A_CHUNK * rows) / settings.engine.chunk_rows, MINUTE), LONGEST_WAIT)
  );
}
