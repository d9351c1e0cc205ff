import * as z from "zod/mini";
import {
  boolean,
  choice,
  duration,
  fromText,
  list,
  number,
  optionalText,
  section,
} from "../../config/fields.ts";

const BROKER = "must list brokers as host:port, such as 127.0.0.1:9092";
const TOPIC = "must be a topic's name (letters, digits, '.', '_' and '-'), or off";

const broker = z.string({ error: BROKER }).check(
  z.regex(/^([\w.-]+|\[[\da-f:]+\])(:\d+)?$/i, { error: BROKER }),
  z.refine((text) => Number(/:(\d+)$/.exec(text)?.[1] ?? 0) < 2 ** 16, { error: BROKER }),
);

/** Undefined once read, if it is switched off. */
function topic(fallback: string) {
  const name = z.string({ error: TOPIC }).check(z.regex(/^[\w.-]{1,249}$/, { error: TOPIC }));
  const unlessOff = z.transform((text: string) => (text === "off" ? undefined : text));
  return z.prefault(z.pipe(name, unlessOff), fallback);
}

export const kafka = section({
  brokers: list(broker),
  /** Whether `run` and `stream` publish to Kafka, when there are brokers. */
  publish: boolean(true),
  /** How long a request is tried for. */
  timeout: duration("30s"),
  compression: z.prefault(choice(["none", "gzip", "snappy", "lz4", "zstd"]), "lz4"),

  flights_topic: topic("flight-raw-data"),
  sensors_topic: topic("traffic-stream"),
  processed_topic: topic("flight-processed-data"),
  aggregated_topic: topic("flight-aggregated-data"),
  invalid_topic: topic("flight-invalid"),
  /** For the topics that `init --kafka` creates. */
  partitions: number(3, { min: 1, max: 1000, whole: true }),

  tls: boolean(false),
  ca_file: optionalText,
  cert_file: optionalText,
  key_file: optionalText,
  sasl_mechanism: z.prefault(
    fromText((text) => text.toUpperCase(), choice(["PLAIN", "SCRAM-SHA-256", "SCRAM-SHA-512"])),
    "PLAIN",
  ),
  username: optionalText,
  password: optionalText,
});

/** A micro-batch ends at the first of these. The sizes are for each topic. */
export const stream = section({
  interval: duration("10s"),
  max_messages: number(200_000, { min: 1, whole: true }),
  max_size_mb: number(32, { min: 0.001, max: 256 }),
});
