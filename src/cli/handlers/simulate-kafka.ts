import { paced } from "../../clients/kafka/paced.ts";
import { KafkaWriter, type Outgoing } from "../../clients/kafka/writer.ts";
import { InputError, SkysafeError } from "../../errors.ts";
import { responseParts } from "../../jobs/stream/positions.ts";
import { count } from "../../log.ts";
import { type Scenario, simulateFlights, simulateSensors } from "../../simulate/index.ts";
import { formatDuration } from "../../time.ts";
import type { Session } from "../session.ts";
import { stopSignal } from "../stop-signal.ts";

/** `simulate flights|sensors --to kafka`: a message for each aircraft in each snapshot, or for each reading. */
export async function simulateToKafka(
  session: Session,
  kind: "flights" | "sensors",
  scenario: Scenario,
  rate = Number.POSITIVE_INFINITY,
): Promise<void> {
  const { settings, terminal } = session;
  const topic = settings.kafka[`${kind}_topic`];
  if (topic === undefined)
    throw new InputError(`kafka.${kind}_topic is off, so there is nowhere to write to.`);
  const writer = new KafkaWriter(settings.kafka);
  const started = performance.now();
  let messages = 0;
  try {
    for await (const lot of paced(MESSAGES[kind](scenario), rate, stopSignal(session))) {
      if ((await writer.send(topic, lot)).length > 0) {
        throw new SkysafeError(
          `${topic} refuses a single message as too large. Raise its max.message.bytes.`,
        );
      }
      messages += lot.length;
    }
  } finally {
    await writer.close();
  }
  const milliseconds = Math.round(performance.now() - started);
  terminal.json({ topic, messages, milliseconds });
  terminal.report(`${topic}: sent ${count(messages, "message")} in ${formatDuration(milliseconds)}`);
}

const MESSAGES = {
  *flights(scenario: Scenario): Iterable<Outgoing> {
    for (const { time, states } of simulateFlights(scenario)) yield* responseParts(time, states, 1);
  },
  *sensors(scenario: Scenario): Iterable<Outgoing> {
    for (const reading of simulateSensors(scenario))
      yield { key: reading.sensor_id, value: JSON.stringify(reading) };
  },
};
