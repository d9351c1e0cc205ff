import { isDeepStrictEqual } from "node:util";
import { mapConcurrently } from "../concurrency.ts";
import { messageOf } from "../errors.ts";
import type { DataFile } from "./delta/actions.ts";
import type { DeltaTable } from "./delta/delta-table.ts";
import { keepsFiles } from "./delta/metadata.ts";
import { totals } from "./delta/state.ts";
import { identifier, selectFiles } from "./duckdb/sql-text.ts";
import type { Range } from "./range.ts";

const FILES_AT_ONCE = 32;

export interface TableCheck {
  files: number;
  problems: string[];
}

/** Checks a table's log, and reads every value of its files in a range. */
export async function checkTable(
  table: DeltaTable,
  range: Range,
  remedyFor: (file: DataFile) => string,
): Promise<TableCheck> {
  let files: DataFile[];
  let problems: string[];
  try {
    problems = await checkLog(table);
    files = await (await table.snapshot()).files(range);
  } catch (error) {
    return { files: 0, problems: [messageOf(error)] };
  }
  for (let done = 0; done < files.length; done += FILES_AT_ONCE) {
    const found = await mapConcurrently(files.slice(done, done + FILES_AT_ONCE), 4, (file) =>
      checkFile(table, file).then((causes) => causes.map((cause) => `${cause} ${remedyFor(file)}`)),
    );
    problems.push(...found.flat());
    await table.storage.store.release();
    table.storage.log.progress(`verify ${table.spec.name}`, done + found.length, files.length);
  }
  return { files: files.length, problems };
}

async function checkLog(table: DeltaTable): Promise<string[]> {
  const { log, spec } = table;
  const versions = (await log.list())
    .filter((entry) => entry.kind === "commit")
    .map((entry) => entry.version);
  const gap = versions.findIndex((version, index) => index > 0 && versions[index - 1] !== version - 1);
  if (gap >= 0) return [log.damaged(`it lacks the commit before version ${versions[gap]}`).message];
  const head = await log.readHead();
  table.forget();
  const snapshot = await table.snapshot();
  if (head && head.version > snapshot.version) {
    return [
      log.damaged(`it ends at version ${snapshot.version}, but version ${head.version} was committed`)
        .message,
    ];
  }
  if (snapshot.version < 0) return [];

  // Reading a commit checks that it can be read.
  await mapConcurrently(versions, 16, async (version) => void (await log.read(version)));
  const whole = await snapshot.whole();
  const problems: string[] = [];
  if (!isDeepStrictEqual([totals(whole), whole.marks], [snapshot.totals, snapshot.state.marks])) {
    problems.push(
      `The summary of ${spec.name} disagrees with its log. Delete ${spec.path}/_delta_log/_skysafe_head.`,
    );
  }
  if (!whole.metaData || !keepsFiles(whole.metaData, spec)) {
    problems.push(`The log of ${spec.name} declares other columns than skysafe writes.`);
  }
  return problems;
}

async function checkFile({ storage, spec }: DeltaTable, file: DataFile): Promise<string[]> {
  const key = `${spec.path}/${file.path}`;
  const time = spec.time && `epoch_ms(${identifier(spec.time)})`;
  const misplaced = time ? `not coalesce(${time} >= ${file.from} and ${time} < ${file.to}, false)` : "false";
  try {
    const local = await storage.store.localFile(key, { fresh: true });
    const [found] = await storage.withWorkspace((workspace) =>
      workspace.rows<{ rows: number; misplaced: number }>(`
        select count(*) as rows, count(*) filter (${misplaced}) as misplaced,
          bit_xor(hash(${spec.columns.map(({ name }) => identifier(name)).join(", ")}))::varchar as every_value
        from (${selectFiles(spec, [local])})`),
    );
    if (found?.rows !== file.rows) return [`${key} has ${found?.rows} rows, and its log says ${file.rows}.`];
    return found.misplaced > 0
      ? [`${key} has ${found.misplaced} rows outside the times that its log states.`]
      : [];
  } catch (error) {
    const cause = messageOf(error).split("\n")[0] ?? "";
    return [
      /No files found|does not exist|is missing/.test(cause)
        ? `${key} is missing.`
        : `${key} cannot be read: ${cause}`,
    ];
  }
}
