import { ByteWriter } from "hyparquet-writer/src/bytewriter.js";
import { writePageHeader } from "hyparquet-writer/src/datapage.js";
import { writeMetadata } from "hyparquet-writer/src/metadata.js";
import { LIMITS } from "../../input/limits.ts";
import { type FieldType, type RawRecord, type Shape, shortened } from "../../input/reader.ts";
import { ALL_TIME } from "../../lake/range.ts";

// A file's records as plain Parquet, which DuckDB queries where it lies: their problems, their originals, and then each
// field of the shape. All but text are doubles. The pages are filled here, as the library takes longer than the parsing.

type Metadata = Parameters<typeof writeMetadata>[1];
type RowGroup = Metadata["row_groups"][number];

/** No measurement is this large, and squares of larger numbers can overflow a variance. */
const LARGEST_NUMBER = 1e15;
/** How much of each text a rejected record shows. */
const SHOWN_TEXT = 200;
const GROUP_ROWS = 2 ** 14;
const GROUP_BYTES = 2 ** 22;
const TEXT = { type: "BYTE_ARRAY", converted_type: "UTF8" } as const;
const PLAIN = {
  encoding: "PLAIN",
  definition_level_encoding: "RLE",
  repetition_level_encoding: "RLE",
} as const;
const MAGIC = Buffer.from("PAR1");
/** Where four bytes are left free, which no page refers to. */
export const CHECKSUM_AT = MAGIC.length;

export function isLakeTime(time: number): boolean {
  return time >= ALL_TIME.from && time <= ALL_TIME.to - 1;
}

export function storedFields(shape: Shape): [name: string, type: FieldType][] {
  return Object.entries({ problem: "text", original: "text", ...shape.fields });
}

/** Gives the bytes of that file piece by piece. Each piece holds until the next is asked for. */
export class RecordsFile {
  readonly #columns: Column[];
  /** The column of each of a record's fields, in their order. Most records have the same. */
  readonly #usual: (Column | undefined)[];
  readonly #byName: Map<string, Column>;
  readonly #groups: RowGroup[] = [];
  readonly #bytes = new ByteWriter();
  #rows = 0;

