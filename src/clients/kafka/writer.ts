import { setTimeout as sleep } from "node:timers/promises";
import { murmur2, ProduceAcks, Producer } from "@platformatic/kafka";
import { allEnded } from "../../concurrency.ts";
import { InputError } from "../../errors.ts";
import { canWriteZstd } from "./codecs.ts";
import { brokerSaid, MissingTopic } from "./failures.ts";
import { describeTopic, type KafkaSettings, Link } from "./link.ts";

export interface Outgoing {
  key?: string | null | undefined;
  value: string;
}

interface Encoded {
  source: Outgoing;
  key: Buffer | undefined;
  value: Buffer;
}

interface Destination {
  /** A topic that is deleted and created again has a new one. */
  id: string;
  partitions: number;
  /** Falls each time that the topic refuses a batch as too large. */
  batchBytes: number;
}

/** Under a broker's default limit of 1 MB, even before compression. */
const BATCH_BYTES = 900_000;
/** A record's lengths, offset and time take no more than this. */
const RECORD_OVERHEAD = 24;
const CREATION_CHECKS = 8;

/** Writes messages at least once: a send ends when every replica in sync has them. */
export class KafkaWriter {
  readonly #link: Link<Producer>;
  readonly #topics = new Map<string, Destination>();
  #turn = 0;

  constructor(settings: KafkaSettings) {
    const { compression } = settings;
    if (compression === "zstd" && !canWriteZstd) {
      throw new InputError("Writing zstd needs Node 22.15 or later. Set kafka.compression to lz4 or gzip.");
    }
    this.#link = new Link(settings, (options) => new Producer({ ...options, compression }));
  }

  /** Fails unless the topic is there. `send` does this by itself. */
  async open(topic: string): Promise<Destination> {
    const known = this.#topics.get(topic) ?? {
      ...(await this.#describe(topic)),
      batchBytes: BATCH_BYTES,
    };
    this.#topics.set(topic, known);
    return known;
  }

  /** Sends the messages, those of one key in order. It gives back those that are each over the topic's limit. */
  async send(topic: string, messages: readonly Outgoing[]): Promise<Outgoing[]> {
    if (messages.length === 0) return [];
    const state = await this.open(topic);
    const queues = Array.from({ length: state.partitions }, (): Encoded[] => []);
    for (const source of messages) {
      const key = source.key == null ? undefined : Buffer.from(source.key);
      // The partition that a Java producer would choose, so that topics keyed alike can be joined.
      const spread = key ? murmur2(key) & 0x7fffffff : this.#turn++;
      queues[spread % queues.length]?.push({ source, key, value: Buffer.from(source.value) });
    }

    const tooLarge: Outgoing[] = [];
    const drain = async (queue: Encoded[], partition: number): Promise<void> => {
      while (queue.length > 0) {
        const { batch, bytes } = firstBatch(queue, state.batchBytes);
        const fits = await this.#produce(topic, partition, batch);
        if (!fits && batch.length > 1) state.batchBytes = Math.min(state.batchBytes, bytes / 2);
        else queue.splice(0, batch.length);
        if (!fits && batch.length === 1) tooLarge.push(...batch.map(({ source }) => source));
      }
    };
    await allEnded(queues.map(drain));
    return tooLarge;
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  /** A request holds one partition's batch, so a refusal means that none of it was written. */
  #produce(topic: string, partition: number, batch: Encoded[]): Promise<boolean> {
    return this.#link.request(`write to ${topic}`, async (producer) => {
      const messages = batch.map(({ key, value }) => ({ topic, partition, key, value }));
      try {
        await producer.send({ messages, acks: ProduceAcks.ALL });
        return true;
      } catch (error) {
        if (brokerSaid(error, "MESSAGE_TOO_LARGE", "RECORD_LIST_TOO_LARGE")) return false;
        throw error;
      }
    });
  }

  /** A broker that creates topics on demand says at first that there is none. */
  async #describe(topic: string): Promise<Omit<Destination, "batchBytes">> {
    for (let check = 0; check < CREATION_CHECKS; check++) {
      const found = await this.#link.request(`write to ${topic}`, (client) =>
        describeTopic(client, topic, true),
      );
      if (found) return { id: found.id, partitions: found.partitionsCount };
      await sleep(250);
    }
    throw new MissingTopic(topic);
  }
}

/** At least one message, and as many more as fit. */
function firstBatch(queue: Encoded[], limit: number): { batch: Encoded[]; bytes: number } {
  const batch: Encoded[] = [];
  let bytes = 0;
  for (const message of queue) {
    const size = (message.key?.length ?? 0) + message.value.length + RECORD_OVERHEAD;
    if (batch.length > 0 && bytes + size > limit) break;
    batch.push(message);
    bytes += size;
  }
  return { batch, bytes };
}
