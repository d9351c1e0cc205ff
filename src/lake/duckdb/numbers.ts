import {
  DOUBLE,
  type DuckDBAppender,
  DuckDBDataChunk,
  type DuckDBMaterializedResult,
} from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";

// Moves whole `double` columns between DuckDB's vectors and typed arrays, in which NULL is NaN. A call for each value
// would cost more than the rest of a run.

const CHUNK_ROWS = 2048;

export function appendNumbers(appender: DuckDBAppender, columns: readonly Float64Array[]): void {
  // One chunk serves them all: the garbage collector does not see a chunk's size, and would let them pile up.
  const chunk = duckdb.create_data_chunk(columns.map(() => DOUBLE.toLogicalType().logical_type));
  for (let start = 0; start < (columns[0]?.length ?? 0); start += CHUNK_ROWS) {
    for (const [index, column] of columns.entries()) {
      const values = column.slice(start, start + CHUNK_ROWS);
      const valid = new Uint8Array(CHUNK_ROWS / 8);
      for (let row = 0; row < values.length; row++)
        if (!Number.isNaN(values[row])) valid[row >> 3] = (valid[row >> 3] ?? 0) | (1 << (row & 7));
      const vector = duckdb.data_chunk_get_vector(chunk, index);
      duckdb.data_chunk_set_size(chunk, values.length);
      duckdb.copy_data_to_vector(vector, 0, values.buffer, 0, values.byteLength);
      duckdb.vector_ensure_validity_writable(vector);
      duckdb.copy_data_to_vector_validity(vector, 0, valid.buffer, 0, valid.length);
    }
    appender.appendDataChunk(new DuckDBDataChunk(chunk));
  }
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
