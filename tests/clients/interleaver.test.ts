import fc from "fast-check";
import { expect, test } from "vitest";
import { Interleaver } from "../../src/clients/kafka/interleaver.ts";
import type { Fetched, Message } from "../../src/clients/kafka/records.ts";

const message = (partition: number, offset: number, timestamp: number): Message => ({
  partition,
  offset,
  timestamp,
  key: null,
  value: null,
  headers: [],
});

/** Takes up to `amount` messages from logs of timestamps, whose broker gives `perFetch` of a partition at a time. */
function read(logs: number[][], from: number[], perFetch: number, amount: number) {
  const interleaver = new Interleaver(from);
  const taken: Message[] = [];
  do {
    const fetched = interleaver.wanted.flatMap((offset, partition): Fetched[] => {
      if (offset === undefined) return [];
      const times = logs[partition].slice(offset, offset + perFetch);
      const messages = times.map((time, at) => message(partition, offset + at, time));
      return [{ partition, messages, next: offset + times.length, end: logs[partition].length }];
    });
    interleaver.add(fetched);
    while (taken.length < amount) {
      const next = interleaver.take();
      if (!next) break;
      taken.push(next);
    }
  } while (interleaver.hasMore && taken.length < amount);
  return { taken, next: interleaver.next };
}

function readInBatches(logs: number[][], perFetch: number, perBatch: number): Message[] {
  const all: Message[] = [];
  for (
    let batch = read(
      logs,
      logs.map(() => 0),
      perFetch,
      perBatch,
    );
    batch.taken.length > 0;
  ) {
    all.push(...batch.taken);
    batch = read(logs, batch.next, perFetch, perBatch);
  }
  return all;
}

const logs = fc.array(fc.array(fc.integer({ min: -1, max: 30 }), { maxLength: 20 }), {
  minLength: 1,
  maxLength: 4,
});
const size = fc.integer({ min: 1, max: 12 });
const ascending = (a: number, b: number) => a - b;

test("batches hold every message once, and each partition's in order, whatever their times", () => {
  fc.assert(
    fc.property(logs, size, size, (logs, perFetch, perBatch) => {
      const all = readInBatches(logs, perFetch, perBatch);
      const offsetsOf = (partition: number) =>
        all.filter((each) => each.partition === partition).map(({ offset }) => offset);
      expect(logs.map((_, partition) => offsetsOf(partition))).toEqual(logs.map((log) => [...log.keys()]));
    }),
    { seed: 1 },
  );
});

test("a backlog comes oldest first, however unevenly its partitions are filled", () => {
  fc.assert(
    fc.property(logs, size, size, (logs, perFetch, perBatch) => {
      const all = readInBatches(
        logs.map((log) => log.toSorted(ascending)),
        perFetch,
        perBatch,
      );
      expect(all.map(({ timestamp }) => timestamp)).toEqual(logs.flat().sort(ascending));
    }),
    { seed: 2 },
  );
});

test("a partition that promises more and gives nothing does not hold up the others", () => {
  const interleaver = new Interleaver([0, 0]);
  const silent = { partition: 1, messages: [], next: 0, end: 5 };
  interleaver.add([{ partition: 0, messages: [message(0, 0, 9)], next: 1, end: 1 }, silent]);
  expect(interleaver.take()).toBeUndefined();
  interleaver.add([silent]);
  expect(interleaver.take()).toEqual(message(0, 0, 9));
});

test("offsets pass over transaction markers only once the messages before them are taken", () => {
  const interleaver = new Interleaver([0]);
  interleaver.add([{ partition: 0, messages: [message(0, 0, 1), message(0, 3, 2)], next: 5, end: 5 }]);
  const offsets = [0, 1].map(() => interleaver.take() && [...interleaver.next]);
  expect(offsets).toEqual([[3], [5]]);
});