  constructor(shape: Shape) {
    this.#columns = storedFields(shape).map(([name, type], place) => {
      const limit = shape.longText?.includes(name) ? LIMITS.longText : (shape.longestText ?? LIMITS.text);
      return new Column(name, type, place, name in shape.fields ? limit : Number.POSITIVE_INFINITY);
    });
    this.#usual = this.#columns.slice(2);
    this.#byName = new Map(this.#columns.slice(2).map((column) => [column.name, column]));
    this.#bytes.appendBytes(MAGIC);
    this.#bytes.appendUint32(0);
  }

  /** Takes some records, and gives the row groups that they complete. */
  add(records: readonly RawRecord[]): Uint8Array {
    for (const record of records) {
      this.#addRow(record, this.#rows);
      if (++this.#rows === GROUP_ROWS) this.#endGroup();
    }
    if (this.#columns.some(({ bytes }) => bytes > GROUP_BYTES)) this.#endGroup();
    return this.#take();
  }

  #addRow(record: RawRecord, row: number): void {
    let place = -1;
    let wrong: Column | undefined;
    // Going through a record's own fields is several times quicker than asking for each.
    for (const field in record) {
      const value = record[field];
      place++;
      if (value == null) continue;
      if (this.#usual[place]?.name !== field) this.#usual[place] = this.#byName.get(field);
      const column = this.#usual[place];
      if (column && !column.add(row, value) && !(wrong && wrong.place < column.place)) wrong = column;
    }
    const problem = record.problem || wrong?.fault;
    const original = record.original ?? (wrong && JSON.stringify(record, shown));
    if (problem !== undefined) this.#columns[0]?.add(row, problem);
    if (original !== undefined) this.#columns[1]?.add(row, original);
  }

  #endGroup(): void {
    const start = this.#bytes.offset;
    const columns = this.#columns.map((column) => column.writePage(this.#bytes, this.#rows));
    const total_byte_size = BigInt(this.#bytes.offset - start);
    this.#groups.push({ columns, num_rows: BigInt(this.#rows), total_byte_size });
    this.#rows = 0;
  }

  /** Gives all that is left. */
  end(): Uint8Array {
    if (this.#rows > 0) this.#endGroup();
    const schema = [
      { name: "records", num_children: this.#columns.length },
      ...this.#columns.map(({ leaf }) => leaf),
    ];
    const num_rows = this.#groups.reduce((sum, group) => sum + group.num_rows, 0n);
    writeMetadata(this.#bytes, {
      version: 1,
      schema,
      num_rows,
      row_groups: this.#groups,
      metadata_length: 0,
    });
    this.#bytes.appendBytes(MAGIC);
    return this.#take();
  }

  #take(): Uint8Array {
    const piece = this.#bytes.getBytes();
    this.#bytes.index = 0;
    return piece;
  }
}

function shown(_key: string, value: unknown): unknown {
  return typeof value === "string" ? shortened(value, SHOWN_TEXT) : value;
}

class Column {
  readonly leaf: Metadata["schema"][number] & { type: "BYTE_ARRAY" | "DOUBLE" };
  readonly fault: string;
  readonly #values = new ByteWriter();
  /** A bit for each row, set unless it is NULL. */
  readonly #present = new Uint8Array(GROUP_ROWS / 8);

  constructor(
    readonly name: string,
    readonly type: FieldType,
    readonly place: number,
    readonly longest: number,
  ) {
    this.leaf = { name, repetition_type: "OPTIONAL", ...(type === "text" ? TEXT : { type: "DOUBLE" }) };
    this.fault = `${name} ${type === "text" ? "too long" : "out of range"}`;
  }

  get bytes(): number {
    return this.#values.index;
  }

  /** It gives false for a value that the lake cannot hold. */
  add(row: number, value: string | number | boolean): boolean {
    if (typeof value === "string") {
      if (value.length > this.longest) return false;
      appendText(this.#values, value);
    } else {
      const number = +value;
      if (!(this.type === "time" ? isLakeTime(number) : Math.abs(number) < LARGEST_NUMBER)) return false;
      // Adding 0 turns -0 into 0, so that equal rows are stored alike.
      this.#values.appendFloat64(this.type === "time" ? Math.round(number) : number + 0);
    }
    this.#present[row >> 3] = (this.#present[row >> 3] as number) | (1 << (row & 7));
    return true;
  }

  writePage(file: ByteWriter, rows: number): RowGroup["columns"][number] {
    // The definition levels are one bit-packed run.
    const levels = new ByteWriter(GROUP_ROWS / 4);
    levels.appendVarInt((Math.ceil(rows / 8) << 1) | 1);
    levels.appendBytes(this.#present.subarray(0, Math.ceil(rows / 8)));
    const [start, size] = [BigInt(file.offset), 4 + levels.index + this.#values.index];
    const sizes = { uncompressed_page_size: size, compressed_page_size: size };
    writePageHeader(file, { type: "DATA_PAGE", ...sizes, data_page_header: { ...PLAIN, num_values: rows } });
    file.appendUint32(levels.index);
    for (const part of [levels, this.#values]) file.appendBytes(part.getBytes());
    this.#present.fill(0);
    this.#values.index = 0;
    const length = BigInt(file.offset) - start;
    const layout = {
      total_uncompressed_size: length,
      total_compressed_size: length,
      data_page_offset: start,
    };
    const content = { type: this.leaf.type, path_in_schema: [this.name], num_values: BigInt(rows) };
    return {
      file_offset: start,
      meta_data: { ...layout, ...content, encodings: ["PLAIN"], codec: "UNCOMPRESSED" },
    };
  }
}

/** Nearly all text is short and ASCII, and is copied in less time than a call of the encoder takes. */
function appendText(page: ByteWriter, text: string): void {
  page.ensure(4 + text.length);
  const { view, index } = page;
  let length = 0;
  for (; length < text.length && text.charCodeAt(length) < 128; length++)
    view.setUint8(index + 4 + length, text.charCodeAt(length));
  const rest = length < text.length ? Buffer.from(text.slice(length)) : undefined;
  page.appendUint32(length + (rest?.length ?? 0));
  page.index += length;
  if (rest) page.appendBytes(rest);
}
