import { Interleaver } from "../../clients/kafka/interleaver.ts";
import type { KafkaReader, Topic } from "../../clients/kafka/reader.ts";
import type { Message } from "../../clients/kafka/records.ts";
import { ingest } from "../../engine/raw/ingest.ts";
import { rawFiles } from "../../engine/raw/raw-files.ts";
import { SkysafeError } from "../../errors.ts";
import { packMessages } from "../../subjects/messages.ts";
import type { Context } from "../context.ts";

export interface Feed {
  topic: string;
  dataset: "flights" | "road";
}

/** Messages that the lake never had are gone from the broker. */
export class GapError extends SkysafeError {}

class Overtaken extends Error {}

/** One topic's messages, from the offsets that the lake holds, on their way into one raw file. */
export class MicroBatch {
  readonly messages: Message[] = [];
  readonly #incoming: Interleaver;
  readonly #from: number[];
  readonly #gaps: string[] = [];
  #bytes = 0;
  #isGone = false;

  private constructor(
    readonly context: Context,
    readonly reader: KafkaReader,
    readonly feed: Feed,
    readonly topic: Topic,
    /** The lake's offsets when the batch began. It is stored only if they still stand. */
    readonly saved: (number | undefined)[],
    from: number[],
    readonly acceptsGaps: boolean,
  ) {
    this.#from = from;
    this.#incoming = new Interleaver(from);
  }

  /** Gives nothing if there is no such topic. */
  static async begin(
    context: Context,
    reader: KafkaReader,
    feed: Feed,
    acceptsGaps: boolean,
  ): Promise<MicroBatch | undefined> {
    const topic = await reader.topic(feed.topic);
    if (!topic) return undefined;
    const raw = await context.lake.snapshot(rawFiles);
    const saved = Array.from({ length: topic.partitions }, (_, partition) =>
      raw.mark(markOf(topic, partition)),
    );
    const isKnown = saved[0] !== undefined;
    // A partition that was added to a known topic is owed from its very first message.
    const from = isKnown ? saved.map((offset) => offset ?? 0) : await reader.offsets(topic, "start");
    if (!from) return undefined;
    const batch = new MicroBatch(context, reader, feed, topic, saved, from, acceptsGaps);
    if (!isKnown && Object.keys(raw.state.marks).some((mark) => mark.startsWith(markPrefix(topic.name)))) {
      batch.#meetGap(
        `${topic.name} is not the topic that this lake read before: it was created again, or this is another ` +
          "cluster. What the old one had beyond the lake's offsets was never read.",
      );
    }
    return batch;
  }

  /** For each partition, the offset to read next. */
  get next(): number[] {
    return this.#incoming.next;
  }

  get isFull(): boolean {
    const { max_messages, max_size_mb } = this.context.settings.stream;
    return this.messages.length >= max_messages || this.#bytes >= max_size_mb * 2 ** 20;
  }

  /** Takes what one fetch gives, and says whether the broker has more. */
  async fill(): Promise<boolean> {
    if (this.#isGone) return false;
    const fetched = await this.reader.fetch(this.topic, this.#incoming.wanted);
    if (fetched === "out of range") return this.#findGaps();
    if (!fetched) {
      this.#isGone = true;
      return false;
    }
    this.#incoming.add(fetched);
    while (!this.isFull) {
      const message = this.#incoming.take();
      if (!message) break;
      this.messages.push(message);
      this.#bytes += sizeOf(message);
    }
    return this.#incoming.hasMore;
  }

  /** Commits the file and the offsets together. Another process may have stored these messages first. */
  async store(): Promise<"stored" | "empty" | "overtaken"> {
    const { context, topic, next, saved } = this;
    const hasMoved = next.some((offset, partition) => offset !== this.#from[partition]);
    if (!hasMoved && this.#gaps.length === 0) return "empty";
    const { content, reading } = packMessages(
      this.feed.dataset,
      { topic: topic.name, topic_id: topic.id, from_offsets: this.#from, to_offsets: next, gaps: this.#gaps },
      this.messages,
    );
    const options = { envelope: "messages" } as const;
    const arrival = { name: `${topic.name}.jsonl.gz`, options, content: await content, reading };
    const marks = Object.fromEntries(next.map((offset, partition) => [markOf(topic, partition), offset]));
    const check = (mark: (name: string) => number | undefined): void => {
      if (saved.some((offset, partition) => mark(markOf(topic, partition)) !== offset)) throw new Overtaken();
    };
    try {
      const [result] = await ingest(context, this.feed.dataset, [arrival], {
        live: true,
        areNew: true,
        marks,
        check,
      });
      if (result?.outcome === "refused") throw new SkysafeError(`A batch of ${topic.name}: ${result.error}`);
    } catch (error) {
      if (error instanceof Overtaken) return "overtaken";
      throw error;
    }
    for (const gap of this.#gaps) context.log.warn(gap);
    return "stored";
  }

  async #findGaps(): Promise<boolean> {
    const { reader, topic } = this;
    const [starts, ends] = [await reader.offsets(topic, "start"), await reader.offsets(topic, "end")];
    if (!starts || !ends) return false;
    // A slow process must not mistake what another has stored since for a loss.
    const raw = await this.context.lake.latest(rawFiles);
    if (this.saved.some((offset, partition) => raw.mark(markOf(topic, partition)) !== offset)) return false;

    const before = this.#gaps.length;
    for (const [partition, offset] of this.next.entries()) {
      const [start = 0, end = 0] = [starts[partition], ends[partition]];
      if (offset >= start && offset <= end) continue;
      const what =
        offset < start
          ? `offsets ${offset} to ${start - 1} were removed from the broker before they were read.`
          : `it ends at offset ${end}, and the lake has read up to ${offset}: the broker has lost messages.`;
      this.#meetGap(`${topic.name}, partition ${partition}: ${what}`);
      this.#incoming.seek(partition, start);
    }
    return this.#gaps.length > before;
  }

  #meetGap(gap: string): void {
    if (!this.acceptsGaps) {
      throw new GapError(
        `${gap}\nTo go on from the oldest message that is left, run "skysafe stream --accept-gaps". ` +
          "The gap is then recorded in formatted.rejected.",
      );
    }
    this.#gaps.push(gap);
  }
}

function sizeOf({ key, value, headers }: Message): number {
  let size = (key?.length ?? 0) + (value?.length ?? 0);
  for (const [name, text] of headers) size += (name?.length ?? 0) + (text?.length ?? 0);
  return size;
}

function markPrefix(topic: string): string {
  return `skysafe.kafka/${topic}/`;
}

/** The mark of the offset that the lake needs next. */
function markOf({ name, id }: Topic, partition: number): string {
  return `${markPrefix(name)}${id}/${partition}`;
}
