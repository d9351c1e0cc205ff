import type { Input } from "../../../input/input.ts";
import { inBatches, type Row, type Table } from "../../../input/rows.ts";
import { count } from "../../../log.ts";

/** A receiver's log of separate messages. */
export interface MessageLog<Message> {
  format: string;
  columns: string[];
  messages(): AsyncIterable<Message[]> | Iterable<Message[]>;
  /** Makes the reader for one pass. It gives no row for a message without a position. */
  reader(): (message: Message) => Row | undefined;
}

/** The table that has a row for each position in the log. */
export function logTable<Message>(
  input: Input,
  { format, columns, messages, reader }: MessageLog<Message>,
): Table {
  return {
    format,
    columns,
    isLog: true,
    async *rows() {
      const rowOf = reader();
      let others = 0;
      for await (const batch of messages()) {
        const rows = batch.map(rowOf).filter((row) => row !== undefined);
        others += batch.length - rows.length;
        yield* inBatches(rows);
      }
      if (others > 0)
        input.note(
          `${count(others, "message")} without a position only completed the positions that followed.`,
        );
    },
  };
}
