import {
  type DuckDBBlobValue,
  type DuckDBDateValue,
  type DuckDBDecimalValue,
  type DuckDBListValue,
  type DuckDBStructValue,
  type DuckDBType,
  type DuckDBValue,
  DuckDBTypeId as Id,
} from "@duckdb/node-api";
import * as arrow from "apache-arrow";
import { offsetText, UTC, type Zone } from "../../zones.ts";
import type { QueryResult } from "./result.ts";
import { timestampMicros, toText } from "./values.ts";

/** An Arrow type, and how a column of DuckDB's values becomes it. */
interface Conversion {
  type: arrow.DataType;
  data(values: readonly DuckDBValue[]): arrow.Data;
}

const PLAIN: Partial<Record<Id, () => arrow.DataType>> = {
  [Id.BOOLEAN]: () => new arrow.Bool(),
  [Id.TINYINT]: () => new arrow.Int8(),
  [Id.SMALLINT]: () => new arrow.Int16(),
  [Id.INTEGER]: () => new arrow.Int32(),
  [Id.BIGINT]: () => new arrow.Int64(),
  [Id.UTINYINT]: () => new arrow.Uint8(),
  [Id.USMALLINT]: () => new arrow.Uint16(),
  [Id.UINTEGER]: () => new arrow.Uint32(),
  [Id.UBIGINT]: () => new arrow.Uint64(),
  [Id.FLOAT]: () => new arrow.Float32(),
  [Id.DOUBLE]: () => new arrow.Float64(),
};

/** Arrow IPC: the file format, which can be read at random, or the stream format, for pipes. */
export async function* asArrow(
  { names, types, chunks, zone = UTC }: QueryResult,
  kind: "file" | "stream",
): AsyncIterable<Uint8Array> {
  const conversions = types.map((type) => conversionOf(type, zone));
  const fields = conversions.map(({ type }, index) => new arrow.Field(names[index] ?? "", type, true));
  const schema = new arrow.Schema(fields);
  const writer = kind === "file" ? new arrow.RecordBatchFileWriter() : new arrow.RecordBatchStreamWriter();
  const written: Uint8Array[] = [];
  const sink = new arrow.AsyncByteQueue();
  sink.write = (bytes: Uint8Array) => void written.push(bytes);
  writer.reset(sink, schema);
  for await (const chunk of chunks) {
    const children = conversions.map(({ data }, index) => data(chunk.getColumnValues(index)));
    const rows = arrow.makeData({ type: new arrow.Struct(fields), length: chunk.rowCount, children });
    writer.write(new arrow.RecordBatch(schema, rows));
    yield Buffer.concat(written.splice(0));
  }
  writer.finish();
  yield Buffer.concat(written);
}

function conversionOf(source: DuckDBType, zone: Zone): Conversion {
  const plain = PLAIN[source.typeId];
  if (plain) return built(plain(), (value) => value);
  switch (source.typeId) {
    // Sums of integers are HUGEINT. Like DuckDB's own Parquet, Arrow gets them as doubles.
    case Id.HUGEINT:
    case Id.UHUGEINT:
      return built(new arrow.Float64(), Number);
    case Id.DECIMAL:
      return built(new arrow.Float64(), (value) => (value as DuckDBDecimalValue).toDouble());
    case Id.BLOB:
      return built(new arrow.Binary(), (value) => (value as DuckDBBlobValue).bytes);
    case Id.DATE:
      return laidOut(new arrow.DateDay(), (values) => ({
        data: Int32Array.from(values, (value) => (value as DuckDBDateValue | null)?.days ?? 0),
      }));
    case Id.TIMESTAMP_TZ:
    case Id.TIMESTAMP:
    case Id.TIMESTAMP_S:
    case Id.TIMESTAMP_MS:
    case Id.TIMESTAMP_NS:
      return laidOut(
        new arrow.TimestampMicrosecond(source.typeId === Id.TIMESTAMP_TZ ? arrowZone(zone) : null),
        (values) => ({
          data: BigInt64Array.from(values, (value) => timestampMicros(value) ?? 0n),
        }),
      );
    case Id.LIST:
    case Id.ARRAY:
      return listOf(conversionOf(source.valueType, zone));
    case Id.STRUCT:
      return structOf(
        source.entryNames,
        source.entryTypes.map((type) => conversionOf(type, zone)),
      );
    default:
      return built(new arrow.Utf8(), (value) => toText(value, zone));
  }
}

function arrowZone(zone: Zone): string {
  return /^UTC[+-]/.test(zone.name) ? offsetText(zone.offsetAt(0)) : zone.name;
}

function listOf(item: Conversion): Conversion {
  return laidOut(new arrow.List(new arrow.Field("item", item.type, true)), (values) => {
    const lists = values.map((value) => (value as DuckDBListValue | null)?.items ?? []);
    let end = 0;
    const valueOffsets = Int32Array.from([[], ...lists], (list) => (end += list.length));
    return { valueOffsets, child: item.data(lists.flat()) };
  });
}

function structOf(names: readonly string[], members: Conversion[]): Conversion {
  const fields = members.map(({ type }, index) => new arrow.Field(names[index] ?? "", type, true));
  return laidOut(new arrow.Struct(fields), (values) => ({
    children: members.map(({ data }, index) =>
      data(values.map((value) => (value as DuckDBStructValue | null)?.entries[names[index] ?? ""] ?? null)),
    ),
  }));
}

/** Through Arrow's builders. */
function built(type: arrow.DataType, convert: (value: DuckDBValue) => unknown): Conversion {
  const data = (values: readonly DuckDBValue[]): arrow.Data => {
    const builder = arrow.makeBuilder({ type, nullValues: [null] });
    for (const value of values) builder.append(value === null ? null : convert(value));
    return builder.flush();
  };
  return { type, data };
}

/** Buffer by buffer, where the builders would round microseconds or need converted children. */
function laidOut(type: arrow.DataType, buffers: (values: readonly DuckDBValue[]) => object): Conversion {
  const data = (values: readonly DuckDBValue[]): arrow.Data => {
    const nullBitmap = arrow.util.packBools(values.map((value) => value !== null));
    const nullCount = values.filter((value) => value === null).length;
    return arrow.makeData({ type, length: values.length, nullBitmap, nullCount, ...buffers(values) });
  };
  return { type, data };
}
