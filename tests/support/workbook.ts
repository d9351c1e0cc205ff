import { text } from "node:stream/consumers";
import Papa from "papaparse";
import { sheetAsCsv } from "../../src/input/workbook.ts";

/** A sheet's rows by their headings. Each cell is text, and one that the sheet has as a date is ISO 8601. */
export async function sheetRows(path: string, sheet: string) {
  const lines = await sheetAsCsv(path, sheet, () => {});
  const options = { header: true, delimiter: ",", skipEmptyLines: true };
  return Papa.parse<Record<string, string>>(await text(lines()), options).data;
}
