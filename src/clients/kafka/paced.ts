import { setTimeout } from "node:timers/promises";
import { SECOND } from "../../time.ts";
import type { Outgoing } from "./writer.ts";

const TICK = 100;
const LOT_CHARACTERS = 2 ** 21;

/** Messages in lots, at `rate` a second on average: after a delay it catches up. It ends early once stopped. */
export async function* paced(
  messages: Iterable<Outgoing>,
  rate: number,
  stop: AbortSignal,
): AsyncIterable<Outgoing[]> {
  const started = performance.now();
  let lot: Outgoing[] = [];
  let [taken, characters, lotTime] = [0, 0, started];
  for (const message of messages) {
    const due = started + (taken++ / rate) * SECOND;
    if (lot.length > 0 && (due > lotTime || characters >= LOT_CHARACTERS)) {
      yield lot;
      [lot, characters] = [[], 0];
    }
    if (due > lotTime) {
      // Small lots would cost the broker, and its readers, far more than the messages in them.
      lotTime = Math.max(due, lotTime + TICK, performance.now());
      const wait = Math.max(0, lotTime - performance.now());
      await setTimeout(wait, undefined, { signal: stop }).catch(() => {});
    }
    if (stop.aborted) break;
    lot.push(message);
    characters += message.value.length;
  }
  if (lot.length > 0) yield lot;
}
