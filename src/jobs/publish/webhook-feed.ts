import { describeOutage } from "../../subjects/live/frozen.ts";
import { isoTime } from "../../time.ts";
import { feedStates } from "../live/ingest-live.ts";
import { postsOf } from "./webhook-bodies.ts";
import type { Courier } from "./webhook-courier.ts";
import { recallOther } from "./webhook-memory.ts";
import { type Mailing, Outbox } from "./webhook-outbox.ts";

/** A message when a feed of positions has stopped or frozen, and one when it is back. */
export async function feedNews(courier: Courier): Promise<Mailing> {
  const { context } = courier;
  const { memory, source } = await recallOther(context, "feed", 0);
  const outbox = new Outbox(courier, "feed", memory, source === "note");
  for (const { name, state } of await feedStates(context)) {
    const last = memory.handled.findLast((id) => id.includes(`-${name}-`));
    const wasDown = last !== undefined && !last.startsWith("feed_back");
    const { lastAttempt = 0, lastSuccess } = state;
    const outage = describeOutage(state);
    const isBack = lastSuccess === lastAttempt && !outage;
    if (wasDown ? !isBack : !outage) continue;
    const kind = outage?.kind ?? "feed_back";
    const message = {
      alert_id: `${kind}-${name}-${lastAttempt}`,
      alert_time: isoTime(lastAttempt),
      icao24: null,
      callsign: null,
      kind,
      detail: `${name}: ${outage?.text ?? "The feed is back."}`,
      priority: outage ? "high" : "normal",
      cause_id: null,
    };
    // Whatever stops the feed may have cut off the webhook too.
    for (const post of postsOf([message], context.settings.webhook.body)) outbox.enqueue(post);
  }
  return { outbox };
}
