import { count } from "../../log.ts";

export const BODIES = ["alert", "full", "chat"] as const;

const AIRCRAFT_NAMED = 20;
/** Discord refuses a message of over 2,000 characters. */
const LONGEST_TEXT = 1500;

/** A row of `usage.alerts`, or the same fields for another message, as it is posted. */
export type Alert = { alert_id: string; alert_time: string } & Record<string, unknown>;

/** One request: the alert that it goes by, with the body's fields, and the ids of all the alerts that it tells of. */
export interface Post {
  alert: Alert;
  ids: string[];
}

/** The posts for some alerts, oldest first. People get one for each cause; programs one for each alert. */
export function postsOf(alerts: readonly Alert[], body: (typeof BODIES)[number]): Post[] {
  if (body !== "chat") {
    return alerts.map((full) => {
      const { priority: _, cause_id: __, ...alert } = full;
      return { alert: body === "full" ? full : alert, ids: [alert.alert_id] };
    });
  }
  const causes = new Map<string, [Alert, ...Alert[]]>();
  for (const alert of alerts) {
    const cause = `${alert.priority} ${alert.cause_id ?? alert.alert_id}`;
    if (!causes.get(cause)?.push(alert)) causes.set(cause, [alert]);
  }
  return [...causes.values()].map((group) => {
    const { alert_id, alert_time } = group[0];
    return {
      alert: { alert_id, alert_time, text: chatText(group) },
      ids: group.map((each) => each.alert_id),
    };
  });
}

/** A chat is sent the text alone, as some refuse a field that they do not know. */
export function bodyOf(alert: Alert): object {
  return "text" in alert ? { text: alert.text } : alert;
}

function chatText(group: readonly [Alert, ...Alert[]]): string {
  const { alert_time, detail, priority } = group[0];
  const named = group.map(({ callsign, icao24 }) =>
    callsign && icao24 ? `${callsign} (${icao24})` : (callsign ?? icao24),
  );
  const names = [...new Set(named.filter(Boolean))];
  const more = names.length > AIRCRAFT_NAMED ? ` and ${count(names.length - AIRCRAFT_NAMED)} more` : "";
  const aircraft = `\n${count(names.length)} aircraft: ${names.slice(0, AIRCRAFT_NAMED).join(", ")}${more}`;
  const text = `${alert_time}, ${priority ?? "normal"} priority. ${detail}${names.length > 0 ? aircraft : ""}`;
  return inert(text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT)}…` : text);
}

/**
 * Callsigns and users' texts must make no link and mention nobody. Slack's links need `<`. A space of no width breaks
 * up Markdown's, the addresses that chats link by themselves, and the names of people and channels.
 */
function inert(text: string): string {
  return text
    .replace(/[\]@#~]|:(?=[/\p{L}])|\.(?=\p{L})/gu, "$&\u200b")
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;");
}
