import {
  type BulkResult,
  type Fields,
  fieldsFor,
  SearchIndex,
  type Write,
} from "../../clients/elasticsearch.ts";
import { projectSql } from "../../engine/context.ts";
import { InputError, SkysafeError } from "../../errors.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { sha256OfText } from "../../lake/store/hash.ts";
import type { ColumnType } from "../../lake/table-spec.ts";
import { count } from "../../log.ts";
import { dashboard } from "../../subjects/catalogue.ts";
import { isoTime } from "../../time.ts";
import type { Context } from "../context.ts";

const REJECTS_SHOWN = 5;

export const INDEX_FIELDS: Fields = {
  ...fieldsFor(dashboard.columns),
  location: { type: "geo_point" },
  snapshot_id: { type: "keyword" },
};

/**
 * Makes the index hold the rows of `usage.dashboard`. Each document names the snapshot that it is from, so the
 * index itself tells whether it is up to date: the lake keeps no place that a wiped index could prove wrong.
 */
export async function feedElasticsearch(context: Context): Promise<number> {
  const { url, index: name, ...access } = context.settings.elasticsearch;
  if (url === undefined) {
    throw new InputError("No server is set. Set SKYSAFE_ELASTICSEARCH_URL, such as http://127.0.0.1:9200.");
  }
  const index = new SearchIndex({ url, ...access }, name);
  await index.ensure(INDEX_FIELDS);
  const snapshot = await context.lake.snapshot(dashboard);
  const { rows, span } = snapshot.totals;
  if (rows === 0) return 0;

  const id = await snapshotId(snapshot);
  const isCurrent = { term: { snapshot_id: id } };
  const isFilled = (await index.count(isCurrent)) === rows;
  const written = await index.write(isFilled ? [] : await documents(context, snapshot, id));
  const stillThere = [...written.outdated, ...written.rejected.map((reject) => reject.id)];
  const removed = await index.deleteMatching({
    bool: {
      // Only what skysafe wrote, and nothing that is newer than this lake.
      filter: [
        { exists: { field: "snapshot_id" } },
        { range: { observation_time: { lt: isoTime(span.to) } } },
      ],
      must_not: [isCurrent, { ids: { values: stillThere } }],
    },
  });

  if (written.outdated.length > 0) {
    context.log.warn(
      `The index ${name} keeps its newer version of ${count(written.outdated.length)} aircraft, or has just ` +
        "deleted them. If another lake writes there, give each its own elasticsearch.index; to start afresh, " +
        "delete the index.",
    );
  }
  const rejected = [...written.rejected, ...removed.rejected];
  if (rejected.length > 0) throw new SkysafeError(describeRejects(name, rejected, written.applied));
  return written.applied;
}

/** Data files have unique names and never change, so their names stand for the rows. */
async function snapshotId(snapshot: Snapshot): Promise<string> {
  const paths = (await snapshot.files()).map((file) => file.path).sort();
  return sha256OfText(paths.join("\n")).slice(0, 16);
}

function documents(context: Context, snapshot: Snapshot, id: string): Promise<Write[]> {
  const parameters = {
    snapshot_id: id,
    plain_columns: patternOf("text", "boolean", "integer", "bigint"),
    double_columns: patternOf("double"),
    time_columns: patternOf("timestamp"),
  };
  return context.lake.withWorkspace(async (workspace) => {
    await workspace.mount(snapshot);
    return workspace.rows<Write>(projectSql(context, "sinks/elasticsearch", parameters));
  });
}

/** Matches the names of the table's columns of these types. */
function patternOf(...types: ColumnType[]): string {
  const names = dashboard.columns.filter(({ type }) => types.includes(type)).map(({ name }) => name);
  return `^(${names.join("|")})$`;
}

function describeRejects(index: string, rejected: BulkResult["rejected"], written: number): string {
  const more = rejected.length - REJECTS_SHOWN;
  return [
    `The index ${index} rejected ${count(rejected.length, "document")}, and took ${count(written)}:`,
    ...rejected.slice(0, REJECTS_SHOWN).map(({ id, reason }) => `  ${id}: ${reason}`),
    ...(more > 0 ? [`  and ${count(more)} more`] : []),
    "The next publish tries again. If the index's mapping is at fault, delete the index to have it made anew.",
  ].join("\n");
}
