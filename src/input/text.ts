import { isUtf8 } from "node:buffer";
import { InputError } from "../errors.ts";
import { byteChunks, GZIP, ZIP } from "./bytes.ts";

/** Formats that people have and that are not read, by their first bytes. */
const FOREIGN: readonly (readonly [string, string])[] = [
  [ZIP, "it is a zip archive or a workbook inside gzip or zstd. Unpack it first."],
  ["PK\x05\x06", "it is an empty zip archive. Check the step that wrote it."],
  [
    "\xd0\xcf\x11\xe0",
    "it is an old Excel workbook (.xls), or one with a password. Save it as .xlsx or CSV.",
  ],
  ["%PDF-", "it is a PDF document, not data. Download the data as CSV or JSON."],
  ["\x89PNG", "it is a picture, not data. Check that it is the right file."],
  ["\xff\xd8\xff", "it is a picture, not data. Check that it is the right file."],
  ["SQLite format 3", "it is an SQLite database. Export its table as CSV."],
  ["Rar!", "it is a RAR archive. Unpack it first."],
  ["BZh9", "it is packed with bzip2. Unpack it first; gzip and zstd are read as they are."],
  ["\xfd7zXZ", "it is packed with xz. Unpack it first; gzip and zstd are read as they are."],
  ["7z\xbc\xaf", "it is a 7-Zip archive. Unpack it first."],
  ["PAR1", "it is a Parquet file inside gzip or zstd. Unpack it first."],
  [GZIP, "it is packed twice. Unpack it once first."],
  ["ARROW1", "it is an Arrow file. Save it as Parquet."],
];

/** An archive that is named by its path has been opened before any reader sees it. */
export function archiveRefusal(kind: string): string {
  return `it is a ${kind} archive, which is read only from a file of its own, not from a pipe or another archive. Save or unpack it first.`;
}

const UTF8_MARK = "\xef\xbb\xbf";
/** A well-formed UTF-8 sequence, or else one byte above ASCII, in bytes read as Latin-1. */
const NON_ASCII = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x80-\xff]/g;

/** Decodes the next chunk; without one, what is left. */
type Decoder = (chunk?: Buffer) => Promise<string> | string;

/** Streams a file as text, without byte-order marks and with every line end as `\n`. */
export async function* textChunks(
  path: string,
  encoding: string | undefined,
  note: (text: string) => void,
): AsyncIterable<string> {
  let decode: Decoder | undefined;
  let afterReturn = false;
  const tidy = (text: string): string => {
    const rest = afterReturn && text.startsWith("\n") ? text.slice(1) : text;
    afterReturn = text.endsWith("\r");
    return (rest.includes("\r") ? rest.replace(/\r\n?/g, "\n") : rest).replaceAll("\ufeff", "");
  };
  for await (const chunk of byteChunks(path)) {
    decode ??= await decoderFor(chunk, encoding, note);
    yield tidy(await decode(chunk));
  }
  if (decode) yield tidy(await decode());
}

async function decoderFor(
  first: Buffer,
  encoding: string | undefined,
  note: (text: string) => void,
): Promise<Decoder> {
  const head = first.toString("latin1", 0, 512);
  const wide = wideEncoding(head);
  if (wide) return namedDecoder(wide);
  const foreign = FOREIGN.find(([signature]) => head.startsWith(signature));
  if (foreign) throw new InputError(foreign[1]);
  if (head.startsWith("ustar", 257)) throw new InputError(archiveRefusal("tar"));
  if (head.slice(0, 64).includes("\0")) {
    throw new InputError("it is neither text nor Parquet. Save it as CSV, JSON or Parquet.");
  }
  return encoding === undefined || head.startsWith(UTF8_MARK) ? utf8Decoder(note) : namedDecoder(encoding);
}

async function namedDecoder(encoding: string): Promise<Decoder> {
  const iconv = (await import("iconv-lite")).default;
  const name = JSON.stringify(encoding);
  if (!iconv.encodingExists(encoding)) {
    throw new InputError(
      `--encoding ${name} is not known. Name a code page such as cp1250, cp1251, gbk or shift_jis.`,
    );
  }
  const decoder = iconv.getDecoder(encoding);
  return (chunk) => (chunk ? decoder.write(chunk) : (decoder.end() ?? ""));
}

/** UTF-16 and UTF-32 show in a byte-order mark, or else in the zero bytes of their ASCII characters. */
function wideEncoding(head: string): "utf-32le" | "utf-32be" | "utf-16le" | "utf-16be" | undefined {
  const zeros = head.slice(0, 8).replace(/[^\0]/g, "x").replaceAll("\0", "0");
  if (head.startsWith("\xff\xfe\0\0") || zeros === "x000x000") return "utf-32le";
  if (head.startsWith("\0\0\xfe\xff") || zeros === "000x000x") return "utf-32be";
  if (head.startsWith("\xff\xfe") || zeros === "x0x0x0x0") return "utf-16le";
  if (head.startsWith("\xfe\xff") || zeros === "0x0x0x0x") return "utf-16be";
  return undefined;
}

/** Only the bytes that are not UTF-8 are read as Windows-1252, so one bad byte spoils nothing else. */
function utf8Decoder(note: (text: string) => void): Decoder {
  let held: Buffer = Buffer.alloc(0);
  return async (chunk) => {
    const all = chunk && held.length === 0 ? chunk : Buffer.concat(chunk ? [held, chunk] : [held]);
    const bytes = chunk ? all.subarray(0, lastWholeCharacter(all)) : all;
    held = all.subarray(bytes.length);
    if (isUtf8(bytes)) return bytes.toString();
    note("It is not UTF-8, so it was read as Windows-1252. If names look wrong, give --encoding.");
    const iconv = (await import("iconv-lite")).default;
    const codePage = iconv.decode(Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)), "cp1252");
    return bytes
      .toString("latin1")
      .replace(NON_ASCII, (run) =>
        run.length > 1 ? Buffer.from(run, "latin1").toString() : codePage.charAt(run.charCodeAt(0)),
      );
  };
}

/** Where to cut a chunk so that no UTF-8 sequence is split. */
function lastWholeCharacter(bytes: Buffer): number {
  for (let at = bytes.length - 1; at >= Math.max(0, bytes.length - 3); at--) {
    if (bytes.readUInt8(at) >= 0xc0) return at;
  }
  return bytes.length;
}
