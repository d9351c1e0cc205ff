import { ALL_TIME, type Range } from "../range.ts";
import type { TableSpec } from "../table-spec.ts";

// The part of the Delta Lake protocol (reader 1, writer 2) that skysafe writes.

export interface Protocol {
  minReaderVersion: number;
  minWriterVersion: number;
}

export interface MetaData {
  id: string;
  name?: string;
  description?: string;
  format: { provider: string; options: Record<string, string> };
  schemaString: string;
  partitionColumns: string[];
  configuration: Record<string, string>;
  createdTime?: number;
}

export interface Add {
  path: string;
  partitionValues: Record<string, string>;
  size: number;
  modificationTime: number;
  dataChange: boolean;
  stats?: string;
}

export interface Remove {
  path: string;
  deletionTimestamp?: number;
  dataChange: boolean;
  extendedFileMetadata?: boolean;
  partitionValues?: Record<string, string>;
  size?: number;
  stats?: string;
}

/** What a commit changed under one topic. Each links to the one before, so readers skip all other commits. */
export interface Change {
  /** The version of the topic's previous change, or -1. */
  previous: number;
  /** That change's id. Format 1 gave changes none. */
  previousId?: number | undefined;
  ranges: Range[];
  /** The times that changed for another reason than new data: an edit, a rebuild or reference data. */
  revised?: Range[] | undefined;
  detail?: unknown;
}

export interface CommitInfo {
  timestamp: number;
  operation: string;
  txnId?: string;
  engineInfo?: string;
  skysafeChanges?: Record<string, Change>;
}

export interface Action {
  commitInfo?: CommitInfo;
  protocol?: Protocol;
  metaData?: MetaData;
  txn?: { appId: string; version: number };
  add?: Add;
  remove?: Remove;
}

export const PROTOCOL: Protocol = { minReaderVersion: 1, minWriterVersion: 2 };

/** A live Parquet file. Its range runs from its first row's time to just after its last row's. */
export interface DataFile extends Range {
  /** Relative to the table. */
  path: string;
  size: number;
  rows: number;
  written: number;
  /** Just after the last instant that any row lasts; `to` where rows are instants. */
  until: number;
}

export function extentOf(file: DataFile): Range {
  return { from: file.from, to: file.until };
}

export function rowsOf(parts: readonly { rows: number }[]): number {
  return parts.reduce((sum, part) => sum + part.rows, 0);
}

export function commitInfoOf(actions: readonly Action[]): CommitInfo | undefined {
  return actions.find((action) => action.commitInfo)?.commitInfo;
}

export function toAdd(spec: TableSpec, file: DataFile, dataChange: boolean): Add {
  const minValues: Record<string, string> = {};
  const maxValues: Record<string, string> = {};
  if (spec.time) {
    minValues[spec.time] = new Date(file.from).toISOString();
    maxValues[spec.time] = new Date(file.to - 1).toISOString();
    if (spec.until) maxValues[spec.until] = new Date(file.until - 1).toISOString();
  }
  const bounds = spec.time ? { minValues, maxValues, nullCount: { [spec.time]: 0 } } : {};
  return {
    path: encodeURI(file.path),
    partitionValues: {},
    size: file.size,
    modificationTime: file.written,
    dataChange,
    stats: JSON.stringify({ numRecords: file.rows, ...bounds }),
  };
}

/** With its statistics, so that a commit can be undone without replaying the log. */
export function toRemove(
  spec: TableSpec,
  file: DataFile,
  dataChange: boolean,
  deletionTimestamp: number,
): Remove {
  const { modificationTime: _, ...described } = toAdd(spec, file, dataChange);
  return { ...described, deletionTimestamp, extendedFileMetadata: true };
}

interface Stats {
  numRecords?: number;
  minValues?: Record<string, string>;
  maxValues?: Record<string, string>;
}

export function fromAdd(spec: TableSpec, add: Pick<Add, "path"> & Partial<Add>): DataFile {
  const stats: Stats = JSON.parse(add.stats ?? "{}");
  const bound = (values: Stats["minValues"], column: string | undefined): number | undefined =>
    column && values?.[column] ? Date.parse(values[column]) : undefined;
  const to = (bound(stats.maxValues, spec.time) ?? ALL_TIME.to - 1) + 1;
  return {
    path: decodeURIComponent(add.path),
    size: add.size ?? 0,
    rows: stats.numRecords ?? 0,
    written: add.modificationTime ?? 0,
    from: bound(stats.minValues, spec.time) ?? ALL_TIME.from,
    to,
    until: Math.max(to, (bound(stats.maxValues, spec.until) ?? to - 1) + 1),
  };
}
