import { InputError } from "../../errors.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { count } from "../../log.ts";
import { alerts } from "../../subjects/catalogue.ts";
import { formatDuration, isoTime } from "../../time.ts";
import type { Context } from "../context.ts";
import { followTable } from "./follow.ts";
import { type Alert, Outbox } from "./webhook-outbox.ts";

const READER = "webhook";

/** Posts each alert that the webhook has not had, oldest first and at least once. */
export async function feedWebhook(context: Context): Promise<number> {
  const { url, ...receiver } = context.settings.webhook;
  if (url === undefined) throw new InputError("No webhook is set. Set SKYSAFE_WEBHOOK_URL to its address.");
  const outbox = await Outbox.open(context, { url, ...receiver });
  if (outbox.isNew) {
    await skipHistory(context);
    await outbox.save();
  }
  try {
    await outbox.retrySetAside();
    await followTable(context, READER, alerts, async (workspace) => {
      for (const alert of await unsentAlerts(workspace)) await outbox.post(alert);
      // Before the follower's place moves past an alert that has only been set aside.
      await outbox.save();
    });
    outbox.caughtUp();
  } finally {
    await outbox.save();
  }
  return outbox.report();
}

/** Nobody wants to be paged for a year of old alerts on the day that a webhook is set up. */
async function skipHistory(context: Context): Promise<void> {
  const { rows, span } = (await context.lake.snapshot(alerts)).totals;
  const { backfill } = context.settings.webhook;
  if (rows === 0 || span.to - backfill <= span.from) return;
  let skipped = 0;
  const skip = async (workspace: Workspace): Promise<void> => {
    skipped += await workspace.number("select count(*) from unsent");
  };
  await followTable(context, READER, alerts, skip, span.to - backfill);
  context.log.warn(
    `The webhook starts ${formatDuration(backfill)} before the newest alert (webhook.backfill). ` +
      `${count(skipped, "older alert")} will not be posted; see usage.alerts.`,
  );
}

async function unsentAlerts(workspace: Workspace): Promise<Alert[]> {
  const rows = await workspace.rows<{ alert_id: string; alert_time: Date }>(
    "from unsent order by alert_time, alert_id",
  );
  return rows.map((row) => ({ ...row, alert_time: isoTime(row.alert_time.getTime()) }));
}
