import { byName } from "../catalogue/catalogue.ts";
import type { Context } from "../context.ts";
import { stage } from "../format/stage.ts";
import { type Arrival, withCopyOf } from "./arrivals.ts";
import { type Parsed, parseFile } from "./parse.ts";
import { UNDATED } from "./raw-files.ts";

const PREVIEW_ROWS = 5;
/** Room for more than those. */
const PREVIEW_BYTES = 2 ** 16;

export interface Preview extends Pick<Parsed, "format" | "records" | "times" | "notes" | "isUnwanted"> {
  table: string;
  /** The first records as their table would have them, each with the `reason` to reject it, or NULL. */
  rows: Record<string, unknown>[];
}

/** Reads a file as `ingest` and `format` would, and leaves the lake alone. */
export function preview(context: Context, dataset: string, arrival: Arrival): Promise<Preview> {
  return withCopyOf(arrival, async (local, hash) => {
    const target = { path: `${local}.parsed`, room: PREVIEW_BYTES };
    const parsed = await parseFile(context.catalogue.readDataset, [dataset, local, arrival.options, target]);
    const { shape, format, records, times, notes, isUnwanted } = parsed;
    const table = byName(context.catalogue.formatted, `formatted.${shape.name}`);
    const file = { raw_id: hash, dataset, data_from: UNDATED, extracted_at: context.now() };
    const rows = await context.lake.withWorkspace(async (workspace) => {
      await stage(context, workspace, table, [{ ...file, parsed: target.path }]);
      return workspace.rows<Record<string, unknown>>(`
        select * exclude (staged_id, extracted_at) from (
          from accepted
          union all by name
          from candidates where reason is not null
          union all by name
          select staged_id, problem as reason from staging.records where problem is not null
        ) order by staged_id limit ${PREVIEW_ROWS}`);
    });
    return { table: table.name, format, records, times, notes, rows, isUnwanted };
  });
}
