import type { KafkaWriter, Outgoing } from "../../clients/kafka/writer.ts";
import { projectSql } from "../../engine/context.ts";
import { rejected } from "../../engine/raw/raw-files.ts";
import { InputError } from "../../errors.ts";
import { identifier } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { count } from "../../log.ts";
import { flightFeatures, flightWindows } from "../../subjects/catalogue.ts";
import { ceilTo, floorTo } from "../../time.ts";
import type { Context } from "../context.ts";
import { followTable } from "./follow.ts";
import { bookmarkInNote } from "./places.ts";

const WINDOW = flightWindows.grain;
const MESSAGES_PER_SEND = 4096;

interface Outlet {
  topic: string | undefined;
  table: TableSpec;
  sql: string;
  /** An expression for a message's key, if that is not `icao24`. A compacted topic takes no message without one. */
  key?: string;
  before?: number;
}

/** Sends each topic what it has not had. One that fails does not hold back the others. */
export async function feedKafka(context: Context): Promise<number> {
  const { kafka } = context.settings;
  if (kafka.brokers.length === 0) {
    throw new InputError("no broker is set. Set SKYSAFE_KAFKA_BROKERS, such as 127.0.0.1:9092.");
  }
  const outlets: Outlet[] = [
    { topic: kafka.processed_topic, table: flightFeatures, sql: "kafka_processed" },
    {
      topic: kafka.aggregated_topic,
      table: flightWindows,
      sql: "kafka_aggregated",
      before: await closedBefore(context),
    },
    {
      topic: kafka.invalid_topic,
      table: rejected,
      sql: "kafka_invalid",
      key: "coalesce(icao24, concat(raw_id, ':', position))",
    },
  ];
  // A lake with no rows for any topic neither loads the client nor connects.
  let writer: Promise<KafkaWriter> | undefined;
  const connect = (): Promise<KafkaWriter> =>
    (writer ??= import("../../clients/kafka/writer.ts").then(({ KafkaWriter }) => new KafkaWriter(kafka)));

  const outcomes = await Promise.allSettled(outlets.map((outlet) => feedTopic(context, outlet, connect)));
  await writer?.then((open) => open.close());
  let sent = 0;
  for (const outcome of outcomes) {
    if (outcome.status === "rejected") throw outcome.reason;
    sent += outcome.value;
  }
  return sent;
}

/** A window closes when a later position arrives, or when the feed has been silent for a window's length. */
async function closedBefore({ lake, now }: Context): Promise<number> {
  const { totals, state } = await lake.snapshot(flightFeatures);
  if (totals.rows === 0) return ALL_TIME.from;
  const newest = now() - state.committed >= WINDOW ? ceilTo(totals.span.to, WINDOW) : totals.span.to - 1;
  // One position that is dated in the future must not close the windows up to it.
  return floorTo(Math.min(newest, now()), WINDOW);
}

async function feedTopic(
  context: Context,
  { topic, table, sql, key = "icao24", before }: Outlet,
  connect: () => Promise<KafkaWriter>,
): Promise<number> {
  if (topic === undefined || (await context.lake.snapshot(table)).totals.rows === 0) return 0;
  // Only the broker can tell that a topic was deleted and created again, and so lacks what was sent.
  const writer = await connect();
  const bookmark = await bookmarkInNote(context.lake, `kafka.${topic}`, table, (await writer.open(topic)).id);
  let sent = 0;
  const deliver = async (workspace: Workspace): Promise<void> => {
    const query = projectSql(context, `sinks/${sql}`, { now: new Date(context.now()) });
    for await (const messages of asMessages(workspace, query, key, table)) {
      const tooLarge = await writer.send(topic, messages);
      sent += messages.length - tooLarge.length;
      if (tooLarge.length > 0) {
        context.log.warn(
          `${topic} refused ${count(tooLarge.length, "message")} as over its max.message.bytes, the first for ` +
            `${tooLarge[0]?.key}. The rows stay in ${table.name}, and are not sent again.`,
        );
      }
    }
  };
  await followTable(context, table, bookmark, deliver, { before });
  return sent;
}

/** A query's rows as JSON objects with ISO times, oldest first. */
async function* asMessages(
  workspace: Workspace,
  query: string,
  key: string,
  { time }: TableSpec,
): AsyncIterable<Outgoing[]> {
  const columns = await workspace.rows<{ column_name: string; column_type: string }>(`describe (${query})`);
  const fields = columns.map(({ column_name, column_type }) => {
    const name = identifier(column_name);
    if (column_type === "DOUBLE") return `${name} := if(isfinite(${name}), ${name}, null)`;
    if (!column_type.startsWith("TIMESTAMP")) return `${name} := ${name}`;
    return `${name} := replace(strftime(make_timestamp(epoch_us(${name})), '%Y-%m-%dT%H:%M:%S.%gZ'), '.000Z', 'Z')`;
  });
  const result = await workspace.connection.stream(`
    select ${key}, to_json(struct_pack(${fields.join(", ")}))::varchar
    from (${query}) order by ${identifier(time ?? "icao24")}, icao24`);
  let messages: Outgoing[] = [];
  for await (const rows of result.yieldRows()) {
    for (const [key, value] of rows as [string, string][]) messages.push({ key, value });
    if (messages.length < MESSAGES_PER_SEND) continue;
    yield messages;
    messages = [];
  }
  if (messages.length > 0) yield messages;
}
