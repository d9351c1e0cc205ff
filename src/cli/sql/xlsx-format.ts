import { DuckDBDateValue, DuckDBTimestampTZValue, DuckDBTypeId, type DuckDBValue } from "@duckdb/node-api";
import writeXlsxFile, { type Cell, type Feature, type Image, type Row } from "write-excel-file/node";
import type { QueryResult } from "../../engine/query/result.ts";
import { isNumber, timestampMicros, toText } from "../../engine/query/values.ts";
import { InputError } from "../../errors.ts";
import { count } from "../../log.ts";
import { DAY } from "../../time.ts";
import { offsetText, UTC, type Zone } from "../../zones.ts";

// What Excel can hold.
const MOST_ROWS = 1_048_575;
const MOST_COLUMNS = 16_384;
const LONGEST_TEXT = 32_767;
const LARGEST_EXACT = 10n ** 15n;
const DATES = { from: Date.UTC(1900, 2), to: Date.UTC(10_000, 0) };
/** A workbook is put together in memory. */
const MOST_CELLS = 3_000_000;

const TIME_FORMAT = "yyyy-mm-dd hh:mm:ss";
const DATE_FORMAT = "yyyy-mm-dd";
const WIDEST_COLUMN = 100;
/** What XML cannot hold, and text that reads like the workbook's own escape for that. */
const ESCAPED = /(?![\t\n])[\p{Cc}\uFFFD-\uFFFF]|_(?=x[\da-f]{4}_)/giu;
/** The library writes none, and openpyxl, and so pandas, warn of that. */
const DEFAULT_STYLE: Feature<Image["content"]> = {
  files: {
    transform: {
      "xl/styles.xml": {
        transform: (xml) => xml.replace("<cellXfs", '<cellStyleXfs count="1"><xf/></cellStyleXfs>$&'),
        insert: () => '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>',
      },
    },
  },
};

/** A sheet for each result. A cell has no zone, so instants are in the result's, and their heading names it. */
export async function* asWorkbook(results: Record<string, QueryResult>): AsyncIterable<Uint8Array> {
  const sheets = [];
  for (const [sheet, result] of Object.entries(results)) {
    const data = await rowsOf(result);
    const columns = result.names.map((_, column) => ({ width: widthOf(data, column) }));
    sheets.push({ sheet, data, columns, stickyRowsCount: 1 });
  }
  yield await writeXlsxFile(sheets, {
    fontFamily: "Calibri",
    fontSize: 11,
    features: [DEFAULT_STYLE],
  }).toBuffer();
}

async function rowsOf({ names, types, chunks, zone = UTC }: QueryResult): Promise<Row[]> {
  if (names.length > MOST_COLUMNS) throw tooMuch(`A sheet holds ${count(MOST_COLUMNS, "column")}`);
  const most = Math.floor(MOST_CELLS / names.length);
  const heading = (name: string, column: number): Cell => ({
    value: textOf(types[column]?.typeId === DuckDBTypeId.TIMESTAMP_TZ ? `${name} (${zone.name})` : name),
    fontWeight: "bold",
  });
  const rows: Row[] = [names.map(heading)];
  for await (const chunk of chunks) {
    const length = rows.length - 1 + chunk.rowCount;
    if (length > MOST_ROWS) throw tooMuch(`Excel's sheets hold ${count(MOST_ROWS, "row")} under a heading`);
    if (length > most)
      throw tooMuch(`skysafe writes ${count(most, "row")} of ${count(names.length, "column")} to a sheet`);
    for (const row of chunk.getRows()) rows.push(row.map((value) => cellOf(value, zone)));
  }
  return rows;
}

function tooMuch(limit: string): InputError {
  return new InputError(
    `${limit}, and the result has more. Ask for less, or write another format, such as .json.`,
  );
}

/** A value that a cell would change, such as an integer of 16 digits or a date before 1900, becomes text. */
function cellOf(value: DuckDBValue, zone: Zone): Cell {
  if (value === null || typeof value === "boolean") return value;
  const isExact = typeof value !== "bigint" || (value < LARGEST_EXACT && value > -LARGEST_EXACT);
  if (isNumber(value) && isExact && Number.isFinite(Number(String(value)))) return Number(String(value));
  const micros = timestampMicros(value);
  const time = value instanceof DuckDBDateValue ? value.days * DAY : Number(micros) / 1000;
  if (!(time >= DATES.from && time < DATES.to)) return textOf(toText(value, zone));
  if (value instanceof DuckDBTimestampTZValue) return instantCell(time, zone);
  return { value: new Date(time), format: micros === undefined ? DATE_FORMAT : TIME_FORMAT };
}

/** In an hour that the clocks repeat, the cell's format shows the offset too. */
function instantCell(time: number, zone: Zone): Cell {
  const offset = zone.offsetAt(time);
  const isRepeated = zone.offsetsOf(time + offset).length > 1;
  const suffix = isRepeated ? ` ${offsetText(offset).replace(/./g, "\\$&")}` : "";
  return { value: new Date(time + offset), format: TIME_FORMAT + suffix };
}

/** Text is never a formula, as its cell says what it is. */
function textOf(text: string): string {
  if (text.length > LONGEST_TEXT) throw tooMuch(`A cell holds ${count(LONGEST_TEXT, "character")}`);
  const escaped = (character: string): string =>
    `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
  // The library keeps its texts as an object's keys, and would take "constructor" for one that it has seen. It drops a NUL.
  return text in {} ? `${text}\0` : text.replace(ESCAPED, escaped);
}

/** A date in a column that is too narrow shows as ####. */
function widthOf(rows: Row[], column: number): number {
  const lengthOf = (cell: Cell): number =>
    cell && typeof cell === "object" && "value" in cell
      ? (cell.format ?? String(cell.value)).length
      : String(cell ?? "").length;
  return Math.min(WIDEST_COLUMN, 2 + rows.reduce((most, row) => Math.max(most, lengthOf(row[column])), 0));
}
