import { ensureTopics } from "../../clients/kafka/topics.ts";
import { EXIT } from "../../errors.ts";
import { count } from "../../log.ts";
import type { Session } from "../session.ts";

/** `init --kafka`. It reports a line for each topic, and leaves the one JSON document to its caller. */
export async function createTopics({ settings, terminal }: Session): Promise<number> {
  for (const { topic, partitions, created } of await ensureTopics(settings.kafka)) {
    const state = created ? "created" : "already there";
    terminal.report(`Kafka topic ${topic}: ${state}, with ${count(partitions, "partition")}`);
  }
  return EXIT.done;
}
