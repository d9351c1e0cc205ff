// Columns as DuckDB's vectors lay them out. Making them needs no DuckDB, so worker threads can do it.

/** A `double` column, in which NaN is NULL; a `varchar` column; or one of either type that is all NULL. */
export type ColumnData = Float64Array | TextColumn | { length: number };

export interface TextColumn {
  length: number;
  /** A bit for each row: set unless it is NULL. */
  valid: Uint8Array;
  /** Short ASCII text as the C API's `duckdb_string_t` holds it: a 32-bit length, then the bytes. */
  slots: Uint8Array;
  /** The rows, in order, whose text does not fit a slot; and their texts. */
  longRows: number[];
  longTexts: string[];
}

export const SLOT_BYTES = 16;

/** DuckDB reads masks in words of 64 rows. */
export function emptyMask(rows: number): Uint8Array {
  return new Uint8Array(Math.ceil(rows / 64) * 8);
}

export function markValid(mask: Uint8Array, row: number): void {
  mask[row >> 3] = (mask[row >> 3] ?? 0) | (1 << (row & 7));
}

export function textColumn(values: readonly (string | null | undefined)[]): TextColumn {
  const { length } = values;
  const slots = new Uint8Array(length * SLOT_BYTES);
  const column: TextColumn = { length, valid: emptyMask(length), slots, longRows: [], longTexts: [] };
  for (let row = 0; row < length; row++) {
    const value = values[row];
    if (value == null) continue;
    markValid(column.valid, row);
    if (fillSlot(value, slots, row * SLOT_BYTES)) continue;
    column.longRows.push(row);
    column.longTexts.push(value);
  }
  return column;
}

function fillSlot(text: string, slots: Uint8Array, start: number): boolean {
  if (text.length > SLOT_BYTES - 4) return false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code > 127) return false;
    slots[start + 4 + index] = code;
  }
  slots[start] = text.length;
  return true;
}

/** The most that columns may hold in long texts at once. Counting rows does not bound those. */
export const MOST_TEXT = 48 * 2 ** 20;

export function textIn(columns: readonly ColumnData[]): number {
  const texts = columns.flatMap((column) => ("longTexts" in column ? [column.longTexts] : []));
  return texts.reduce((total, each) => each.reduce((sum, text) => sum + text.length, total), 0);
}
