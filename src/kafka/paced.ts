import { setTimeout } from "node:timers/promises";
import { SECOND } from "../time.ts";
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
  let [taken, characters] = [0, 0];
  for (const message of messages) {
    const due = started + (taken++ / rate) * SECOND;
    if (lot.length > 0 && (due > performance.now() || characters >= LOT_CHARACTERS)) {
      yield lot;
      [lot, characters] = [[], 0];
    }
    const wait = due - performance.now();
    if (wait > 0) await setTimeout(Math.max(wait, TICK), undefined, { signal: stop }).catch(() => {});
    if (stop.aborted) break;
    lot.push(message);
    characters += message.value.length;
  }
  if (lot.length > 0) yield lot;
}
