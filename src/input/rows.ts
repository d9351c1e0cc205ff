/** Cells in the order of the table's columns, or what the file has where a row should be. */
export type Row = unknown[] | { problem: string; original: unknown };

/** Rows under named columns, whatever the file's syntax. */
export interface Table {
  /** For people: "CSV table". */
  format: string;
  /** As the file spells them. In JSON the list grows when a later record brings a new key. */
  columns: string[];
  /** Its rows were written as they happened. */
  isLog?: boolean;
  /** Streams the rows from the start, each time that it is called. */
  rows(): AsyncIterable<Row[]>;
}

/** What the caller knows of the tables that it wants. */
export interface HeaderHints {
  /** How much these cells look like a wanted header; 0 is not at all. */
  score(cells: readonly string[]): number;
  /** The column names of a wanted headerless table whose rows are like this one. */
  namesFor(cells: readonly unknown[]): readonly string[] | undefined;
  /** How many characters of a column's text can matter. */
  longest(column: string): number;
}

export const BATCH_ROWS = 10_000;
/** A JSON row of one key still has a cell for every column before its own. */
const BATCH_CELLS = 1_000_000;

/** It takes no more of the items than one batch needs. */
export function* inBatches<T>(items: Iterable<T>, rows = BATCH_ROWS): Iterable<T[]> {
  let batch: T[] = [];
  let cells = 0;
  for (const item of items) {
    if (Array.isArray(item)) cells += item.length;
    if (batch.push(item) < rows && cells < BATCH_CELLS) continue;
    yield batch;
    [batch, cells] = [[], 0];
  }
  if (batch.length > 0) yield batch;
}

/** `flatMap` that makes each item only when it is asked for. */
export function* lazyFlatMap<T, U>(items: Iterable<T>, expand: (item: T) => Iterable<U>): Iterable<U> {
  for (const item of items) yield* expand(item);
}
