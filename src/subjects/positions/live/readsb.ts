import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, SkysafeError, TryLaterError } from "../../../errors.ts";
import type { JsonObject } from "../../../input/json.ts";
import { count } from "../../../log.ts";
import { call, dataOf } from "../../live/call.ts";
import { type Fetched, fingerprint, type LiveSource, type Poll, QuotaError } from "../../live/source.ts";
import { isReceiverSnapshot } from "../readers/readsb.ts";

/** A receiver's `aircraft.json`, or a service in the same format. With no quota, it is polled on every run. */
export const readsb: LiveSource = {
  name: "readsb",
  dataset: "flights",

  whyOff({ readsb }) {
    if (!readsb.enabled) return "readsb.enabled is false";
    return readsb.url.length === 0 ? "readsb.url is not set" : undefined;
  },
  account: ({ readsb }) => readsb.url.map(hostOf).join(),

  async *fetch(poll) {
    const { url } = poll.settings.readsb;
    // Hosts are asked side by side, so that one that is slow, down or refusing holds up no other.
    const hosts = [...new Set(url.map(hostOf))].map((host) =>
      askHost(
        poll,
        host,
        url.filter((each) => hostOf(each) === host),
      ),
    );
    const outcomes = (await Promise.all(hosts)).flat();
    for (const outcome of outcomes) if (!(outcome instanceof Error)) yield outcome;

    // The source as a whole waits only while every host refuses.
    poll.state.blockedUntil = Math.min(
      ...url.map((each) => poll.state.hosts?.[hostOf(each)]?.blockedUntil ?? 0),
    );
    const errors = outcomes.filter((outcome) => outcome instanceof Error);
    if (errors.length === 0) return;
    const message = [...new Set(errors.map(messageOf))].join(" ");
    const areRefusals = errors.every((error) => error instanceof QuotaError);
    throw areRefusals ? new TryLaterError(message) : new SkysafeError(message);
  },
};

function hostOf(url: string): string {
  return fingerprint(new URL(url).host);
}

/** Asks a host's addresses in turn. After a 429, the next poll starts with the one that was refused. */
async function askHost(poll: Poll, host: string, urls: string[]): Promise<(Fetched | Error)[]> {
  const { state, now, settings } = poll;
  const { askedAt = 0, blockedUntil = 0, first = 0 } = state.hosts?.[host] ?? {};
  if (now() < blockedUntil) return [];
  const known = { askedAt, first: 0, blockedUntil: undefined as number | undefined };
  state.hosts = { ...state.hosts, [host]: known };
  const outcomes: (Fetched | Error)[] = [];
  for (const turn of urls.keys()) {
    const index = (Math.floor(first) + turn) % urls.length;
    const url = urls[index] as string;
    // A receiver serves a file, as often as it is asked. An aggregator answers queries, and limits their rate.
    const spacing = new URL(url).pathname.endsWith(".json") ? 0 : settings.readsb.spacing;
    const pause = Math.min(known.askedAt + spacing - now(), spacing);
    if (pause > 0) await sleep(pause);
    const outcome = await fetchOne(poll, url, spacing > 0).catch((error: Error) => error);
    outcomes.push(outcome);
    known.askedAt = now();
    if (outcome instanceof QuotaError) {
      Object.assign(known, { blockedUntil: outcome.until, first: index });
      break;
    }
  }
  return outcomes;
}

async function fetchOne(poll: Poll, url: string, isSpaced: boolean): Promise<Fetched> {
  const answer = await call(poll, { service: "The receiver", url, ...(isSpaced && { attempts: 1 }) });
  const { aircraft, ac } = dataOf(poll, answer, isSky, "readsb.url");
  return { body: answer.body, summary: `${count(((aircraft ?? ac ?? []) as unknown[]).length)} aircraft` };
}

/** The `ac` form reports trouble in `msg`, beside an empty list. */
function isSky(json: unknown): json is JsonObject {
  if (!isReceiverSnapshot(json)) return false;
  return (Array.isArray(json.ac) && json.ac.length > 0) || !json.msg || /^no error/i.test(String(json.msg));
}
