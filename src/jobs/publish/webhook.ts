import { InputError } from "../../errors.ts";
import type { Context } from "../context.ts";
import { builtInAlerts } from "./webhook-alerts.ts";
import { Courier } from "./webhook-courier.ts";
import { feedNews } from "./webhook-feed.ts";
import type { Mailing } from "./webhook-outbox.ts";
import { usersAlerts } from "./webhook-tables.ts";

/** Posts each alert that the webhook has not had, at least once, and oldest first for each table. */
export async function feedWebhook(context: Context): Promise<number> {
  const { url, ...receiver } = context.settings.webhook;
  if (url === undefined) throw new InputError("No webhook is set. Set SKYSAFE_WEBHOOK_URL to its address.");
  const courier = new Courier(context, { url, ...receiver });
  const mailings: Mailing[] = [
    ...(receiver.feed ? [await feedNews(courier)] : []),
    await builtInAlerts(courier),
    ...(await usersAlerts(courier)),
  ];
  // Each notes where it starts before any posts, so that what happens while the receiver is down is no history to it.
  for (const { outbox } of mailings) await outbox.save();
  for (const { outbox, send } of mailings) {
    try {
      await outbox.retrySetAside();
      await send?.();
      outbox.caughtUp();
    } finally {
      await outbox.close();
    }
  }
  for (const { outbox } of mailings) outbox.report();
  return courier.sent;
}
