import { messageOf, SkysafeError } from "../../../errors.ts";
import type { JsonObject } from "../../../input/json.ts";
import { count } from "../../../log.ts";
import { call, dataOf } from "../../live/call.ts";
import { type Fetched, type LiveSource, type Poll, QuotaError } from "../../live/source.ts";
import { isReceiverSnapshot } from "../readers/readsb.ts";

/** A receiver's `aircraft.json`, or a service in the same format. With no quota, it is polled on every run. */
export const readsb: LiveSource = {
  name: "readsb",
  dataset: "flights",

  whyOff({ readsb }) {
    if (!readsb.enabled) return "readsb.enabled is false";
    return readsb.url.length === 0 ? "readsb.url is not set" : undefined;
  },

  async *fetch(poll) {
    const failures = new Set<string>();
    // One after another, as adsb.lol refuses bursts. A receiver that is down does not stop the next.
    for (const url of poll.settings.readsb.url) {
      const fetched = await fetchOne(poll, url).catch((error) => {
        if (error instanceof QuotaError) throw error;
        failures.add(messageOf(error));
      });
      if (fetched) yield fetched;
    }
    if (failures.size > 0) throw new SkysafeError([...failures].join(" "));
  },
};

async function fetchOne(poll: Poll, url: string): Promise<Fetched> {
  const answer = await call(poll, { service: "The receiver", url });
  const { aircraft, ac } = dataOf(poll, answer, isSky, "readsb.url");
  return { body: answer.body, summary: `${count(((aircraft ?? ac ?? []) as unknown[]).length)} aircraft` };
}

/** The `ac` form reports trouble in `msg`, beside an empty list. */
function isSky(json: unknown): json is JsonObject {
  if (!isReceiverSnapshot(json)) return false;
  return (Array.isArray(json.ac) && json.ac.length > 0) || !json.msg || /^no error/i.test(String(json.msg));
}
