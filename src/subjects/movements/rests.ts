import type { DerivedTable } from "../../engine/catalogue/relations.ts";
import { clipSpans } from "../../engine/chunks.ts";
import { rowsOf } from "../../lake/delta/actions.ts";
import { instant, widen } from "../../lake/range.ts";
import { floorTo, MINUTE } from "../../time.ts";
import type { Context } from "../settings.ts";

/** A rest lasts this long for each chunk of track points that would be read again, up to the longest. */
const REST_FOR_A_CHUNK = 4 * MINUTE;
const LONGEST_REST = 5 * MINUTE;

/** With the whole world's aircraft, finding movements would nearly double every run. A region never rests. */
export async function restsInBusyLake(
  { lake, settings, now }: Context,
  table: DerivedTable,
): Promise<boolean> {
  let rows = 0;
  for (const { table: input, lookBack, lookAhead } of table.inputs.filter((each) => each.table.time)) {
    const snapshot = await lake.snapshot(input);
    const read = widen(instant(snapshot.totals.span.to), lookBack + lookAhead, 0);
    rows += rowsOf(clipSpans(await snapshot.files(read), read));
  }
  const rest = Math.min(
    floorTo((REST_FOR_A_CHUNK * rows) / settings.engine.chunk_rows, MINUTE),
    LONGEST_REST,
  );
  const age = now() - (await lake.snapshot(table)).state.committed;
  return age >= 0 && age < rest;
}
