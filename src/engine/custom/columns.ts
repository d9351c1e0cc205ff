import { COLUMN_TYPES, type Column, type ColumnType } from "../../lake/table-spec.ts";
import { columnLine } from "../catalogue/declare.ts";
import type { Header } from "../catalogue/header.ts";
import type { View } from "../catalogue/relations.ts";

/** A column of a query's result, with DuckDB's name for its type. */
export interface ResultColumn {
  name: string;
  type: string;
}

/**
 * How each of DuckDB's types is stored. Sums of integers are HUGEINT, and literals such as 1.5 DECIMAL.
 * No Delta number has all the digits of a UHUGEINT, such as an MD5 hash.
 */
const STORED_AS: Record<ColumnType, RegExp> = {
  text: /^(VARCHAR|JSON|UUID|UHUGEINT|BIGNUM|ENUM\(.*\))$/,
  boolean: /^BOOLEAN$/,
  integer: /^(U?TINYINT|U?SMALLINT|INTEGER|"?NULL"?)$/,
  bigint: /^(UINTEGER|BIGINT|HUGEINT)$/,
  unsigned: /^(UBIGINT|DECIMAL\(20,0\))$/,
  double: /^(FLOAT|DOUBLE|DECIMAL\([\d,]+\))$/,
  date: /^DATE$/,
  timestamp: /^TIMESTAMP(_[MN]?S| WITH TIME ZONE)?$/,
};

const FORMAT_2_TYPES: Partial<Record<string, ColumnType>> = {
  ubigint: "bigint",
  uhugeint: "bigint",
  "decimal(20,0)": "double",
};

/** The result's columns, with what the header's `column:` lines say of them. */
export function describedColumns(header: Header, result: readonly ResultColumn[]): View["columns"] {
  const columns = new Map<string, View["columns"][number]>();
  for (const { name, type } of result) {
    if (columns.has(name.toLowerCase()))
      throw header.error(undefined, `the query gives two columns named ${name}. Rename one with AS.`);
    columns.set(name.toLowerCase(), { name, type: type.toLowerCase(), description: "" });
  }
  for (const line of header.all("column")) {
    const { name, type, unit, description } = columnLine(header, line);
    const column = columns.get(name.toLowerCase());
    if (!column)
      throw header.error(line, `the query gives no column "${name}". Correct the line, or remove it.`);
    if (type)
      throw header.error(line, `a column's type comes from the query. Remove "${type}", and cast it there.`);
    columns.set(name.toLowerCase(), { ...column, unit, description });
  }
  return [...columns.values()];
}

export function storedType(duckdbType: string): ColumnType | undefined {
  return (Object.keys(COLUMN_TYPES) as ColumnType[]).find((each) =>
    STORED_AS[each].test(duckdbType.toUpperCase()),
  );
}

/** The columns in the types, and with the names, that every Delta reader takes. `held` are those that have rows in the lake. */
export function storedColumns(header: Header, columns: View["columns"], held: readonly Column[]): Column[] {
  const time = header.get("time")?.value.toLowerCase();
  return columns.map((column) => {
    const { name } = column;
    if (!/^\p{L}[\p{L}\p{N}_]*$/u.test(name)) {
      throw header.error(
        undefined,
        `a column cannot be stored as "${name}". Give it a name of letters, digits and _, with AS.`,
      );
    }
    // Format 2 stored these in narrower types, and a column that fitted keeps its own.
    const kept = held.find((each) => each.name === name && each.type === FORMAT_2_TYPES[column.type]);
    const type = kept?.type ?? storedType(column.type);
    if (!type) {
      throw header.error(
        undefined,
        `${name} is of type ${column.type}, which a table cannot store. Make it a number, a time or text, as epoch() and to_json() do.`,
      );
    }
    return { ...column, type: type === "date" && name.toLowerCase() === time ? "timestamp" : type };
  });
}
