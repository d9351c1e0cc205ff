import { hull, overlaps, type Range, summarise } from "../range.ts";
import { partitionAt, type TableSpec } from "../table-spec.ts";
import { type Action, type DataFile, extentOf, fromAdd, type MetaData, type Protocol } from "./actions.ts";

/** Files that a state counts without listing them. */
export interface Unlisted {
  files: number;
  rows: number;
  bytes: number;
  /** From their first row to just after their last. */
  span: Range;
  /** Covers their partitions, and every instant that their rows last. */
  covers: Range[];
}

/** A table at one version, as plain data. It is either whole, or abridged to the files in recent use. */
export interface TableState {
  /** -1 before the first commit. */
  version: number;
  committed: number;
  /** The id of the commit that made this version. */
  commitId?: string | undefined;
  protocol?: Protocol | undefined;
  metaData?: MetaData | undefined;
  /** Delta `txn` versions by application id: cursors and other counters. */
  marks: Record<string, number>;
  files: DataFile[];
  unlisted?: Unlisted | undefined;
}

/** Everything that a checkpoint holds. */
export interface WholeState extends TableState {
  /** The key of the checkpoint that it was read from. */
  checkpoint?: string;
  /** When each removed file was removed. */
  tombstones: Map<string, number>;
}

export const NO_TABLE: TableState = { version: -1, committed: 0, marks: {}, files: [] };

const RECENT_PARTITIONS = 24;
const MOST_COVERS = 16;

/** The state after the actions of one or more commits, given in log order. */
export function applyActions(
  spec: TableSpec,
  state: TableState,
  version: number,
  actions: Action[],
): TableState {
  const next = { ...state, version, marks: { ...state.marks } };
  const files = new Map(state.files.map((file) => [file.path, file]));
  for (const { commitInfo, protocol, metaData, txn, add, remove } of actions) {
    if (commitInfo) Object.assign(next, { committed: commitInfo.timestamp, commitId: commitInfo.txnId });
    if (protocol) next.protocol = protocol;
    if (metaData) next.metaData = metaData;
    if (txn) next.marks[txn.appId] = txn.version;
    if (add) files.set(decodeURIComponent(add.path), fromAdd(spec, add));
    if (remove) files.delete(decodeURIComponent(remove.path));
  }
  return { ...next, files: [...files.values()] };
}

export function wholeState(spec: TableSpec, version: number, actions: Action[]): WholeState {
  const state: WholeState = { ...applyActions(spec, NO_TABLE, version, actions), tombstones: new Map() };
  for (const { add, remove } of actions) {
    if (add) state.tombstones.delete(decodeURIComponent(add.path));
    if (remove) state.tombstones.set(decodeURIComponent(remove.path), remove.deletionTimestamp ?? 0);
  }
  return state;
}

/** Whether the state lists every file that touches the range. */
export function listsAllOf(state: TableState, range: Range): boolean {
  return !state.unlisted?.covers.some((covered) => overlaps(covered, range));
}

/** Whether the actions leave the unlisted files, and their partitions, alone. */
export function canApply(spec: TableSpec, state: TableState, actions: Action[]): boolean {
  if (!state.unlisted) return true;
  const listed = new Set(state.files.map((file) => file.path));
  return actions.every(
    ({ add, remove }) =>
      (!remove || listed.has(decodeURIComponent(remove.path))) &&
      (!add || listsAllOf(state, fromAdd(spec, add))),
  );
}

export function byPartition(spec: TableSpec, files: readonly DataFile[]): DataFile[][] {
  const partitions = new Map<number, DataFile[]>();
  for (const file of files) {
    const { from } = partitionAt(spec.partition, file.from);
    const siblings = partitions.get(from);
    if (siblings) siblings.push(file);
    else partitions.set(from, [file]);
  }
  return [...partitions.values()];
}

/**
 * A state whose size does not grow with the table. It lists the partitions written last, and those still
 * to be compacted: all that an ordinary run touches.
 */
export function abridge(spec: TableSpec, state: TableState): TableState {
  const { version, committed, commitId, protocol, metaData, marks, unlisted } = state;
  const kept = { version, committed, commitId, protocol, metaData, marks };
  const partitions = byPartition(spec, state.files)
    .map((files) => ({ files, written: files.reduce((last, file) => Math.max(last, file.written), 0) }))
    .sort((a, b) => b.written - a.written || hull(b.files).from - hull(a.files).from);
  const files: DataFile[] = [];
  const dropped: DataFile[] = [];
  for (const [index, partition] of partitions.entries()) {
    const list = index < RECENT_PARTITIONS || partition.files.length > 1 ? files : dropped;
    for (const file of partition.files) list.push(file);
  }
  if (dropped.length === 0) return { ...kept, files, unlisted };
  const covers = dropped.map((file) => hull([partitionAt(spec.partition, file.from), extentOf(file)]));
  return {
    ...kept,
    files,
    unlisted: {
      ...totals({ files: dropped, unlisted }),
      covers: summarise([...covers, ...(unlisted?.covers ?? [])], MOST_COVERS),
    },
  };
}

/** Counts listed and unlisted files together. The span is empty when there are none. */
export function totals({
  files,
  unlisted,
}: Pick<TableState, "files" | "unlisted">): Omit<Unlisted, "covers"> {
  return {
    files: files.length + (unlisted?.files ?? 0),
    rows: files.reduce((rows, file) => rows + file.rows, unlisted?.rows ?? 0),
    bytes: files.reduce((bytes, file) => bytes + file.size, unlisted?.bytes ?? 0),
    span: hull(unlisted ? [...files, unlisted.span] : files),
  };
}
