import { InputError } from "../errors.ts";
import { isNullWord } from "./gaps.ts";
import { excerpt } from "./quote.ts";

// Each function gives null for a missing value, and undefined for one that it cannot read.

const BOOLEANS = new Map<string, boolean>([
  ...["true", "t", "yes", "y", "1", "1.0", "1,0", "vrai", "wahr", "verdadero"].map(
    (word) => [word, true] as const,
  ),
  ...["false", "f", "no", "n", "0", "0.0", "0,0", "faux", "falsch", "falso"].map(
    (word) => [word, false] as const,
  ),
]);
const PLAIN_NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** 1,234 and 1.234 are each either a little over one or over a thousand. */
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const COMMA_DECIMAL = /^[+-]?(?:\d*|[1-9]\d{0,2}(?:\.\d{3})+)(?:,\d+)?(?:e[+-]?\d+)?$/i;
const COMMA_GROUPED = /^[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/;
const SPACE_GROUPED = /^[+-]?\d{1,3}(?:[\s'’]\d{3})+(?:[.,]\d+)?$/;

export type DecimalMark = "." | ",";

/** A value that reads two ways. The rest of its file may settle which. */
export class AmbiguousValue extends InputError {}

/** Whether a cell is the given lower-case word, in any case. */
export function isWord(cell: unknown, word: string): boolean {
  return typeof cell === "string" && cell.trim().toLowerCase() === word;
}

/** With `literal`, only an empty cell and `\N` are missing: `NA` is then a continent or a country. */
export function readText(cell: unknown, literal = false): string | null | undefined {
  if (typeof cell === "string") {
    // Fixed-width exports pad with NULs.
    const trimmed = (cell.endsWith("\0") ? cell.replaceAll("\0", "") : cell).trim();
    // ="0020" is how a CSV file keeps a spreadsheet from dropping zeros.
    const text =
      trimmed.startsWith('="') && trimmed.endsWith('"') ? trimmed.slice(2, -1) : withoutGuard(trimmed);
    return (literal ? text === "" || text === "\\N" : isNullWord(text)) ? null : text;
  }
  if (cell == null || Number.isNaN(cell)) return null;
  if (typeof cell === "number" && Math.abs(cell) > Number.MAX_SAFE_INTEGER) return undefined;
  return typeof cell === "object" ? undefined : String(cell);
}

/** An apostrophe keeps a spreadsheet from running text as a formula. */
function withoutGuard(text: string): string {
  return text[0] === "'" && /^'[=+\-@]/.test(text) ? text.slice(1) : text;
}

export function readBoolean(cell: unknown): boolean | null | undefined {
  if (typeof cell === "boolean") return cell;
  const text = readText(cell);
  return typeof text === "string" ? BOOLEANS.get(text.toLowerCase()) : text;
}

export function readNumber(cell: unknown, mark?: DecimalMark): number | null | undefined {
  if (typeof cell === "number") return Number.isFinite(cell) ? cell : null;
  if (typeof cell === "string" && mark !== "," && PLAIN_NUMBER.test(cell)) return finite(cell);
  const spelt = readText(cell);
  if (typeof spelt !== "string") return spelt;
  const signed = spelt.replace("−", "-");
  const text = SPACE_GROUPED.test(signed) ? signed.replace(/[\s'’]/g, "") : signed;
  if (EITHER_WAY.test(text)) {
    if (!mark && text.includes(",")) {
      throw new AmbiguousValue(
        `nothing in it tells whether the comma of ${excerpt(text)} marks decimals or thousands. Save it without thousands separators, or with decimal points.`,
      );
    }
    return finite(text.includes(mark ?? ".") ? text.replace(",", ".") : text.replace(/[.,]/, ""));
  }
  if (PLAIN_NUMBER.test(text)) return finite(text);
  if (COMMA_GROUPED.test(text)) return finite(text.replaceAll(",", ""));
  if (COMMA_DECIMAL.test(text)) return finite(text.replaceAll(".", "").replace(",", "."));
  return /^[+-]?inf(?:inity)?$/i.test(text) ? null : undefined;
}

/** A count has no decimals, so its 1,234 and 1.234 can only be thousands. */
export function readCount(cell: unknown): number | null | undefined {
  const isGrouped = typeof cell === "string" && EITHER_WAY.test(cell.trim()) && !cell.trim().endsWith(".000");
  return readNumber(isGrouped ? cell.replace(/[.,]/, "") : cell, ".");
}

/** The decimal mark that a cell proves, if it proves one. */
export function decimalMarkOf(cell: unknown): DecimalMark | undefined {
  if (typeof cell !== "string" || EITHER_WAY.test(cell.trim())) return undefined;
  const text = cell.trim().replace(/^−|[\s'’]/g, "");
  if (PLAIN_NUMBER.test(text)) return text.includes(".") ? "." : undefined;
  return COMMA_GROUPED.test(text)
    ? "."
    : text !== "" && text !== "-" && COMMA_DECIMAL.test(text)
      ? ","
      : undefined;
}

function finite(text: string): number | undefined {
  const value = Number(text);
  return Number.isFinite(value) ? value : undefined;
}

/** A text that may be a code of the given form, as `NAN` is Nadi's, though it looks like a missing value. */
export function readCode(cell: unknown, form: RegExp): string | null | undefined {
  const text = readText(cell, true);
  return typeof text === "string" && isNullWord(text) && !form.test(text) ? null : text;
}
