import { clipSpans, planChunks } from "../../engine/chunks.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { identifier } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, coalesce, intersect, isEmpty, type Range, subtract } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import type { TableView } from "../../lake/table-view.ts";
import { MINUTE } from "../../time.ts";
import type { Context } from "../context.ts";

const ROWS_PER_DELIVERY = 100_000;

/** A reader has had this range of a table as it was at this version. */
interface Delivered extends Range {
  version: number;
}

/**
 * Shows `deliver` the rows of a table that a reader has not had, as the view `unsent`, a part at a time and
 * oldest first. Its place is saved after each part, so every row arrives at least once, and again when it
 * changes. Rows from `before` on are held back for a later call.
 */
export async function followTable(
  { lake }: Context,
  reader: string,
  table: TableSpec,
  deliver: (workspace: Workspace) => Promise<void>,
  before = ALL_TIME.to,
): Promise<void> {
  const note = `followers/${reader}.${table.name}`;
  const snapshot = await lake.snapshot(table);
  let places = (await lake.readNote<Delivered[]>(note)) ?? [{ ...ALL_TIME, version: -1 }];
  const advanceTo = async (to: number): Promise<void> => {
    const done = { from: ALL_TIME.from, to };
    const rest = places.flatMap((place) =>
      subtract(place, [done]).map((part) => ({ ...part, version: place.version })),
    );
    places = [{ ...done, version: snapshot.lastChange() }, ...rest];
    await lake.writeNote(note, places);
  };

  const behind = places.filter((place) => place.version !== snapshot.lastChange() && place.from < before);
  for (const place of behind) {
    const due = intersect(place, { from: ALL_TIME.from, to: before });
    const changes = place.version < 0 ? undefined : await snapshot.changesSince(place.version);
    const changed = coalesce(changes?.flatMap((change) => change.ranges) ?? [ALL_TIME]);
    const had = changes && (await snapshot.earlier(place.version));
    for (const range of changed.map((each) => intersect(each, due)).filter((each) => !isEmpty(each))) {
      const spans = clipSpans(await snapshot.files(range), range);
      for (const chunk of await planChunks(spans, { table, grain: MINUTE, budget: ROWS_PER_DELIVERY })) {
        const part = intersect(chunk, range);
        await lake.withWorkspace(async (workspace) => {
          await showUnsent(workspace, snapshot, had, part);
          await deliver(workspace);
        });
        await advanceTo(part.to);
      }
    }
    await advanceTo(due.to);
  }
}

async function showUnsent(
  workspace: Workspace,
  now: Snapshot,
  had: TableView | undefined,
  range: Range,
): Promise<void> {
  await workspace.mount(now, range);
  const compared = now.spec.columns
    .filter(({ name }) => name !== "extracted_at")
    .map(({ name }) => identifier(name));
  const same = compared.map((name) => `current.${name} is not distinct from sent.${name}`).join(" and ");
  try {
    if (had && (await had.files(range)).length > 0) {
      await workspace.mount(had, range, "sent");
      return await workspace.table("unsent", `from ${now.spec.name} as current anti join sent on ${same}`);
    }
  } catch {
    // `maintain` has removed the old version. Sending some rows twice is within the promise.
  }
  await workspace.view("unsent", `from ${now.spec.name}`);
}
