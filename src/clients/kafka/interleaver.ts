import type { Fetched, Message } from "./records.ts";

interface Queue extends Fetched {
  taken: number;
}

/**
 * Hands out a topic's messages oldest first, and each partition's in order. Partitions are never equally busy:
 * taken in turn, a backlog would drift apart in time, and each batch would be late data for the one before.
 */
export class Interleaver {
  /** For each partition, the offset after what has been handed out. */
  readonly next: number[];
  #queues: Queue[] = [];
  /** Partitions that have nothing waiting here, and more on the broker. Theirs may be the oldest message. */
  readonly #awaited = new Set<number>();
  #isStalled = false;

  constructor(from: readonly number[]) {
    this.next = [...from];
  }

  /** The offsets to fetch from: none for a partition whose messages are still waiting. */
  get wanted(): (number | undefined)[] {
    const waiting = new Set(this.#queues.map(({ partition }) => partition));
    return this.next.map((offset, partition) => (waiting.has(partition) ? undefined : offset));
  }

  get hasMore(): boolean {
    return this.#queues.length + this.#awaited.size > 0;
  }

  /** Takes the reply to a fetch of `wanted`. */
  add(fetched: readonly Fetched[]): void {
    // A partition that promises more and gives nothing must not hold up the others.
    this.#isStalled = fetched.every(({ partition, next }) => next === this.next[partition]);
    for (const each of fetched) {
      this.#awaited.delete(each.partition);
      if (each.messages.length > 0) this.#queues.push({ ...each, taken: 0 });
      else this.#finish(each);
    }
  }

  /** The oldest message; nothing if there is none, or if it takes another fetch to tell. */
  take(): Message | undefined {
    if (this.#queues.length === 0 || (this.#awaited.size > 0 && !this.#isStalled)) return undefined;
    const queue = this.#queues.reduce((oldest, each) => (comesBefore(each, oldest) ? each : oldest));
    const message = queue.messages[queue.taken++];
    const following = queue.messages[queue.taken];
    if (following) this.next[queue.partition] = following.offset;
    else {
      this.#queues = this.#queues.filter((each) => each !== queue);
      this.#finish(queue);
    }
    return message;
  }

  /** Goes on from another offset in one partition. */
  seek(partition: number, offset: number): void {
    this.#queues = this.#queues.filter((queue) => queue.partition !== partition);
    this.next[partition] = offset;
  }

  #finish({ partition, next, end }: Fetched): void {
    this.next[partition] = next;
    if (next < end) this.#awaited.add(partition);
  }
}

/** Partitions whose messages have the same time, or none, take turns. */
function comesBefore(one: Queue, other: Queue): boolean {
  const timeOf = ({ messages, taken }: Queue): number => (messages[taken] as Message).timestamp;
  return (timeOf(one) - timeOf(other) || one.taken - other.taken) < 0;
}
