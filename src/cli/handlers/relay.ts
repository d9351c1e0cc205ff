import { KafkaWriter } from "../../clients/kafka/writer.ts";
import type { Arrival } from "../../engine/raw/arrivals.ts";
import { EXIT, InputError } from "../../errors.ts";
import type { SourceReport } from "../../jobs/live/ingest-live.ts";
import { type Relayed, relay } from "../../jobs/stream/relay.ts";
import { count } from "../../log.ts";
import type { Session } from "../session.ts";

/** `ingest flights --to kafka`. With no arrivals, it relays the live source. */
export async function relayFlights(session: Session, given: Arrival[], force?: boolean): Promise<number> {
  const { settings, terminal } = session;
  const topic = settings.kafka.flights_topic;
  if (topic === undefined)
    throw new InputError("kafka.flights_topic is off, so there is nowhere to relay to.");
  const writer = new KafkaWriter(settings.kafka);
  const files: Relayed[] = [];
  let sources: SourceReport[] = [];
  try {
    // Before the source is asked: a reply that cannot be passed on would cost credits, and be lost.
    await writer.open(topic);
    let arrivals = given;
    if (given.length === 0) {
      const { fetchPositions } = await import("../../jobs/live/ingest-live.ts");
      ({ arrivals, reports: sources } = await fetchPositions(session, { force }));
    }
    for (const arrival of arrivals) {
      const file = await relay(writer, topic, arrival);
      if (file.outcome === "refused") terminal.error(`${file.name}: ${file.error}`);
      else for (const note of file.notes) terminal.warn(`${file.name}: ${note}`);
      terminal.progress("relay flights", files.push(file), arrivals.length);
    }
  } finally {
    await writer.close();
  }
  const sent = files.filter((file) => file.outcome === "sent");
  const total = (field: "records" | "messages"): number => sent.reduce((sum, file) => sum + file[field], 0);
  for (const { source, outcome, message } of sources) {
    if (outcome === "failed" || outcome === "quota") terminal.error(`${source}: ${message}`);
    if (outcome === "skipped") terminal.report(`${source}: ${message}`);
  }
  const polled = sources.map(({ source, outcome, message }) => ({ source, outcome, message }));
  terminal.json({ dataset: "flights", topic, sources: polled, files });
  terminal.report(
    `${topic}: sent ${count(total("records"), "record")} in ${count(total("messages"), "message")}`,
  );
  if (sent.length < files.length) return given.length > 0 ? EXIT.badInput : EXIT.failed;
  const outcomes = sources.map(({ outcome }) => outcome);
  return outcomes.includes("failed") ? EXIT.failed : outcomes.includes("quota") ? EXIT.tryLater : EXIT.done;
}
