import type { KafkaWriter } from "../../clients/kafka/writer.ts";
import { type Arrival, withCopyOf } from "../../engine/raw/arrivals.ts";
import { parseFile } from "../../engine/raw/parse.ts";
import { InputError } from "../../errors.ts";
import { count } from "../../log.ts";
import { readDataset } from "../../subjects/datasets.ts";
import { positionMessages } from "./positions.ts";

export type Relayed =
  | { name: string; outcome: "sent"; records: number; messages: number; notes: string[] }
  | { name: string; outcome: "refused"; error: string };

/** Sends a file's positions to a topic, read as `ingest` would read them. The lake is not touched. */
export async function relay(writer: KafkaWriter, topic: string, arrival: Arrival): Promise<Relayed> {
  const { name, options } = arrival;
  let isSound = false;
  return withCopyOf(arrival, async (local): Promise<Relayed> => {
    // Some faults, such as feet under metric names, show only at a file's end. Nothing is sent before that.
    const { records, notes } = await parseFile(readDataset, ["flights", local, options, undefined]);
    isSound = true;
    const { batches } = await readDataset("flights", local, options);
    let [messages, refused] = [0, 0];
    for await (const batch of batches) {
      const outgoing = [...positionMessages(batch)];
      refused += (await writer.send(topic, outgoing)).length;
      messages += outgoing.length;
    }
    if (refused === 0) return { name, outcome: "sent", records, messages, notes };
    const error =
      `${topic} refused ${count(refused)} of its ${count(messages, "message")} as too large. ` +
      "Raise the topic's max.message.bytes and relay it again, or ingest it directly.";
    return { name, outcome: "refused", error };
  }).catch((error) => {
    if (isSound || !(error instanceof InputError)) throw error;
    return { name, outcome: "refused", error: error.message };
  });
}
