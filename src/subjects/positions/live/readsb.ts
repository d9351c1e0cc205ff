import { isAbsolute } from "node:path";
import { pathToFileURL } from "node:url";
import { call, dataOf } from "../../live/call.ts";
import type { Fetched, LiveSource, Poll } from "../../live/source.ts";
import type { Settings } from "../../settings.ts";
import { askInTurn, HOSTS, type Hosts, hostOf, summed } from "./host.ts";
import { askReceiver } from "./receiver.ts";
import { isSky, skyIn } from "./sky.ts";

/** A receiver's `aircraft.json`, or a service in the same format. With no quota, it is polled on every run. */
export const readsb: LiveSource<Hosts> = {
  name: "readsb",
  dataset: "flights",
  memory: HOSTS,

  whyOff({ readsb }) {
    if (!readsb.enabled) return "readsb.enabled is false";
    return readsb.url.length === 0 ? "readsb.url is not set" : undefined;
  },
  account: (settings) => urlsOf(settings).map(hostOf).join(),

  async *fetch(poll) {
    const urls = urlsOf(poll.settings);
    const hosts = [...new Set(urls.map(hostOf))];
    // Hosts are asked side by side, so that one that is slow, down or refusing holds up no other.
    const asked = hosts.map((host) =>
      askHost(
        poll,
        urls.filter((url) => hostOf(url) === host),
      ),
    );
    const outcomes = (await Promise.all(asked)).flat();
    for (const outcome of outcomes) if (!(outcome instanceof Error)) yield outcome;

    // The source as a whole waits only while every host refuses.
    poll.state.blockedUntil = Math.min(...hosts.map((host) => poll.state.hosts?.[host]?.blockedUntil ?? 0));
    const errors = outcomes.filter((outcome) => outcome instanceof Error);
    if (errors.length > 0) throw summed(errors);
  },
};

function urlsOf({ readsb }: Settings): string[] {
  return readsb.url.map((address) => (isAbsolute(address) ? pathToFileURL(address).href : address));
}

async function askHost(poll: Poll<Hosts>, urls: string[]): Promise<(Fetched | Error)[]> {
  const outcomes: (Fetched | Error)[] = [];
  const asked = askInTurn(poll, {
    urls,
    spacing: (url) => (isReceiver(url) ? 0 : poll.settings.readsb.spacing),
    fetch: (url) => (isReceiver(url) ? askReceiver(poll, url) : askAggregator(poll, url)),
  });
  for await (const outcome of asked) outcomes.push(outcome);
  return outcomes;
}

/** A receiver serves a file, as often as it is asked. An aggregator answers queries, and limits their rate. */
function isReceiver(url: string): boolean {
  const { protocol, pathname } = new URL(url);
  return protocol === "file:" || pathname.endsWith(".json");
}

async function askAggregator(poll: Poll, url: string): Promise<Fetched> {
  const answer = await call(poll, { service: "The feed", url, attempts: 1 });
  return skyIn(answer.body, dataOf(poll, answer, isSky, "readsb.url and live.contact"));
}
