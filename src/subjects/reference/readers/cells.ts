import { isNullWord } from "../../../input/gaps.ts";
import type { RawRecord } from "../../../input/reader.ts";

/** A code in upper case, if it has the given form. */
export function codeOf(cell: RawRecord[string], form: RegExp): string | null {
  const code = typeof cell === "string" ? cell.toUpperCase() : "";
  return form.test(code) ? code : null;
}

/** A country that was read literally: `NA` is Namibia, but `N/A` is still missing. */
export function countryOf(cell: RawRecord[string]): string | null {
  return typeof cell === "string" && (cell === "NA" || !isNullWord(cell)) ? cell : null;
}
