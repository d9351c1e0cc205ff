import { randomUUID } from "node:crypto";
import {
  COLUMN_TYPES,
  type Column,
  type ColumnType,
  commentOn,
  type Partitioning,
  type TableSpec,
} from "../table-spec.ts";
import type { MetaData } from "./actions.ts";

// A table's declaration, as Delta's `metaData` action holds it.

export type Properties = Readonly<Record<string, string>>;

const TIME = "skysafe.time";
const PARTITION = "skysafe.partition";
/** Unless it is told which columns have statistics, delta-rs skips every file for a filter on one that has none. */
const STATISTICS = "delta.dataSkippingStatsColumns";

interface Field {
  name: string;
  type: string;
  metadata?: { comment?: string };
}

/**
 * Declares a table anew, keeping its identity and its other properties.
 *
 * Folders are named by time, but are not Delta partitions: readers skip files by their time statistics,
 * and no table gains `date` and `hour` columns that could clash with its own.
 */
export function metaDataOf(
  spec: TableSpec,
  properties: Properties,
  before: MetaData | undefined,
  now: number,
): MetaData {
  const fields = spec.columns.map((column) => ({
    name: column.name,
    type: COLUMN_TYPES[column.type].delta,
    nullable: true,
    metadata: { comment: commentOn(column) },
  }));
  return {
    id: before?.id ?? randomUUID(),
    name: spec.name,
    description: spec.description,
    format: { provider: "parquet", options: {} },
    schemaString: JSON.stringify({ type: "struct", fields }),
    partitionColumns: [],
    configuration: {
      ...before?.configuration,
      [TIME]: spec.time ?? "",
      [PARTITION]: spec.partition,
      [STATISTICS]: spec.time ? `\`${spec.time.replaceAll("`", "``")}\`` : "",
      ...properties,
    },
    createdTime: before?.createdTime ?? now,
  };
}

/** Whether declaring the table anew would change nothing. */
export function isDeclared(
  recorded: MetaData | undefined,
  spec: TableSpec,
  properties: Properties = {},
): boolean {
  const { schemaString, description, configuration } = metaDataOf(spec, properties, recorded, 0);
  return (
    recorded?.schemaString === schemaString &&
    recorded.description === description &&
    Object.entries(configuration).every(([name, value]) => recorded.configuration[name] === value)
  );
}

/** Whether the files of a table can stay under a new declaration, which may add columns but change no other. */
export function keepsFiles(recorded: MetaData, spec: TableSpec): boolean {
  const { [TIME]: time = spec.time, [PARTITION]: partition = spec.partition } = recorded.configuration;
  const isKept = (field: Field): boolean =>
    spec.columns.some(({ name, type }) => name === field.name && COLUMN_TYPES[type].delta === field.type);
  return (
    (time || undefined) === spec.time && partition === spec.partition && fieldsOf(recorded).every(isKept)
  );
}

/** A table as its own log declares it. */
export function specOf(recorded: MetaData, name: string, path: string): TableSpec {
  const { [TIME]: time, [PARTITION]: partition = "none" } = recorded.configuration;
  const types = Object.keys(COLUMN_TYPES) as ColumnType[];
  const columns = fieldsOf(recorded).map(
    (field): Column => ({
      name: field.name,
      type: types.find((type) => COLUMN_TYPES[type].delta === field.type) ?? "text",
      description: field.metadata?.comment ?? "",
    }),
  );
  const { description = "" } = recorded;
  return { name, path, description, columns, time: time || undefined, partition: partition as Partitioning };
}

function fieldsOf({ schemaString }: MetaData): Field[] {
  return JSON.parse(schemaString).fields;
}
