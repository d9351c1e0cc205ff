import { setTimeout } from "node:timers/promises";
import { MissingTopic } from "../../clients/kafka/failures.ts";
import { topicNames } from "../../clients/kafka/link.ts";
import { KafkaReader } from "../../clients/kafka/reader.ts";
import { EXIT, InputError, messageOf, TryLaterError } from "../../errors.ts";
import { MINUTE, SECOND } from "../../time.ts";
import type { Context } from "../context.ts";
import { configuredSinks } from "../publish/index.ts";
import { type RunReport, run } from "../run.ts";
import { type Feed, GapError, MicroBatch } from "./batch.ts";
import { noteLags, type StreamLag } from "./lag.ts";

const POLL_EVERY = 250;
const LONGEST_CATCH_UP = 10 * SECOND;
const PAUSE_AFTER_FAILURE = 2 * SECOND;
/** The lock stays free this long between batches, so that a run that is waiting for it gets its turn. */
const LOCK_GAP = 150;
/** With no messages, the tables and sinks are still looked at this often. */
const IDLE_RUN_EVERY = MINUTE;
/** A warning on the new rows after every batch would bury the log. */
const REVIEW_EVERY = 10 * MINUTE;

export interface StreamOptions {
  /** Ends the stream once the batch in hand is stored and computed. */
  stop: AbortSignal;
  /** Take what the topics hold at the start, and end. A failure then ends it too. */
  once?: boolean | undefined;
  acceptGaps?: boolean | undefined;
  /** The brokers have answered for the first time. */
  onStart(topics: string[]): void;
  onBatch(report: BatchReport): unknown;
  /** A failure that the stream will try to outlast. */
  onFailure(message: string): void;
}

export interface BatchReport {
  topics: (StreamLag & { messages: number })[];
  /** Absent while another process holds the lake's lock. The messages are in raw all the same. */
  run: RunReport | undefined;
  /** From the end of collecting to the last sink. */
  milliseconds: number;
}

/**
 * Micro-batches from Kafka through every layer; gives the exit code. Nothing is fetched while a batch is
 * stored and computed, so a slow lake leaves the backlog on the broker, and memory holds one batch at most.
 */
export async function stream(context: Context, options: StreamOptions): Promise<number> {
  const reader = new KafkaReader(context.settings.kafka, options.stop);
  try {
    return await new Streaming(context, reader, options).loop();
  } finally {
    await reader.close();
  }
}

class Streaming {
  readonly #feeds: Feed[];
  /** With `once`: the ends that each topic had when it was first seen, by its id. */
  readonly #goals = new Map<string, number[]>();
  #hasStarted = false;
  /** Raw holds something that the tables or the sinks may not have. */
  #owesRun = true;
  #lastRun = Number.NEGATIVE_INFINITY;
  #lastReview = Number.NEGATIVE_INFINITY;
  #exitCode: number = EXIT.done;

  constructor(
    readonly context: Context,
    readonly reader: KafkaReader,
    readonly options: StreamOptions,
  ) {
    this.#feeds = feedsOf(context);
  }

