import type { fetchV17, RecordsBatch } from "@platformatic/kafka";

/** A message as the broker holds it. A tombstone has no value. */
export interface Message {
  partition: number;
  offset: number;
  /** Negative if its producer gave none. */
  timestamp: number;
  key: Buffer | null;
  value: Buffer | null;
  headers: [key: Buffer | null, value: Buffer | null][];
}

/** What one partition gave. */
export interface Fetched {
  partition: number;
  messages: Message[];
  /** Where to go on from. Markers, aborted transactions and compaction put it beyond the last message. */
  next: number;
  /** The offset after the last that can be read. */
  end: number;
}

// The bits of a batch's attributes.
const BROKER_TIME = 1 << 3;
const TRANSACTIONAL = 1 << 4;
const CONTROL = 1 << 5;

/**
 * The committed messages of a reply, from an offset on. The library's own filter is not used: it lets an
 * aborted transaction through when its marker lies beyond the reply, or its producer aborted twice.
 */
export function committedMessages(reply: fetchV17.FetchResponsePartition, from: number): Fetched {
  const { partitionIndex: partition, records: batches = [] } = reply;
  const upcoming = [...(reply.abortedTransactions ?? [])].sort((a, b) =>
    Number(b.firstOffset - a.firstOffset),
  );
  const aborting = new Set<bigint>();
  const messages: Message[] = [];
  let next = from;
  for (const batch of batches) {
    const last = Number(batch.firstOffset) + batch.lastOffsetDelta;
    next = Math.max(next, last + 1);
    for (let aborted = upcoming.at(-1); aborted && aborted.firstOffset <= last; aborted = upcoming.at(-1)) {
      aborting.add(aborted.producerId);
      upcoming.pop();
    }
    if (batch.attributes & CONTROL) {
      if (isAbortMarker(batch)) aborting.delete(batch.producerId);
    } else if (!(batch.attributes & TRANSACTIONAL && aborting.has(batch.producerId))) {
      // A batch comes whole, even when the offset that was asked for lies inside it.
      for (const message of messagesOf(batch, partition)) if (message.offset >= from) messages.push(message);
    }
  }
  return { partition, messages, next, end: Number(reply.lastStableOffset) };
}

function isAbortMarker({ records }: RecordsBatch): boolean {
  return records[0]?.key?.readInt16BE(2) === 0;
}

function messagesOf(batch: RecordsBatch, partition: number): Message[] {
  const [firstOffset, firstTime] = [Number(batch.firstOffset), Number(batch.firstTimestamp)];
  return batch.records.map(({ offsetDelta, timestampDelta, key, value, headers }) => ({
    partition,
    offset: firstOffset + offsetDelta,
    timestamp:
      batch.attributes & BROKER_TIME ? Number(batch.maxTimestamp) : firstTime + Number(timestampDelta),
    key,
    value,
    headers,
  }));
}
