// What is asked of one host in a poll: its addresses one after another, at the pace that it allows.
import { setTimeout as sleep } from "node:timers/promises";
import * as z from "zod/mini";
import { messageOf, SkysafeError, TryLaterError } from "../../../errors.ts";
import { type Fetched, fingerprint, type Poll, QuotaError } from "../../live/source.ts";
import { amount, kept, type Memory, time } from "../../live/state.ts";

export interface Host {
  urls: string[];
  /** The least time between the host's last answer and this request. */
  spacing(url: string): number;
  fetch(url: string): Promise<Fetched>;
  /** Its other addresses would fare no better. A 429 always ends the poll. */
  isHopeless?(error: Error): boolean;
}

const ASKED = z.object({
  /** By a fingerprint of each host: when it was last asked, its own block, and the address to ask first. */
  hosts: kept(
    z.record(z.string(), z.object({ askedAt: time, blockedUntil: kept(time), first: kept(amount) })),
  ),
});

export type Hosts = z.output<typeof ASKED>;

export const HOSTS: Memory<Hosts> = { fields: ASKED, setBack: () => ({ hosts: undefined }) };

export function hostOf(url: string): string {
  return fingerprint(new URL(url).host);
}

/** The pace holds from one run to the next. After a 429, the next poll starts with the address that was refused. */
export async function* askInTurn({ state, now }: Poll<Hosts>, host: Host): AsyncIterable<Fetched | Error> {
  const { urls } = host;
  const key = hostOf(urls[0] as string);
  const { askedAt = 0, blockedUntil = 0, first = 0 } = state.hosts?.[key] ?? {};
  if (now() < blockedUntil) return;
  const known = { askedAt, first: 0, blockedUntil: undefined as number | undefined };
  state.hosts = { ...state.hosts, [key]: known };
  for (const turn of urls.keys()) {
    const index = (Math.floor(first) + turn) % urls.length;
    const url = urls[index] as string;
    const pause = Math.min(known.askedAt + host.spacing(url) - now(), host.spacing(url));
    if (pause > 0) await sleep(pause);
    const outcome = await host.fetch(url).catch((error: Error) => error);
    known.askedAt = now();
    if (outcome instanceof QuotaError) Object.assign(known, { blockedUntil: outcome.until, first: index });
    yield outcome;
    if (outcome instanceof QuotaError || (outcome instanceof Error && host.isHopeless?.(outcome))) return;
  }
}

/** One error for all that went wrong in a poll. */
export function summed(errors: Error[]): Error {
  const message = [...new Set(errors.map(messageOf))].join(" ");
  const areRefusals = errors.every((error) => error instanceof QuotaError);
  return areRefusals ? new TryLaterError(message) : new SkysafeError(message);
}
