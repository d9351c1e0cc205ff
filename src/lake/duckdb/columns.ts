import {
  DOUBLE,
  type DuckDBAppender,
  DuckDBDataChunk,
  type DuckDBMaterializedResult,
} from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import { type ColumnData, emptyMask, markValid, SLOT_BYTES, type TextColumn } from "./column-data.ts";

// Moves whole columns between DuckDB's vectors and typed arrays. A call for each value would cost more than
// the rest of a run.

const CHUNK_ROWS = 2048;

/** Appends batches of columns, and gives the number of rows. */
export async function appendBatches(
  appender: DuckDBAppender,
  batches: AsyncIterable<ColumnData[]> | Iterable<ColumnData[]>,
): Promise<number> {
  // One chunk serves them all: the garbage collector does not see a chunk's size, and would let them pile up.
  let chunk: duckdb.DataChunk | undefined;
  let rows = 0;
  for await (const columns of batches) {
    chunk ??= duckdb.create_data_chunk(
      columns.map((_, index) => appender.columnType(index).toLogicalType().logical_type),
    );
    appendColumns(appender, chunk, columns);
    rows += columns[0]?.length ?? 0;
  }
  return rows;
}

function appendColumns(appender: DuckDBAppender, chunk: duckdb.DataChunk, columns: ColumnData[]): void {
  const rows = columns[0]?.length ?? 0;
  for (let start = 0; start < rows; start += CHUNK_ROWS) {
    const end = Math.min(start + CHUNK_ROWS, rows);
    duckdb.data_chunk_set_size(chunk, end - start);
    for (const [index, column] of columns.entries()) {
      const vector = duckdb.data_chunk_get_vector(chunk, index);
      const valid =
        column instanceof Float64Array
          ? fillNumbers(vector, column.subarray(start, end))
          : "slots" in column
            ? fillTexts(vector, column, start, end)
            : emptyMask(end - start);
      duckdb.vector_ensure_validity_writable(vector);
      duckdb.copy_data_to_vector_validity(
        vector,
        0,
        valid.buffer as ArrayBuffer,
        valid.byteOffset,
        valid.length,
      );
    }
    appender.appendDataChunk(new DuckDBDataChunk(chunk));
    duckdb.data_chunk_reset(chunk);
  }
}

function fillNumbers(vector: duckdb.Vector, values: Float64Array): Uint8Array {
  const valid = emptyMask(values.length);
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) markValid(valid, row);
  copyInto(vector, values);
  return valid;
}

function fillTexts(vector: duckdb.Vector, column: TextColumn, start: number, end: number): Uint8Array {
  const { slots, valid, longRows, longTexts } = column;
  copyInto(vector, slots.subarray(start * SLOT_BYTES, end * SLOT_BYTES));
  for (let index = longRows.findIndex((row) => row >= start); (longRows[index] ?? end) < end; index++) {
    duckdb.vector_assign_string_element(
      vector,
      (longRows[index] as number) - start,
      longTexts[index] as string,
    );
  }
  return valid.subarray(start / 8, (start + CHUNK_ROWS) / 8);
}

function copyInto(vector: duckdb.Vector, { buffer, byteOffset, byteLength }: ArrayBufferView): void {
  duckdb.copy_data_to_vector(vector, 0, buffer as ArrayBuffer, byteOffset, byteLength);
}

export async function readNumbers(result: DuckDBMaterializedResult): Promise<Float64Array[]> {
  const other = result.columnTypes().find((type) => type.typeId !== DOUBLE.typeId);
  if (other) throw new Error(`Expected only DOUBLE columns, found ${other}`);
  const columns = Array.from({ length: result.columnCount }, () => new Float64Array(result.rowCount));
  let start = 0;
  for (const { chunk, rowCount } of await result.fetchAllChunks()) {
    for (const [index, column] of columns.entries()) {
      const vector = duckdb.data_chunk_get_vector(chunk, index);
      new Uint8Array(column.buffer, start * 8).set(duckdb.vector_get_data(vector, rowCount * 8));
      const valid: Uint8Array | null = duckdb.vector_get_validity(vector, Math.ceil(rowCount / 64) * 8);
      for (let row = 0; valid && row < rowCount; row++) {
        if (!((valid[row >> 3] ?? 0) & (1 << (row & 7)))) column[start + row] = Number.NaN;
      }
    }
    start += rowCount;
  }
  return columns;
}
