// Rows as JSON by column, which names each field once and spells a repeated value once.

type Column<Value> = Value[] | { values: Value[]; codes: number[] };

export interface Packed<Row> {
  length: number;
  columns: { [Field in keyof Row]?: Column<Row[Field]> };
}

export function pack<Row extends object>(rows: readonly Row[]): Packed<Row> {
  const fields = Object.keys(rows[0] ?? {}) as (keyof Row)[];
  const columns = fields.map((field) => [field, packColumn(rows.map((row) => row[field]))]);
  return { length: rows.length, columns: Object.fromEntries(columns) };
}

function packColumn<Value>(cells: Value[]): Column<Value> {
  const known = new Map<unknown, number>();
  const values: Value[] = [];
  const codes = cells.map((cell) => {
    const key = JSON.stringify(cell);
    const code = known.get(key) ?? values.push(cell) - 1;
    known.set(key, code);
    return code;
  });
  return values.length < cells.length / 2 ? { values, codes } : cells;
}

export function unpack<Row>({ length, columns }: Packed<Row>): Row[] {
  const fields = Object.entries(columns) as [string, Column<unknown>][];
  // Copies of one object share its shape, which keeps reading their fields fast.
  const blank = Object.fromEntries(fields.map(([field]) => [field, null]));
  return Array.from({ length }, (_, index) => {
    const row: Record<string, unknown> = { ...blank };
    for (const [field, column] of fields)
      row[field] = Array.isArray(column) ? column[index] : column.values[column.codes[index] ?? 0];
    return row as Row;
  });
}
