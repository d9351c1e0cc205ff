import type { Change } from "../lake/delta/actions.ts";
import { isSameChange, ROWS, type Snapshot } from "../lake/delta/snapshot.ts";
import type { Lake } from "../lake/lake.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { isDerived, isWork } from "./catalogue/relations.ts";

/** A table's place in one of its inputs. It is kept in the table's marks, so it moves in the same commit as the rows. */
export interface Cursor {
  input: Snapshot;
  topic: string;
  /** The version of the input's last change that the table has taken in, or -1; and that change's id. */
  read: number;
  readId?: number | undefined;
}

const READ = "skysafe.read.";
const READ_ID = "skysafe.read_id.";

export async function cursorOn(lake: Lake, reader: Snapshot, spec: TableSpec, topic = ROWS): Promise<Cursor> {
  const read = reader.mark(`${READ}${spec.name}.${topic}`) ?? -1;
  // Another process has read further than this one has looked. Older input must never replace its work.
  const known = await lake.snapshot(spec);
  const input = read > known.lastChange(topic) ? await lake.latest(spec) : known;
  return { input, topic, read, readId: reader.mark(`${READ_ID}${spec.name}.${topic}`) };
}

export function hasReadAnything(reader: Snapshot): boolean {
  return Object.keys(reader.state.marks).some((mark) => mark.startsWith(READ));
}

export function isBehind({ input, topic, read, readId }: Cursor): boolean {
  return read !== input.lastChange(topic) || !isSameChange(readId, input.lastChangeId(topic));
}

/** The changes that the table has yet to take in, oldest first; `undefined` when the input's log cannot tell. */
export function unreadChanges({ input, topic, read, readId }: Cursor): Promise<Change[] | undefined> {
  return input.changesSince(read, topic, readId);
}

/** The marks that move the cursors to their inputs' last changes. */
export function marksOf(cursors: readonly Cursor[]): Record<string, number> {
  return Object.fromEntries(
    cursors.filter(isBehind).flatMap(({ input, topic }) => [
      [`${READ}${input.spec.name}.${topic}`, input.lastChange(topic)],
      [`${READ_ID}${input.spec.name}.${topic}`, input.lastChangeId(topic) ?? 0],
    ]),
  );
}

/** Whether a work table still waits for the first row of what it requires. Until then it has no cursors, and costs nothing. */
export async function isDormant(lake: Lake, table: TableSpec): Promise<boolean> {
  const required = isWork(table) && isDerived(table) && table.requires;
  return required ? (await lake.snapshot(required)).lastChange() < 0 : false;
}
