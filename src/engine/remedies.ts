import { messageOf, SkysafeError } from "../errors.ts";
import { hull, type Range } from "../lake/range.ts";
import { partitionAt, type TableSpec } from "../lake/table-spec.ts";
import { isoTime } from "../time.ts";
import { isIncremental } from "./catalogue/declare.ts";
import { isCustom, isDerived } from "./catalogue/relations.ts";
import type { Context } from "./context.ts";
import { rawFiles, rejected } from "./raw/raw-files.ts";

const DISK_FULL = /ENOSPC|No space left/;

/** What mends a table whose data file for some time is missing or damaged. */
export function remedyForFile({ lake }: Context, table: TableSpec, file: Range): string {
  if (table === rawFiles)
    return "Restore it from a backup, or ingest the folders under raw/ into a new lake.";
  if (table === rejected) return `Delete ${lake.store.url}/${table.path}, and run "skysafe rebuild".`;
  const { from, to } = hull([
    partitionAt(table.partition, file.from),
    partitionAt(table.partition, file.to - 1),
  ]);
  const range = isIncremental(table) ? ` --from ${isoTime(from)} --to ${isoTime(to)}` : "";
  return `Restore it from a backup, or run "skysafe rebuild ${table.name}${range}".`;
}

/** Why a table was not updated, with a remedy that fits. */
export async function explainFailure(
  context: Context,
  table: TableSpec,
  error: unknown,
): Promise<SkysafeError> {
  const message = messageOf(error);
  const remedy =
    (await remedyForNamedFile(context, message).catch(() => undefined)) ??
    (error instanceof SkysafeError ? undefined : remedyFor(table, message));
  if (!remedy) return error as SkysafeError;
  return new SkysafeError(`${table.name} was not updated: ${message.split("\n")[0]}\n${remedy}`, {
    cause: error,
  });
}

function remedyFor(table: TableSpec, message: string): string {
  if (/Out of Memory/.test(message)) return "Raise engine.memory_mb, or lower engine.chunk_rows.";
  if (DISK_FULL.test(message)) return "Free some disk space and run again.";
  if (/out of range for the destination type INT64/.test(message) && isDerived(table) && isCustom(table))
    return `That number needs more than 64 bits. In ${table.sql.path}, cast its column to text or double.`;
  const isInQuery = /^(Conversion|Invalid Input|Out of Range|Binder) Error/.test(message);
  if (isInQuery && isDerived(table) && isCustom(table))
    return `Correct ${table.sql.path}; the next run then takes it up again.`;
  return 'Nothing is lost: the next run takes it up again. If that fails too, "skysafe verify" finds damaged files, and names their remedy.';
}

/** For a message that says that a live data file cannot be read. */
async function remedyForNamedFile(context: Context, message: string): Promise<string | undefined> {
  const name = /[0-9a-f-]{36}\.parquet/.exec(message)?.[0];
  const isUnreadable = /^(IO|Invalid Input|Invalid) Error|does not exist|is missing/.test(message);
  if (!name || !isUnreadable || DISK_FULL.test(message)) return undefined;
  for (const table of context.catalogue.tables) {
    const file = (await (await context.lake.snapshot(table)).files()).find(({ path }) => path.endsWith(name));
    if (file)
      return `That file of ${table.name} is missing or damaged. ${remedyForFile(context, table, file)}`;
  }
  return undefined;
}
