import { stat } from "node:fs/promises";
import { resolve } from "node:path";
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import { InputError, messageOf } from "../errors.ts";
import { checkColumns, checkExpansion, MB } from "./limits.ts";
import { excerpt } from "./quote.ts";
import type { HeaderHints, Table } from "./rows.ts";

const SETTINGS = {
  autoinstall_known_extensions: "false",
  autoload_known_extensions: "false",
  threads: "1",
  memory_limit: "400MB",
  temp_directory: "",
};
/** Folder names such as `date=2026-02-09` are not columns of the file. */
const SOURCE = "read_parquet($1, hive_partitioning = false)";
const PLAIN_TYPE = /^(?:BOOLEAN|DOUBLE|U?(?:TINY|SMALL|BIG)INT|U?INTEGER)$/;
/** Types whose values are short however they are written. */
const SHORT_TYPE = /^(?:FLOAT|DATE|TIME[\w ]*|DECIMAL\(\d+,\d+\)|UUID|INTERVAL|U?HUGEINT)$/;
/** DuckDB hands over this many rows at a time, whatever they hold. */
const CHUNK_ROWS = 2048;
const CHUNK_TEXT = 64 * MB;
const REMEDY = "save it as CSV";

export async function parquetTable(path: string, hints: HeaderHints): Promise<Table> {
  const pattern = resolve(path).replace(/[*?[]/g, "[$&]");
  const described = await allRows(`describe from ${SOURCE}`, pattern);
  checkColumns(described.length);
  const columns = described.map(([name, type], index): Column => {
    const isShort = PLAIN_TYPE.test(String(type)) || SHORT_TYPE.test(String(type));
    const cell = cellOf(`#${index + 1}`, String(type));
    // One character over the limit is enough to have the record rejected.
    return { cell, longest: isShort ? undefined : hints.longest(String(name)) + 1 };
  });
  await checkSize(columns, pattern, (await stat(path)).size);
  const cells = columns.map(({ cell, longest }) => (longest ? `left(${cell}, ${longest})` : cell));
  return {
    format: "Parquet table",
    columns: described.map(([name]) => String(name)),
    rows: () => query(`select ${cells.join(", ")} from ${SOURCE}`, pattern, true),
  };
}

interface Column {
  cell: string;
  /** Where its text is cut; none for a type that is always short. */
  longest: number | undefined;
}

/** Parquet stores a repeated value once, so its size says nothing of what it holds. */
async function checkSize(columns: Column[], pattern: string, size: number): Promise<void> {
  const [[rows] = []] = await allRows(`select count(*) from ${SOURCE}`, pattern);
  const cells = Number(rows) * columns.length;
  checkExpansion(cells, size, REMEDY);
  const texts = columns.filter(({ longest }) => longest);
  if (texts.length === 0) return;
  const lengths = texts.map(({ cell }) => `coalesce(strlen(${cell}), 0)`);
  const kept = texts.map(({ longest }, at) => `least(${lengths[at]}, ${longest})`);
  const chunks = `
    select sum(whole), sum(kept) from (
      select list_sum([${lengths}]) as whole, list_sum([${kept}]) as kept, row_number() over () - 1 as row
      from ${SOURCE}
    ) group by row // ${CHUNK_ROWS}`;
  let unpacked = cells;
  for (const [whole, inChunk] of await allRows(chunks, pattern)) {
    unpacked += Number(whole);
    checkExpansion(unpacked, size, REMEDY);
    if (Number(inChunk) > CHUNK_TEXT) {
      throw new InputError(
        `it has more than ${CHUNK_TEXT / MB} MB of text in ${CHUNK_ROWS} rows, which is the limit for Parquet. If it is sound, ${REMEDY}.`,
      );
    }
  }
}

/** Other types go through text: a 32-bit 48.1 stays 48.1, and a time without a zone stays without one. */
function cellOf(column: string, type: string): string {
  if (PLAIN_TYPE.test(type)) return column;
  return type === "TIMESTAMP WITH TIME ZONE" ? `epoch_ms(${column})::double` : `${column}::varchar`;
}

async function allRows(sql: string, pattern: string): Promise<unknown[][]> {
  const rows: unknown[][] = [];
  for await (const chunk of query(sql, pattern, false)) rows.push(...chunk);
  return rows;
}

async function* query(sql: string, pattern: string, streams: boolean): AsyncIterable<unknown[][]> {
  const instance = await DuckDBInstance.create(":memory:", SETTINGS);
  let connection: DuckDBConnection | undefined;
  try {
    connection = await instance.connect();
    await connection.run("set TimeZone = 'UTC'");
    if (!streams) {
      for await (const chunk of await connection.run(sql, [pattern])) yield chunk.getRows();
      return;
    }
    const result = await connection.stream(sql, [pattern]);
    let rows = 0;
    for await (const chunk of result) {
      rows += chunk.rowCount;
      yield chunk.getRows();
    }
    // A stream that fails part-way just ends, so its length is checked against the file's footer.
    const expected = await connection.runAndReadAll(`select count(*) from (${sql})`, [pattern]);
    if (Number(expected.getRows()[0]?.[0]) !== rows) throw new Error(`only ${rows} rows could be read`);
  } catch (error) {
    if (messageOf(error).startsWith("Out of Memory")) {
      throw new InputError(
        `reading it takes more than ${SETTINGS.memory_limit} of memory, which is the limit for Parquet. Save it with smaller row groups, or as CSV.`,
      );
    }
    const cause = excerpt(messageOf(error).replaceAll(pattern, "…"), 160);
    throw new InputError(`its Parquet data is damaged or cut short: ${cause}. Copy or download it again.`);
  } finally {
    connection?.closeSync();
    instance.closeSync();
  }
}
