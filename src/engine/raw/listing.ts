import { literal, selectValues } from "../../lake/duckdb/sql-text.ts";
import type { Lake } from "../../lake/lake.ts";
import { coalesce, hull, instant } from "../../lake/range.ts";
import type { Transaction } from "../../lake/transaction.ts";
import { rowChanges } from "../cursor.ts";
import { NEWEST_DATA, type RawChange, type RawFile, rawFiles, spanOf, toRow, UNDATED } from "./raw-files.ts";

/** Adds entries to `raw.files` in place of the `replaced` ones, and tells the formatted tables. */
export async function commitListing(
  lake: Lake,
  transaction: Transaction,
  listed: RawFile[],
  replaced: RawFile[],
  marks: Record<string, number> = {},
): Promise<"committed" | "conflict"> {
  await lake.withWorkspace(async (workspace) => {
    for (const { raw_id, dataset, data_from } of replaced) {
      const others = `from raw.files where (raw_id, dataset) != (${literal(raw_id)}, ${literal(dataset)})`;
      await workspace.mount(transaction, instant(data_from));
      await transaction.replace(workspace, instant(data_from), others);
    }
    const span = hull(listed.map((file) => instant(file.data_from)));
    if (listed.length > 0)
      await transaction.append(workspace, span, selectValues(rawFiles.columns, listed.map(toRow)));
  });

  // An expired file that comes back with the same options withdraws nothing.
  const withdrawn = replaced.filter(
    (old) => !listed.some((file) => file.raw_id === old.raw_id && file.options === old.options),
  );
  const changes = { ...rowChanges([...listed, ...replaced].map(spanOf)) };
  for (const shape of new Set([...listed, ...withdrawn].map((file) => file.shape))) {
    const ofShape = (file: RawFile): boolean => file.shape === shape;
    const detail: RawChange = { listed: listed.filter(ofShape), withdrawn: withdrawn.filter(ofShape) };
    changes[shape] = { ranges: coalesce([...detail.listed, ...detail.withdrawn].map(spanOf)), detail };
  }
  // A file that is withdrawn may have been the newest only by mistake.
  const before =
    withdrawn.length > 0 ? hull(await transaction.files()).to - 1 : transaction.base.mark(NEWEST_DATA);
  const newest = Math.max(UNDATED, before ?? UNDATED, ...listed.map((file) => file.data_from));
  return transaction.commit({ operation: "WRITE", marks: { ...marks, [NEWEST_DATA]: newest }, changes });
}
