import { literal } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { count } from "../../log.ts";
import { alerts } from "../../subjects/catalogue.ts";
import { formatDuration, isoTime } from "../../time.ts";
import type { Context } from "../context.ts";
import { followTable } from "./follow.ts";
import type { Courier } from "./webhook-courier.ts";
import { recall } from "./webhook-memory.ts";
import { type Mailing, Outbox } from "./webhook-outbox.ts";

/** The rows of `usage.alerts` that the webhook has not had. */
export async function builtInAlerts(courier: Courier): Promise<Mailing> {
  const { context } = courier;
  const { memory, source } = await recall(context);
  const outbox = new Outbox(courier, alerts, memory, source === "note");
  const isWanted = `coalesce(priority, 'normal') in (${courier.priorities.map(literal)})`;
  let withheld = 0;
  const deliver = async (workspace: Workspace, mayRepeat: boolean): Promise<void> => {
    const isInDoubt = mayRepeat ? `alert_time <= ${literal(new Date(memory.forgotten_until))}` : "false";
    withheld += await workspace.number(`select count(*) from unsent where ${isWanted} and ${isInDoubt}`);
    const rows = await workspace.rows<{ alert_id: string; alert_time: Date }>(
      `from unsent where ${isWanted} and not (${isInDoubt}) order by alert_time, alert_id`,
    );
    await outbox.postNew(rows.map((row) => ({ ...row, alert_time: isoTime(row.alert_time.getTime()) })));
  };
  const send = (): Promise<void> =>
    // An alert that is reworded, or gains a column, is the same alert.
    followTable(context, alerts, outbox, deliver, { compared: ["alert_id"] }).finally(() => {
      if (withheld > 0)
        context.log.warn(describeWithheld(context, withheld, source === "new", memory.forgotten_until));
    });
  return { outbox, send };
}

/** Nobody wants to be paged for a year of old alerts: not on the day that a webhook is set up, nor after a restore. */
function describeWithheld({ settings }: Context, amount: number, isNew: boolean, until: number): string {
  return isNew
    ? `The webhook starts ${formatDuration(settings.webhook.backfill)} before the newest alert (webhook.backfill). ` +
        `${count(amount, "older alert")} will not be posted; see usage.alerts.`
    : `The lake cannot tell which of ${count(amount, "alert")} up to ${isoTime(until)} the webhook has had, so it ` +
        "posts none of them. Any that late data has just raised are only in usage.alerts.";
}
