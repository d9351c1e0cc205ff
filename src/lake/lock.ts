import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { TryLaterError } from "../errors.ts";
import { isoTime, MINUTE, SECOND } from "../time.ts";
import { hasEnded, hostId } from "./process-id.ts";
import type { Storage } from "./storage.ts";
import { jsonIn } from "./store/object-store.ts";

const KEY = "_skysafe/lock";
const RENEW_EVERY = 30 * SECOND;
const LAPSES_AFTER = 3 * MINUTE;
/** A holder that has begun and ended nothing for this long counts as hung, and lets its lock lapse. */
const HUNG_AFTER = 20 * MINUTE;
const LONGEST_WAIT = MINUTE;
const WAIT_STEP = 50;

interface Holder {
  token: string;
  host: string;
  pid: number;
  since: number;
  renewed: number;
  brief: boolean;
}

/** Another run is at work in the lake. */
export class BusyError extends TryLaterError {}

const heldHere = new Set<string>();

/**
 * Runs `work` unless another run is at work in the lake. The lock only saves doing the same work twice:
 * two runs that both get past it still commit one after the other.
 *
 * A `brief` holder, such as a stream between two batches, will soon let go: others wait for it a while.
 */
export async function withLock<T>(
  storage: Storage,
  work: () => Promise<T>,
  { brief = false } = {},
): Promise<T> {
  const { store } = storage;
  const me = { token: randomUUID(), host: hostId(), pid: process.pid, since: Date.now(), brief };
  const claim = (): Buffer => Buffer.from(JSON.stringify({ ...me, renewed: Date.now() } satisfies Holder));
  heldHere.add(me.token);
  try {
    while ((await store.create(KEY, claim())) === "exists") {
      await evictOrYield(storage, !brief && Date.now() - me.since < LONGEST_WAIT);
    }
    // A missed renewal or release only makes the lock lapse.
    let renewal = Promise.resolve();
    storage.lastActive = performance.now();
    const renew = async (): Promise<void> => {
      if (performance.now() - storage.lastActive < HUNG_AFTER && (await isHeldBy(storage, me.token)))
        await store.put(KEY, claim());
    };
    const timer = setInterval(() => {
      renewal = renew().catch(() => {});
    }, RENEW_EVERY).unref();
    try {
      // Whoever held it before may have committed.
      storage.refresh();
      return await work();
    } finally {
      clearInterval(timer);
      await renewal;
      await release(storage, me.token).catch(() => {});
    }
  } finally {
    heldHere.delete(me.token);
  }
}

async function evictOrYield(storage: Storage, mayWait: boolean): Promise<void> {
  const holder = await readHolder(storage);
  // It was let go just now, and the next holder's lock must not be deleted in its place.
  if (holder === undefined) return;
  if (holder !== "unreadable" && isAlive(holder)) {
    if (holder.brief && mayWait) return setTimeout(WAIT_STEP);
    throw new BusyError(
      `The lake ${storage.store.url} is busy: process ${holder.pid} on ${holder.host} has been at work in it ` +
        `since ${isoTime(holder.since)}. Try again later.`,
    );
  }
  await storage.store.delete(KEY);
}

async function release(storage: Storage, token: string): Promise<void> {
  if (await isHeldBy(storage, token)) await storage.store.delete(KEY);
}

async function isHeldBy(storage: Storage, token: string): Promise<boolean> {
  const holder = await readHolder(storage);
  return holder !== "unreadable" && holder?.token === token;
}

function isAlive({ token, host, pid, renewed }: Holder): boolean {
  // A renewal that is far in the future was written by a wrong clock.
  if (!(Math.abs(Date.now() - renewed) < LAPSES_AFTER)) return false;
  if (host !== hostId()) return true;
  return pid === process.pid ? heldHere.has(token) : !hasEnded(pid);
}

async function readHolder({ store }: Storage): Promise<Holder | "unreadable" | undefined> {
  const bytes = await store.get(KEY);
  return bytes && (jsonIn<Holder>(bytes) ?? "unreadable");
}
