import {
  DOUBLE,
  type DuckDBAppender,
  DuckDBDataChunk,
  type DuckDBMaterializedResult,
  VARCHAR,
} from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";

// Moves whole columns between DuckDB's vectors and typed arrays. A call for each value would cost more than
// the rest of a run.

/** A `double` column, in which NaN is NULL; or a `varchar` column. */
export type ColumnData = Float64Array | readonly (string | null | undefined)[];

const CHUNK_ROWS = 2048;
const MASK_BYTES = CHUNK_ROWS / 8;
const TEXT_BYTES = 16;

export function appendColumns(appender: DuckDBAppender, columns: ColumnData[]): void {
  const rows = columns[0]?.length ?? 0;
  const types = columns.map((column) => (column instanceof Float64Array ? DOUBLE : VARCHAR).toLogicalType());
  const chunk = duckdb.create_data_chunk(types.map((type) => type.logical_type));
  for (let start = 0; start < rows; start += CHUNK_ROWS) {
    const size = Math.min(CHUNK_ROWS, rows - start);
    duckdb.data_chunk_set_size(chunk, size);
    for (const [index, column] of columns.entries()) {
      const vector = duckdb.data_chunk_get_vector(chunk, index);
      const valid =
        column instanceof Float64Array
          ? fillNumbers(vector, column.subarray(start, start + size))
          : fillTexts(vector, column.slice(start, start + size));
      duckdb.vector_ensure_validity_writable(vector);
      duckdb.copy_data_to_vector_validity(vector, 0, valid.buffer as ArrayBuffer, 0, MASK_BYTES);
    }
    appender.appendDataChunk(new DuckDBDataChunk(chunk));
    duckdb.data_chunk_reset(chunk);
  }
}

function fillNumbers(vector: duckdb.Vector, values: Float64Array): Uint8Array {
  const valid = new Uint8Array(MASK_BYTES);
  for (let row = 0; row < values.length; row++) if (!Number.isNaN(values[row])) markValid(valid, row);
  duckdb.copy_data_to_vector(vector, 0, values.buffer as ArrayBuffer, values.byteOffset, values.byteLength);
  return valid;
}

function fillTexts(vector: duckdb.Vector, values: readonly (string | null | undefined)[]): Uint8Array {
  const valid = new Uint8Array(MASK_BYTES);
  const slots = new Uint8Array(values.length * TEXT_BYTES);
  const others: number[] = [];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value == null) continue;
    markValid(valid, row);
    if (!inline(value, slots, row * TEXT_BYTES)) others.push(row);
  }
  duckdb.copy_data_to_vector(vector, 0, slots.buffer, 0, slots.length);
  for (const row of others) duckdb.vector_assign_string_element(vector, row, values[row] as string);
  return valid;
}

/** Writes short ASCII text as the C API's `duckdb_string_t` holds it: a 32-bit length, then the bytes. */
function inline(text: string, slots: Uint8Array, start: number): boolean {
  if (text.length > TEXT_BYTES - 4) return false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 127) return false;
    slots[start + 4 + index] = code;
  }
  slots[start] = text.length;
  return true;
}

function markValid(mask: Uint8Array, row: number): void {
  mask[row >> 3] = (mask[row >> 3] ?? 0) | (1 << (row & 7));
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
