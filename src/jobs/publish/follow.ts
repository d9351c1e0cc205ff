import { clipSpans, planChunks } from "../../engine/chunks.ts";
import { ROWS } from "../../lake/delta/snapshot.ts";
import { identifier } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, clip, coalesce, intersect, type Range, subtract } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import type { TableView } from "../../lake/table-view.ts";
import { MINUTE } from "../../time.ts";
import type { Context } from "../context.ts";
import { type Bookmark, isCurrent } from "./places.ts";

const ROWS_PER_DELIVERY = 100_000;

export interface Following {
  /** Rows from this time on are held back for a later call. */
  before?: number | undefined;
  /** A row is sent again when one of these changes. By default they are all but `extracted_at`. */
  compared?: readonly string[] | undefined;
  /** Those columns are a key, so a row that has moved to another time is the same row. */
  isKey?: boolean;
}

/**
 * Gives `deliver` the rows of a table that a reader has not had, as the view `unsent`, a part at a time and
 * oldest first. Its place is saved after each part, so every row arrives at least once, and again when it
 * changes. Where the lake cannot tell what the reader has had, the part holds every row, and `mayRepeat` says so.
 */
export async function followTable(
  { lake }: Context,
  table: TableSpec,
  bookmark: Bookmark,
  deliver: (workspace: Workspace, mayRepeat: boolean) => Promise<void>,
  { before = ALL_TIME.to, compared = valueColumns(table), isKey }: Following = {},
): Promise<void> {
  const snapshot = await lake.snapshot(table);
  const mayMove = isKey && !compared.includes(table.time ?? "");
  let { places } = bookmark;
  const advanceTo = async (to: number): Promise<void> => {
    const done = { from: ALL_TIME.from, to, version: snapshot.lastChange(), id: snapshot.lastChangeId() };
    const next = [
      done,
      ...places.flatMap((place) => subtract(place, [done]).map((part) => ({ ...place, ...part }))),
    ];
    await bookmark.move(next);
    places = next;
  };

  for (const place of places.filter((each) => !isCurrent(each, snapshot) && each.from < before)) {
    const due = intersect(place, { from: ALL_TIME.from, to: before });
    const changes =
      place.version < 0 ? undefined : await snapshot.changesSince(place.version, ROWS, place.id);
    const changed = coalesce(changes?.flatMap((change) => change.ranges) ?? [ALL_TIME]);
    const had = changes && (await snapshot.earlier(place.version));
    for (const range of clip(changed, due)) {
      const spans = clipSpans(await snapshot.files(range), range);
      const rules = { table, grain: MINUTE, budget: ROWS_PER_DELIVERY };
      for (const chunk of table.time ? await planChunks(spans, rules) : spans.slice(0, 1)) {
        const part = intersect(chunk, range);
        await lake.withWorkspace(async (workspace) => {
          await workspace.mount(snapshot, part);
          const isExact =
            had !== undefined && (await defineUnsent(workspace, had, mayMove ? ALL_TIME : part, compared));
          if (!isExact) await workspace.view("unsent", `from ${table.name}`);
          await deliver(workspace, !isExact);
        });
        await advanceTo(part.to);
      }
    }
    await advanceTo(due.to);
  }
}

function valueColumns({ columns }: TableSpec): string[] {
  return columns.map(({ name }) => name).filter((name) => name !== "extracted_at");
}

/** Defines `unsent` as the rows that an earlier version lacked. Gives false if `maintain` has removed its files. */
async function defineUnsent(
  workspace: Workspace,
  had: TableView,
  range: Range,
  compared: readonly string[],
): Promise<boolean> {
  const same = compared.map(identifier).map((name) => `current.${name} is not distinct from sent.${name}`);
  try {
    if ((await had.files(range)).length === 0) await workspace.view("unsent", `from ${had.spec.name}`);
    else {
      await workspace.mount(had, range, "sent");
      await workspace.table(
        "unsent",
        `from ${had.spec.name} as current anti join sent on ${same.join(" and ")}`,
      );
    }
    return true;
  } catch {
    return false;
  }
}
