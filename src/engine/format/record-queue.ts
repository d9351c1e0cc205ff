import type { ColumnData } from "../../lake/duckdb/column-data.ts";
import { MOST_TEXT, textIn } from "../../lake/duckdb/column-data.ts";
import type { RawBatch } from "../raw/read-raw.ts";

/** Hands out records a bounded part at a time, each with its file's index and its position in that file. */
export class RecordQueue {
  readonly #batches: AsyncGenerator<ColumnData[]>;
  #next: IteratorResult<ColumnData[]> | undefined;

  constructor(batches: AsyncIterable<RawBatch> | Iterable<RawBatch>) {
    this.#batches = numbered(batches);
  }

  get isDone(): boolean {
    return this.#next?.done === true;
  }

  /** Whole batches, until they hold more than `rows`, or much text. */
  async *take(rows: number): AsyncIterable<ColumnData[]> {
    this.#next ??= await this.#batches.next();
    for (
      let [taken, text] = [0, 0];
      !this.#next.done && taken <= rows && text <= MOST_TEXT;
      this.#next = await this.#batches.next()
    ) {
      taken += this.#next.value[0]?.length ?? 0;
      text += textIn(this.#next.value);
      yield this.#next.value;
    }
  }

  /** Closes the files, and stops the threads, of a reading that is cut short. */
  async close(): Promise<void> {
    await this.#batches.return(undefined);
  }
}

async function* numbered(
  batches: AsyncIterable<RawBatch> | Iterable<RawBatch>,
): AsyncGenerator<ColumnData[]> {
  const read = new Map<number, number>();
  for await (const [file, columns] of batches) {
    const [before, rows] = [read.get(file) ?? 0, columns[0]?.length ?? 0];
    read.set(file, before + rows);
    yield [
      new Float64Array(rows).fill(file),
      new Float64Array(rows).map((_, row) => before + row + 1),
      ...columns,
    ];
  }
}