  async loop(): Promise<number> {
    const { stop, once, onFailure } = this.options;
    let due = performance.now();
    while (!stop.aborted) {
      try {
        const batches = await this.#begin();
        await this.#collect(batches, due);
        due = performance.now() + this.context.settings.stream.interval;
        await this.#sleep(this.#lastRun + LOCK_GAP - performance.now());
        const isDone = await this.#finish(batches);
        if (once && isDone) return this.#exitCode;
      } catch (error) {
        const isFatal = error instanceof GapError || (error instanceof InputError && !this.#hasStarted);
        if (once || isFatal) throw error;
        if (!stop.aborted) onFailure(messageOf(error));
        await this.#sleep(PAUSE_AFTER_FAILURE);
      }
    }
    return EXIT.done;
  }

  async #begin(): Promise<MicroBatch[]> {
    const { context, reader, options } = this;
    context.lake.refresh();
    const batches: MicroBatch[] = [];
    const missing: MissingTopic[] = [];
    for (const feed of this.#feeds) {
      const batch = await MicroBatch.begin(context, reader, feed, options.acceptGaps ?? false);
      if (batch) batches.push(batch);
      else missing.push(new MissingTopic(feed.topic));
    }
    if (batches.length === 0 && options.once) throw missing[0];
    for (const { message } of missing) context.log.warn(message);
    for (const { topic } of options.once ? batches : []) {
      if (!this.#goals.has(topic.id)) this.#goals.set(topic.id, (await reader.offsets(topic, "end")) ?? []);
    }
    if (!this.#hasStarted) options.onStart(this.#feeds.map(({ topic }) => topic));
    this.#hasStarted = true;
    return batches;
  }

  async #collect(batches: MicroBatch[], due: number): Promise<void> {
    const { stop, once } = this.options;
    // A batch that is due still takes what is waiting, but a feed that always has more must not hold it open.
    const latest = Math.max(due, performance.now()) + LONGEST_CATCH_UP;
    for (;;) {
      const hasMore: boolean[] = [];
      for (const batch of batches) hasMore.push(await batch.fill());
      if (stop.aborted || batches.some((batch) => batch.isFull) || performance.now() >= latest) return;
      if (hasMore.includes(true)) continue;
      if (once || performance.now() >= due) return;
      await this.#sleep(Math.min(POLL_EVERY, due - performance.now()));
    }
  }

  /** Stores, computes and reports. It says whether a `once` has nothing left to do. */
  async #finish(batches: MicroBatch[]): Promise<boolean> {
    const { context, options } = this;
    const started = performance.now();
    const kept: MicroBatch[] = [];
    for (const batch of batches) {
      const outcome = await batch.store();
      if (outcome !== "empty") this.#owesRun = true;
      if (outcome !== "overtaken") kept.push(batch);
      else
        context.log.warn(`Another stream is storing ${batch.topic.name} in this lake. This one stands by.`);
    }
    const isRunDue = this.#owesRun || started - this.#lastRun >= IDLE_RUN_EVERY;
    const report = isRunDue ? await this.#run() : undefined;
    const milliseconds = Math.round(performance.now() - started);

    const topics = await Promise.all(kept.map((batch) => this.#measure(batch)));
    await noteLags(
      context,
      topics.map(({ topic, lag, measured }) => ({ topic, lag, measured })),
    );
    await context.lake.store.release();
    const hasNews =
      topics.some(({ messages }) => messages > 0) || report?.steps.length || report?.errors.length;
    if (hasNews) await options.onBatch({ topics, run: report, milliseconds });

    const isCaughtUp =
      kept.length === batches.length &&
      kept.every(({ topic, next }) => this.#goals.get(topic.id)?.every((end, at) => (next[at] ?? 0) >= end));
    const isBusy = isRunDue && !report;
    if (options.once && isCaughtUp && isBusy) await this.#sleep(POLL_EVERY);
    return isCaughtUp && !isBusy;
  }

  async #run(): Promise<RunReport | undefined> {
    const { context } = this;
    const skipsReviews = performance.now() - this.#lastReview < REVIEW_EVERY;
    try {
      const report = await run(context, {
        command: "stream",
        brief: true,
        keepsUp: true,
        isBounded: !this.options.once,
        skipsReviews,
        sinks: configuredSinks(context.settings),
      });
      if (!skipsReviews && report.steps.length > 0) this.#lastReview = performance.now();
      // A table that is being filled has more to do after each of its steps.
      this.#owesRun = report.errors.length > 0 || (report.steps.length > 0 && !this.options.once);
      this.#exitCode = report.exitCode;
      return report;
    } catch (error) {
      if (!(error instanceof TryLaterError)) throw error;
      return undefined;
    } finally {
      this.#lastRun = performance.now();
    }
  }

  async #measure({ topic, next, messages }: MicroBatch): Promise<BatchReport["topics"][number]> {
    const ends = (await this.reader.offsets(topic, "end")) ?? [];
    const lag = ends.reduce((sum, end, partition) => sum + Math.max(0, end - (next[partition] ?? 0)), 0);
    return { topic: topic.name, messages: messages.length, lag, measured: this.context.now() };
  }

  async #sleep(time: number): Promise<void> {
    if (time > 0) await setTimeout(time, undefined, { signal: this.options.stop }).catch(() => {});
  }
}

function feedsOf({ settings }: Context): Feed[] {
  const { flights_topic, sensors_topic } = settings.kafka;
  const feeds: Feed[] = [];
  if (flights_topic) feeds.push({ topic: flights_topic, dataset: "flights" });
  if (sensors_topic) feeds.push({ topic: sensors_topic, dataset: "road" });
  if (feeds.length === 0) throw new InputError("kafka.flights_topic and kafka.sensors_topic are both off.");
  const names = topicNames(settings.kafka);
  const shared = feeds.find(({ topic }) => names.indexOf(topic) !== names.lastIndexOf(topic));
  if (shared)
    throw new InputError(`${shared.topic} is set as two of the topics. One that is read needs its own name.`);
  if (settings.stream.interval < 100) throw new InputError("stream.interval must be at least 100ms.");
  return feeds;
}
