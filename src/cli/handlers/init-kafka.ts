import { ensureTopics } from "../../clients/kafka/topics.ts";
import { EXIT } from "../../errors.ts";
import { count } from "../../log.ts";
import type { Session } from "../session.ts";

/** `init --kafka`. It reports a line for each topic, or with `--json` one document. */
export async function createTopics({ settings, terminal }: Session): Promise<number> {
  const topics = await ensureTopics(settings.kafka);
  for (const { topic, partitions, created } of topics) {
    const state = created ? "created" : "already there";
    terminal.report(`Kafka topic ${topic}: ${state}, with ${count(partitions, "partition")}`);
  }
  terminal.json({ kafka: { topics } });
  return EXIT.done;
}
