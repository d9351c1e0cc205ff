import { InputError, messageOf } from "../../errors.ts";
import { specOf } from "../../lake/delta/metadata.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { Lake } from "../../lake/lake.ts";
import { ALL_TIME } from "../../lake/range.ts";
import { sha256Of } from "../../lake/store/hash.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { Transaction } from "../../lake/transaction.ts";
import type { SourceFile } from "../catalogue/catalogue.ts";
import { DefinitionError } from "../catalogue/header.ts";
import type { CopiedTable } from "../catalogue/relations.ts";
import type { Context } from "../context.ts";
import type { Counts } from "../report.ts";
import { pathOf } from "./files.ts";

// The lake's copies of the data files in `tables.folder`. Tables read the copy, so they go on if the file breaks or goes.

/** The property that holds the SHA-256 of the file that was copied. */
const COPY_OF = "skysafe.copy_of";
/** The one in which a computed table keeps its query. */
export const SQL_PROPERTY = "skysafe.sql";

/** A custom table as its own log declares it, with the hash of its file if it is a copy. */
export async function heldTable(
  lake: Lake,
  name: string,
): Promise<{ spec: TableSpec; rows: number; copyOf: string | undefined } | undefined> {
  const path = pathOf(name);
  const snapshot = await lake.snapshot({ name, path, description: "", columns: [], partition: "none" });
  const { metaData } = snapshot.state;
  return (
    metaData && { spec: specOf(metaData, name, path), rows: snapshot.totals.rows, copyOf: hashIn(snapshot) }
  );
}

function hashIn(snapshot: Snapshot): string | undefined {
  return snapshot.property(SQL_PROPERTY) ? undefined : snapshot.property(COPY_OF);
}

/** The table that a file gives. It is read only if the lake's copy is of other bytes. */
export async function declareCopy(
  { lake, log }: Context,
  workspace: Workspace,
  file: SourceFile,
): Promise<CopiedTable> {
  const { name, path, hash } = file;
  const held = await heldTable(lake, name);
  if (held && !held.copyOf) {
    const problem = `the lake still holds the rows that a query gave ${name}. Rename this file; or remove it, and run "skysafe drop ${name}".`;
    throw new DefinitionError(file, undefined, problem);
  }
  const declared = {
    name,
    path: pathOf(name),
    description: "A row of one of your files",
    partition: "none",
    file,
  } as const;
  const unreadable = (error: unknown): never => {
    const cause = withoutFlags(messageOf(error));
    throw new DefinitionError(file, undefined, held ? `${cause} ${name} keeps its last good rows.` : cause);
  };
  const open = async (where: Workspace) =>
    (await import("./data-file.ts")).openDataFile(where, path, held?.spec.columns ?? []).catch(unreadable);
  const opened = held?.copyOf === hash ? undefined : await open(workspace);
  const read = async (where: Workspace): Promise<string> => {
    const { load, notes } = opened ?? (await open(where));
    const query = await load(where).catch(unreadable);
    if ((await sha256Of(path)) !== hash)
      throw new InputError(`${path} changed while it was read. The next run reads it again.`);
    for (const note of notes) log.warn(`${path}: ${withoutFlags(note)}`);
    return query;
  };
  return { ...declared, columns: (opened ?? held?.spec)?.columns ?? [], read };
}

/** The readers' advice on the flags of `ingest` does not apply here. */
function withoutFlags(message: string): string {
  return message.replace(/(?<=\.) [^.]* --[^.]*\.$/, "");
}

/** One attempt to bring a copy up to date. It gives nothing if there is nothing to do. */
export async function copy(
  { lake }: Context,
  table: CopiedTable,
  isForced: boolean,
): Promise<Counts | "conflict" | undefined> {
  const transaction = await Transaction.begin(lake.table(table));
  if (hashIn(transaction.base) === table.file.hash && !isForced) return undefined;
  await lake.beforeWriting();
  await transaction.truncate();
  transaction.revised = [ALL_TIME];
  const written = await lake.withWorkspace(async (workspace) =>
    transaction.append(workspace, ALL_TIME, await table.read(workspace)),
  );
  const outcome = await transaction.commit({
    operation: "WRITE",
    properties: { [COPY_OF]: table.file.hash },
  });
  return outcome === "conflict" ? outcome : { read: written, written };
}
