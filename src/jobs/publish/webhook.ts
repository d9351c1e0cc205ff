import { InputError } from "../../errors.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { count } from "../../log.ts";
import { alerts } from "../../subjects/catalogue.ts";
import { formatDuration, isoTime } from "../../time.ts";
import type { Context } from "../context.ts";
import { followTable } from "./follow.ts";
import { type Alert, PRIORITIES, postsOf } from "./webhook-bodies.ts";
import { recall } from "./webhook-memory.ts";
import { Outbox } from "./webhook-outbox.ts";

/** Posts each alert that the webhook has not had, oldest first and at least once. */
export async function feedWebhook(context: Context): Promise<number> {
  const { url, body, lowest_priority, ...receiver } = context.settings.webhook;
  if (url === undefined) throw new InputError("No webhook is set. Set SKYSAFE_WEBHOOK_URL to its address.");
  const { memory, source } = await recall(context);
  const outbox = new Outbox(context, { url, ...receiver }, memory, source === "note");
  const forgotten = literal(new Date(memory.forgotten_until));
  const isWanted = `coalesce(priority, 'normal') in (${PRIORITIES.slice(PRIORITIES.indexOf(lowest_priority)).map(literal)})`;
  let withheld = 0;
  const deliver = async (workspace: Workspace, mayRepeat: boolean): Promise<void> => {
    const isInDoubt = mayRepeat ? `alert_time <= ${forgotten}` : "false";
    withheld += await workspace.number(`select count(*) from unsent where ${isWanted} and ${isInDoubt}`);
    const unsent = await unsentAlerts(workspace, `${isWanted} and not (${isInDoubt})`);
    for (const post of postsOf(
      unsent.filter(({ alert_id }) => !outbox.hasHandled(alert_id)),
      body,
    ))
      await outbox.post(post);
  };
  try {
    await outbox.save();
    await outbox.retrySetAside();
    // An alert that is reworded, or gains a column, is the same alert.
    await followTable(context, alerts, outbox, deliver, { compared: ["alert_id"] });
    outbox.caughtUp();
  } finally {
    if (withheld > 0)
      context.log.warn(describeWithheld(context, withheld, source === "new", memory.forgotten_until));
    await outbox.close();
  }
  return outbox.report();
}

/** Nobody wants to be paged for a year of old alerts: not on the day that a webhook is set up, nor after a restore. */
function describeWithheld({ settings }: Context, amount: number, isNew: boolean, until: number): string {
  return isNew
    ? `The webhook starts ${formatDuration(settings.webhook.backfill)} before the newest alert (webhook.backfill). ` +
        `${count(amount, "older alert")} will not be posted; see usage.alerts.`
    : `The lake cannot tell which of ${count(amount, "alert")} up to ${isoTime(until)} the webhook has had, so it ` +
        "posts none of them. Any that late data has just raised are only in usage.alerts.";
}

async function unsentAlerts(workspace: Workspace, condition: string): Promise<Alert[]> {
  const rows = await workspace.rows<{ alert_id: string; alert_time: Date }>(
    `from unsent where ${condition} order by alert_time, alert_id`,
  );
  return rows.map((row) => ({ ...row, alert_time: isoTime(row.alert_time.getTime()) }));
}
