import { InputError } from "../errors.ts";

export const MB = 1024 * 1024;

/** What a file may ask of a reader. Each is far above real use; docs/inputs.md links here. */
export const LIMITS = {
  /** Characters in one JSON value. The items of a top-level array count one by one. */
  jsonValue: 64 * MB,
  /** Values inside one JSON value, at any depth. Each costs more memory than its text; an object or list counts as three. */
  jsonParts: 4_000_000,
  jsonKeys: 1_000_000,
  nesting: 64,
  csvLine: MB,
  /** Lines in one quoted CSV cell. */
  cellLines: 200,
  columns: 2000,
  /** How many times its stored size a file may unpack to, once it has passed `freeExpansion`. */
  expansion: 500,
  freeExpansion: 64 * MB,
  zstdWindow: 128 * MB,
  /** Characters in one text value; in one that its shape lists as long; and kept of a record that is rejected. */
  text: 1000,
  longText: MB,
  original: 10_000,
  /** Characters in one XML element's own text or tag. */
  xmlText: 16 * MB,
  /** Unpacked bytes in the list of a workbook's distinct texts, which is held in memory. */
  workbookTexts: 128 * MB,
  trackPoints: 500_000,
  archiveFiles: 250_000,
} as const;

export function checkNesting(depth: number): void {
  if (depth > LIMITS.nesting) {
    throw new InputError(
      `its JSON is nested more than ${LIMITS.nesting} levels deep, which is the limit. Check that it is the right file.`,
    );
  }
}

export function checkColumns(columns: number): void {
  if (columns > LIMITS.columns) {
    throw new InputError(
      `it has more than ${LIMITS.columns} columns, which is the limit. Save it with one record to a row.`,
    );
  }
}

export function checkExpansion(unpacked: number, stored: number, remedy = "unpack it first"): void {
  if (unpacked > Math.max(LIMITS.freeExpansion, stored * LIMITS.expansion)) {
    throw new InputError(
      `it unpacks to more than ${LIMITS.expansion} times its size, which is the limit. If it is sound, ${remedy}.`,
    );
  }
}

export function checkJsonParts(parts: number): void {
  if (parts > LIMITS.jsonParts) {
    throw new InputError(
      `it has a JSON value of more than ${LIMITS.jsonParts / 1e6} million parts, which is the limit. Save it as JSON Lines or as an array of records.`,
    );
  }
}

export function checkJsonKeys(keys: number): void {
  if (keys > LIMITS.jsonKeys) {
    throw new InputError(
      "it has a JSON object of more than a million keys, which is the limit. Save it as JSON Lines or as an array of records.",
    );
  }
}

export function checkArchiveFiles(files: number): void {
  if (files > LIMITS.archiveFiles) {
    throw new InputError(
      `it holds more than ${LIMITS.archiveFiles} files, which is the limit. Unpack it first.`,
    );
  }
}
