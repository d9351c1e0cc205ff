import { InputError } from "../errors.ts";

export const MB = 1024 * 1024;

/** What a file may ask of a reader. Each is far above real use; docs/inputs.md states them. */
export const LIMITS = {
  /** Characters in one JSON value. The items of a top-level array count one by one. */
  jsonValue: 64 * MB,
  nesting: 64,
  csvLine: MB,
  /** Lines in one quoted CSV cell. */
  cellLines: 200,
  columns: 2000,
  /** How many times its stored size a file may unpack to, once it has passed `freeExpansion`. */
  expansion: 500,
  freeExpansion: 64 * MB,
  zstdWindow: 128 * MB,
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
