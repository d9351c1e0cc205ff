import { writeFile } from "node:fs/promises";
import { globEscape, literal, parquetScan } from "../duckdb/sql-text.ts";
import type { Range } from "../range.ts";
import type { Storage } from "../storage.ts";
import type { TableSpec } from "../table-spec.ts";
import { type Action, toAdd } from "./actions.ts";
import type { WholeState } from "./state.ts";

const STRINGS = "map(varchar, varchar)";

/** One action to a row, each kind in a struct column of its own. */
const ACTION_COLUMNS = `{
  protocol: 'struct(minReaderVersion integer, minWriterVersion integer)',
  metaData: 'struct(id varchar, name varchar, description varchar,
    format struct(provider varchar, options ${STRINGS}), schemaString varchar,
    partitionColumns varchar[], configuration ${STRINGS}, createdTime bigint)',
  txn: 'struct(appId varchar, version bigint, lastUpdated bigint)',
  "add": 'struct(path varchar, partitionValues ${STRINGS}, size bigint, modificationTime bigint,
    dataChange boolean, stats varchar)',
  remove: 'struct(path varchar, deletionTimestamp bigint, dataChange boolean)'
}`;

/** The actions that rebuild a state, with the tombstones of a range that ends now. One that a wrong clock dated later counts from now. */
export function checkpointActions(spec: TableSpec, state: WholeState, kept: Range): Action[] {
  const tombstones = [...state.tombstones].filter(([, removed]) => removed >= kept.from);
  return [
    { protocol: state.protocol },
    { metaData: state.metaData },
    ...Object.entries(state.marks).map(([appId, version]) => ({ txn: { appId, version } })),
    ...state.files.map((file) => ({ add: toAdd(spec, file, false) })),
    ...tombstones.map(([path, deletionTimestamp]) => ({
      remove: {
        path: encodeURI(path),
        deletionTimestamp: Math.min(deletionTimestamp, kept.to),
        dataChange: false,
      },
    })),
  ];
}

export function writeCheckpoint(storage: Storage, actions: Action[], file: string): Promise<void> {
  return storage.withWorkspace(async (workspace) => {
    const lines = workspace.own(`${file}.json`);
    await writeFile(lines, actions.map((action) => JSON.stringify(action)).join("\n"));
    await workspace.run(`copy (
      from read_json(${literal(globEscape(lines))}, format = 'newline_delimited', hive_partitioning = false,
        columns = ${ACTION_COLUMNS})
    ) to ${literal(file)} (format parquet, compression zstd)`);
  });
}

export async function readCheckpoint(storage: Storage, file: string): Promise<Action[]> {
  // Merging into an empty object drops the NULL members.
  const rows = await storage.withWorkspace((workspace) =>
    workspace.rows<{ action: string }>(
      `select json_merge_patch('{}', to_json(actions)) as action from ${parquetScan([file])} as actions`,
    ),
  );
  return rows.map((row) => JSON.parse(row.action));
}
