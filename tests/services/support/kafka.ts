import { execFile } from "node:child_process";
import { randomBytes } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { temporaryFolder } from "../../support/temporary.ts";
import { installed } from "./installed.ts";
import { freePort, LOOPBACK, type Server, SMALL_JVM, startServer } from "./server.ts";

export interface KafkaOptions {
  /** Listeners beside the plain one: name to security protocol, as in `{ SECURE: "SASL_SSL" }`. */
  listeners?: Record<string, string>;
  /** Broker properties, which win over the defaults. */
  properties?: Record<string, string | number | boolean>;
  /** More arguments for `kafka-storage format`, such as `--add-scram`. */
  formatArgs?: string[];
}

export interface KafkaServer extends Server {
  /** `host:port` of the plain listener. */
  brokers: string;
  /** `host:port` of each listener, by name. */
  listeners: Record<string, string>;
  env: Record<string, string>;
}

/** Starts one Apache Kafka node that is both broker and KRaft controller. It creates no topic by itself. */
export async function startKafka(options: KafkaOptions = {}): Promise<KafkaServer> {
  const folder = temporaryFolder();
  const protocols = { PLAINTEXT: "PLAINTEXT", CONTROLLER: "PLAINTEXT", ...options.listeners };
  const listeners: Record<string, string> = {};
  for (const name of Object.keys(protocols)) listeners[name] = `${LOOPBACK}:${await freePort()}`;
  const addresses = joined(listeners, "://", ",");
  const properties = {
    "node.id": 1,
    "process.roles": "broker,controller",
    listeners: addresses,
    "advertised.listeners": addresses,
    "listener.security.protocol.map": joined(protocols, ":", ","),
    "inter.broker.listener.name": "PLAINTEXT",
    "controller.listener.names": "CONTROLLER",
    "controller.quorum.voters": `1@${listeners.CONTROLLER}`,
    "log.dirs": join(folder, "data"),
    "log.cleaner.dedupe.buffer.size": 8 << 20,
    "auto.create.topics.enable": false,
    "group.initial.rebalance.delay.ms": 0,
    "offsets.topic.num.partitions": 1,
    "offsets.topic.replication.factor": 1,
    "transaction.state.log.num.partitions": 1,
    "transaction.state.log.replication.factor": 1,
    "transaction.state.log.min.isr": 1,
    ...options.properties,
  };
  const config = join(folder, "server.properties");
  writeFileSync(config, joined(properties, "=", "\n"));

  const java = [...SMALL_JVM, `-Djava.io.tmpdir=${folder}`, "-cp", installed("kafka", "*")];
  const format = ["format", `--config=${config}`, `--cluster-id=${randomBytes(16).toString("base64url")}`];
  await promisify(execFile)("java", [
    ...java,
    "kafka.tools.StorageTool",
    ...format,
    ...(options.formatArgs ?? []),
  ]);
  const server = await startServer({
    command: "java",
    args: [...java, "kafka.Kafka", config],
    cwd: folder,
    isReady: (output) => output.includes("Kafka Server started"),
  });
  const brokers = String(listeners.PLAINTEXT);
  return { ...server, brokers, listeners, env: { SKYSAFE_KAFKA_BROKERS: brokers } };
}

function joined(entries: Record<string, unknown>, within: string, between: string): string {
  return Object.entries(entries)
    .map((entry) => entry.join(within))
    .join(between);
}
