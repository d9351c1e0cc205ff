import { readFileSync } from "node:fs";
import { isIP } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Base, BaseOptions, ClusterTopicMetadata } from "@platformatic/kafka";
import type * as z from "zod/mini";
import { InputError, messageOf } from "../../errors.ts";
import { SECOND } from "../../time.ts";
import { KafkaOutage, lastingFailure, rootCause } from "./failures.ts";
import type { kafka } from "./settings.ts";

export type KafkaSettings = z.output<typeof kafka>;

const DEFAULT_PORT = 9092;
const FIRST_PAUSE = 100;
const LONGEST_PAUSE = 2 * SECOND;

type Client = Pick<Base, "metadata"> & { close(): Promise<void> };

/** A client that is made anew after a failure, so that no stale socket or leader outlives it. */
export class Link<C extends Client> {
  readonly #options: BaseOptions;
  #client: C | undefined;

  constructor(
    readonly settings: KafkaSettings,
    readonly create: (options: BaseOptions) => C,
    /** Ends the retries early. */
    readonly stop?: AbortSignal,
  ) {
    this.#options = clientOptions(settings);
  }

  /** Tries a request until `kafka.timeout` has passed. `doing` follows "could not" in an error. */
  async request<T>(doing: string, send: (client: C) => Promise<T>): Promise<T> {
    const { timeout, brokers } = this.settings;
    const deadline = performance.now() + timeout;
    for (let pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
      this.#client ??= this.create({ ...this.#options });
      const client = this.#client;
      try {
        return await within(timeout, send(client));
      } catch (error) {
        const failure = lastingFailure(error, doing);
        if (failure) throw failure;
        if (this.#client === client) await this.close();
        if (performance.now() + pause > deadline || this.stop?.aborted) {
          throw new KafkaOutage(
            `Kafka at ${brokers.join(",")} could not ${doing}: ${rootCause(error)}. ` +
              "Check that it is running, and whether it expects TLS or a login.",
            { cause: error },
          );
        }
        await sleep(pause);
      }
    }
  }

  async close(): Promise<void> {
    const client = this.#client;
    this.#client = undefined;
    // Nothing is waiting to be sent, so a socket that fails to close loses nothing.
    if (client) await within(SECOND, client.close()).catch(() => {});
  }
}

/** The topics that are not switched off. A name that is set twice stands twice. */
export function topicNames(settings: KafkaSettings): string[] {
  const { flights_topic, sensors_topic, processed_topic, aggregated_topic, invalid_topic } = settings;
  return [flights_topic, sensors_topic, processed_topic, aggregated_topic, invalid_topic].flatMap(
    (name) => name ?? [],
  );
}

/** A topic as it is now, or nothing if there is none. `create` lets a broker that is set to do so create it. */
export async function describeTopic(
  client: Client,
  topic: string,
  create = false,
): Promise<ClusterTopicMetadata | undefined> {
  try {
    const { topics } = await client.metadata({
      topics: [topic],
      forceUpdate: true,
      autocreateTopics: create,
    });
    return topics.get(topic);
  } catch (error) {
    if (messageOf(error).startsWith("Unknown topic")) return undefined;
    throw error;
  }
}

async function within<T>(time: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error("no answer in time")), time);
  });
  return Promise.race([work, late]).finally(() => clearTimeout(timer));
}

function clientOptions(settings: KafkaSettings): BaseOptions {
  const { brokers, timeout, username, password, sasl_mechanism: mechanism } = settings;
  if (brokers.length === 0) {
    throw new InputError("No Kafka broker is set. Set SKYSAFE_KAFKA_BROKERS, such as 127.0.0.1:9092.");
  }
  if ((username === undefined) !== (password === undefined)) {
    throw new InputError("kafka.username and kafka.password go together. Set both, or neither.");
  }
  if (!(timeout >= SECOND && timeout < 2 ** 31))
    throw new InputError("kafka.timeout must be from 1s to 24d.");
  const [ca, cert, key] = (["ca_file", "cert_file", "key_file"] as const).map((name) => pem(settings, name));
  const addresses = brokers.map(addressOf);
  // Hosted clusters route by the name in the handshake, where an address is not allowed.
  const tlsServerName = addresses.every(({ host }) => !isIP(host));
  return {
    clientId: "skysafe",
    bootstrapBrokers: addresses,
    retries: 0,
    timeout,
    requestTimeout: timeout,
    connectTimeout: Math.min(timeout, 10 * SECOND),
    ...((settings.tls || ca || cert || key) && { tls: { ca, cert, key }, tlsServerName }),
    ...(username !== undefined && { sasl: { mechanism, username, password } }),
  };
}

function addressOf(broker: string): { host: string; port: number } {
  const [, host = broker, port = DEFAULT_PORT] = /^\[?(.+?)\]?(?::(\d+))?$/.exec(broker) ?? [];
  return { host, port: Number(port) };
}

function pem(settings: KafkaSettings, name: "ca_file" | "cert_file" | "key_file"): Buffer | undefined {
  const path = settings[name];
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    // The value is not quoted: it may be the key itself, given in place of its file.
    const { code } = error as NodeJS.ErrnoException;
    throw new InputError(`kafka.${name} cannot be read (${code}). It must be the path of a PEM file.`);
  }
}
