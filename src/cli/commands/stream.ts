import type { Command } from "commander";
import { asDuration, examples, inLake } from "../action.ts";

export function declareStream(program: Command): void {
  program
    .command("stream")
    .summary("take positions and road sensors from Kafka, in micro-batches")
    .description(
      "Stores micro-batches of Kafka messages in raw, exactly once, brings every layer up to date after each, " +
        "and sends what is new to any configured Elasticsearch, webhook or Kafka topics. It runs until stopped by a signal.",
    )
    .option("--every <duration>", "the longest time between batches (default: 10s)", asDuration)
    .option("--once", "take what the topics hold now, then stop")
    .option("--accept-gaps", "go on even if the broker has lost messages that the lake never had")
    .addHelpText(
      "after",
      examples(
        ["As a service", "SKYSAFE_KAFKA_BROKERS=127.0.0.1:9092 skysafe stream"],
        ["Catch up with a backlog, or from cron", "skysafe stream --once"],
      ),
    )
    .action(inLake(async () => (await import("../handlers/stream.ts")).streamHandler));
}
