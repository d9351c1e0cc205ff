import { execFile } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { Admin, Consumer, Producer } from "@platformatic/kafka";
import { packagePath } from "../../../src/package-path.ts";
import { cli } from "../../support/cli.ts";
import { testLake } from "../../support/lake.ts";
import { installed } from "./installed.ts";
import type { KafkaServer } from "./kafka.ts";
import { SMALL_JVM } from "./server.ts";

const ROLES = ["flights", "sensors", "processed", "aggregated", "invalid"] as const;
let made = 0;

/** A lake and five topics of its own, with the CLI set up for both. Publishing is off unless `env` turns it on. */
export async function kafkaLake(kafka: KafkaServer, env: Record<string, string> = {}) {
  const prefix = `t${made++}`;
  const topics = Object.fromEntries(ROLES.map((role) => [role, `${prefix}-${role}`])) as Record<
    (typeof ROLES)[number],
    string
  >;
  await withAdmin(kafka, (admin) => admin.createTopics({ topics: Object.values(topics), partitions: 3 }));
  const lake = await testLake();
  const names = ROLES.map((role) => [`SKYSAFE_KAFKA_${role.toUpperCase()}_TOPIC`, topics[role]]);
  const base = { ...kafka.env, ...Object.fromEntries(names), SKYSAFE_LAKE: lake.folder };
  const query = (sql: string) => {
    lake.lake.refresh();
    return lake.query(sql);
  };
  const rows = async (table: string) => Number((await query(`select count(*) as n from ${table}`))[0]?.n);
  return {
    ...lake,
    query,
    rows,
    topics,
    skysafe: cli({ env: { ...base, SKYSAFE_KAFKA_PUBLISH: "false", ...env } }),
  };
}

const optionsFor = ({ brokers }: KafkaServer) => ({
  clientId: "test",
  bootstrapBrokers: [brokers],
  timeout: 60_000,
  retries: 20,
  retryDelay: 250,
});

export async function withAdmin<T>(kafka: KafkaServer, work: (admin: Admin) => Promise<T>): Promise<T> {
  const admin = new Admin(optionsFor(kafka));
  return work(admin).finally(() => admin.close());
}

/** Sends bytes as they are, `undefined` as a tombstone, and anything else as JSON. A retry adds no copy. */
export async function produce(kafka: KafkaServer, topic: string, values: unknown[], partition?: number) {
  const producer = new Producer({ ...optionsFor(kafka), idempotent: true });
  const messages = values.map((value) => ({
    topic,
    partition,
    value: value === undefined || Buffer.isBuffer(value) ? value : Buffer.from(JSON.stringify(value)),
  }));
  await until(() => producer.metadata({ topics: [topic], forceUpdate: true }).catch(() => false));
  await producer.send({ messages, acks: -1 }).finally(() => producer.close());
}

/** All that a topic holds, or `amount` messages, through the library's group consumer, which the product does not use. */
export async function consume(kafka: KafkaServer, topic: string, amount?: number) {
  const consumer = new Consumer({ ...optionsFor(kafka), groupId: `reader-${made++}`, maxWaitTime: 100 });
  const ends = (await consumer.listOffsets({ topics: [topic] })).get(topic) ?? [];
  const total = amount ?? ends.reduce((sum, end) => sum + Number(end), 0);
  const messages: { key?: string; partition: number; value: Record<string, unknown> }[] = [];
  if (total > 0) {
    const stream = await consumer.consume({ topics: [topic], mode: "earliest", autocommit: false });
    for await (const { key, partition, value } of stream) {
      if (messages.push({ key: key?.toString(), partition, value: JSON.parse(value.toString()) }) === total)
        break;
    }
  }
  await consumer.close(true);
  return messages;
}

/** Runs the lines through KafkaSender.java. */
export async function produceInJava({ brokers }: KafkaServer, lines: string[]): Promise<void> {
  const source = packagePath("tests/services/support/KafkaSender.java");
  const running = promisify(execFile)("java", [
    ...SMALL_JVM,
    "-cp",
    installed("kafka", "*"),
    source,
    brokers,
  ]);
  running.child.stdin?.end(`${lines.join("\n")}\n`);
  await running;
}

export async function until(holds: () => unknown): Promise<void> {
  for (const deadline = Date.now() + 240_000; !(await holds()); await sleep(100)) {
    if (Date.now() > deadline) throw new Error(`This never came to hold: ${holds}`);
  }
}
