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
  readonly #groups: RowGroup[] = [];
  readonly #bytes = new ByteWriter();

  constructor(shape: Shape) {
    this.#columns = storedFields(shape).map(([name, type], place) => {
      const limit = shape.longText?.includes(name) ? LIMITS.longText : (shape.longestText ?? LIMITS.text);
      return new Column(name, type, place, name in shape.fields ? limit : Number.POSITIVE_INFINITY);
    });
    this.#bytes.appendBytes(MAGIC);
    this.#bytes.appendUint32(0);
  }

  rowGroup(records: readonly RawRecord[]): Uint8Array {
    const [problems, originals, ...fields] = this.#columns as [Column, Column, ...Column[]];
    const byName = new Map(fields.map((column) => [column.name, column]));
    // Going through a record's own fields is several times quicker than asking for each, and most records have the same.
    const usual: { field: string; column: Column | undefined }[] = [];
    for (const column of this.#columns) column.begin(records.length);
    records.forEach((record, row) => {
      let [place, wrong] = [0, undefined as Column | undefined];
      for (const field in record) {
        let known = usual[place++];
        if (known?.field !== field) known = usual[place - 1] = { field, column: byName.get(field) };
        const [value, { column }] = [record[field], known];
        if (value != null && column && !column.add(row, value) && !(wrong && wrong.place < column.place))
          wrong = column;
      }
      const problem = record.problem || wrong?.fault;
      const original = record.original ?? (wrong && JSON.stringify(record, shown));
      if (problem !== undefined) problems.add(row, problem);
      if (original !== undefined) originals.add(row, original);
    });
    const start = this.#bytes.offset;
    const columns = this.#columns.map((column) => column.writePage(this.#bytes, records.length));
    const total_byte_size = BigInt(this.#bytes.offset - start);
    this.#groups.push({ columns, num_rows: BigInt(records.length), total_byte_size });
    return this.#take();
  }

  footer(): Uint8Array {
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
  #present = new Uint8Array();

  constructor(
    readonly name: string,
    readonly type: FieldType,
    readonly place: number,
    readonly longest: number,
  ) {
    this.leaf = { name, repetition_type: "OPTIONAL", ...(type === "text" ? TEXT : { type: "DOUBLE" }) };
    this.fault = `${name} ${type === "text" ? "too long" : "out of range"}`;
  }

  begin(rows: number): void {
    this.#present = new Uint8Array(Math.ceil(rows / 8));
    this.#values.index = 0;
  }

  /** It gives false for a value that the lake cannot hold. */
  add(row: number, value: string | number | boolean): boolean {
    if (this.type === "text") {
      if ((value as string).length > this.longest) return false;
      appendText(this.#values, value as string);
    } else {
      const number = Number(value);
      if (!(this.type === "time" ? isLakeTime(number) : Math.abs(number) < LARGEST_NUMBER)) return false;
      // Adding 0 turns -0 into 0, so that equal rows are stored alike.
      this.#values.appendFloat64(this.type === "time" ? Math.round(number) : number + 0);
    }
    this.#present[row >> 3] = (this.#present[row >> 3] as number) | (1 << (row & 7));
    return true;
  }

  writePage(file: ByteWriter, rows: number): RowGroup["columns"][number] {
    // The definition levels are one bit-packed run.
    const levels = new ByteWriter(this.#present.length + 8);
    levels.appendVarInt((this.#present.length << 1) | 1);
    levels.appendBytes(this.#present);
    const [start, size] = [BigInt(file.offset), 4 + levels.index + this.#values.index];
    const sizes = { uncompressed_page_size: size, compressed_page_size: size };
    writePageHeader(file, { type: "DATA_PAGE", ...sizes, data_page_header: { ...PLAIN, num_values: rows } });
    file.appendUint32(levels.index);
    for (const part of [levels, this.#values]) file.appendBytes(part.getBytes());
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
  for (let code = text.charCodeAt(0); code < 128; code = text.charCodeAt(++length))
    view.setUint8(index + 4 + length, code);
  const rest = length < text.length ? Buffer.from(text.slice(length)) : undefined;
  page.appendUint32(length + (rest?.length ?? 0));
  page.index += length;
  if (rest) page.appendBytes(rest);
}
