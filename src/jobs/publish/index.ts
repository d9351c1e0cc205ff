import { EXIT, exitCodeOf, messageOf } from "../../errors.ts";
import type { Context } from "../context.ts";
import type { Settings } from "../settings.ts";

interface Sink {
  isConfigured(settings: Settings): boolean;
  /** Sends what the sink does not have yet, and gives the number of rows sent. */
  feed(context: Context): Promise<number>;
}

const SINKS = {
  elasticsearch: {
    isConfigured: ({ elasticsearch }) => elasticsearch.url !== undefined,
    feed: async (context) => (await import("./elasticsearch.ts")).feedElasticsearch(context),
  },
  kafka: {
    isConfigured: ({ kafka }) => kafka.brokers.length > 0 && kafka.publish,
    feed: async (context) => (await import("./kafka.ts")).feedKafka(context),
  },
  webhook: {
    isConfigured: ({ webhook }) => webhook.url !== undefined,
    feed: async (context) => (await import("./webhook.ts")).feedWebhook(context),
  },
} satisfies Record<string, Sink>;

export type SinkName = keyof typeof SINKS;

export interface SinkReport {
  sink: SinkName;
  sent: number;
  milliseconds: number;
  error?: string;
  exitCode: number;
}

export function configuredSinks(settings: Settings): SinkName[] {
  return (Object.keys(SINKS) as SinkName[]).filter((name) => SINKS[name].isConfigured(settings));
}

/** Feeds the sinks in parallel. One that fails is reported, not thrown, and catches up next time. */
export function feedSinks(context: Context, names: readonly SinkName[]): Promise<SinkReport[]> {
  return Promise.all(
    [...new Set(names)].map(async (sink) => {
      const started = performance.now();
      const outcome = await SINKS[sink].feed(context).then(
        (sent) => ({ sent, exitCode: EXIT.done }),
        (error) => ({ sent: 0, error: messageOf(error), exitCode: exitCodeOf(error) }),
      );
      return { sink, ...outcome, milliseconds: Math.round(performance.now() - started) };
    }),
  );
}

/** Brings the file of `duckdb.path` up to date, if one is set. It comes after whatever removes files. */
export async function keepDuckdbFile(context: Context): Promise<void> {
  const { path } = context.settings.duckdb;
  if (path) await (await import("./duckdb-file.ts")).writeDuckdbFile(context, path);
}
