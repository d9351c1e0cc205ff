import { promisify } from "node:util";
import {
  type API,
  Base,
  type Connection,
  FetchIsolationLevels,
  type fetchV17,
  kGetApi,
  kGetConnection,
  type listOffsetsV9,
} from "@platformatic/kafka";
import { completeCodecs } from "./codecs.ts";
import { brokerSaid } from "./failures.ts";
import { describeTopic, type KafkaSettings, Link } from "./link.ts";
import { committedMessages, type Fetched } from "./records.ts";

/** A topic that is deleted and created again keeps its name, and gets another id. */
export interface Topic {
  name: string;
  id: string;
  partitions: number;
}

/** What one fetch asks for, shared among the partitions. A broker sends a larger batch all the same. */
const FETCH_BYTES = 2 * 2 ** 20;
const { READ_COMMITTED } = FetchIsolationLevels;
const [NO_EPOCH, NO_SESSION, NOT_A_BROKER] = [-1, 0, -1];
/** The first version of Fetch that names a topic by its id. */
const FETCH_BY_ID = 13;

/** Sends the protocol's requests straight to the partitions' leaders. */
class Requester extends Base {
  async ask<Args extends unknown[], Reply>(
    name: string,
    topic: Topic,
    request: (partitions: number[], version: number) => Args,
    isWanted: (partition: number) => boolean = () => true,
  ): Promise<Reply[]> {
    const { brokers, topics } = await this.metadata({ topics: [topic.name] });
    const leaders = topics.get(topic.name)?.partitions.slice(0, topic.partitions) ?? [];
    const api = (await promisify(this[kGetApi]).call(this, name)) as API<Args, Reply>;
    const wanted = leaders.flatMap(({ leader }, partition) =>
      isWanted(partition) ? { leader, partition } : [],
    );
    return Promise.all(
      [...new Set(wanted.map(({ leader }) => leader))].map(async (node) => {
        const broker = brokers.get(node);
        if (!broker) throw new Error("a partition has no leader");
        const connection = (await promisify(this[kGetConnection]).call(this, broker)) as Connection;
        const led = wanted.filter(({ leader }) => leader === node).map(({ partition }) => partition);
        return api.async(connection, ...request(led, api.version));
      }),
    );
  }
}

/** Reads every partition of a topic from the offsets that it is given. It belongs to no consumer group. */
export class KafkaReader {
  readonly #link: Link<Requester>;
  #turn = 0;

  constructor(settings: KafkaSettings, stop?: AbortSignal) {
    completeCodecs();
    this.#link = new Link(settings, (options) => new Requester(options), stop);
  }

  async topic(name: string): Promise<Topic | undefined> {
    const found = await this.#link.request(`read ${name}`, (client) => describeTopic(client, name));
    return found && { name, id: found.id, partitions: found.partitionsCount };
  }

  /** For each partition, its first offset or the one after its last. Nothing, if the topic is gone. */
  offsets(topic: Topic, which: "start" | "end"): Promise<number[] | undefined> {
    const timestamp = which === "start" ? -2n : -1n;
    return this.#whileThere(topic, async (client) => {
      const replies = await client.ask<listOffsetsV9.ListOffsetsRequest, listOffsetsV9.ListOffsetsResponse>(
        "ListOffsets",
        topic,
        (led) => {
          const partitions = led.map((partitionIndex) => ({
            partitionIndex,
            currentLeaderEpoch: NO_EPOCH,
            timestamp,
          }));
          return [NOT_A_BROKER, READ_COMMITTED, [{ name: topic.name, partitions }]];
        },
      );
      return replies
        .flatMap((reply) => reply.topics.flatMap(({ partitions }) => partitions))
        .sort((a, b) => a.partitionIndex - b.partitionIndex)
        .map(({ offset }) => Number(offset));
    });
  }

  /** What the partitions that are given an offset have now, without waiting. Nothing, if the topic is gone. */
  fetch(
    topic: Topic,
    offsets: readonly (number | undefined)[],
  ): Promise<Fetched[] | "out of range" | undefined> {
    const turn = this.#turn++;
    const request = (led: number[], version: number): fetchV17.FetchRequest => {
      // Only the first partition that has data is sure to get a batch over its share, so they take turns.
      const first = turn % led.length;
      const partitions = [...led.slice(first), ...led.slice(0, first)].map((partition) => ({
        partition,
        fetchOffset: BigInt(offsets[partition] ?? 0),
        partitionMaxBytes: Math.ceil(FETCH_BYTES / topic.partitions),
        currentLeaderEpoch: NO_EPOCH,
        lastFetchedEpoch: NO_EPOCH,
      }));
      const topics = [{ topicId: version >= FETCH_BY_ID ? topic.id : topic.name, partitions }];
      return [0, 0, FETCH_BYTES, READ_COMMITTED, NO_SESSION, NO_EPOCH, topics, [], ""];
    };
    return this.#whileThere(topic, async (client) => {
      try {
        const replies = await client.ask<fetchV17.FetchRequest, fetchV17.FetchResponse>(
          "Fetch",
          topic,
          request,
          (partition) => offsets[partition] !== undefined,
        );
        return replies
          .flatMap((reply) => reply.responses.flatMap(({ partitions }) => partitions))
          .map((reply) => committedMessages(reply, offsets[reply.partitionIndex] ?? 0));
      } catch (error) {
        if (brokerSaid(error, "OFFSET_OUT_OF_RANGE")) return "out of range";
        throw error;
      }
    });
  }

  close(): Promise<void> {
    return this.#link.close();
  }

  #whileThere<T>(topic: Topic, send: (client: Requester) => Promise<T>): Promise<T | undefined> {
    return this.#link.request(`read ${topic.name}`, async (client) =>
      (await describeTopic(client, topic.name))?.id === topic.id ? send(client) : undefined,
    );
  }
}
