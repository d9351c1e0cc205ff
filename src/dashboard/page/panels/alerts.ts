import type { Alert } from "../../data.ts";
import { type Cause, causesOf } from "../causes.ts";
import { card, fill, h, nothing } from "../dom.ts";
import { clock, decimal, hazardText, nameOf } from "../format.ts";
import type { Sky } from "../sky.ts";
import type { Reveal, Store } from "../store.ts";

const MOST_LISTED = 200;

/** What an ongoing alert's aircraft shows now; else what was seen when the alert began. */
function describe({ icao24, kind, detail, isOngoing }: Alert, sky: Sky): string | null {
  const flight = isOngoing ? sky.byAddress.get(icao24) : undefined;
  if (kind === "sigmet" && flight?.hazard) return hazardText(flight.hazard);
  if (kind === "high_risk" && flight?.riskFactors)
    return `Score ${flight.riskScore}: ${flight.riskFactors.replaceAll("_", " ").replaceAll(",", ", ")}`;
  return detail;
}

function rest(list: readonly unknown[]): HTMLElement | false {
  return (
    list.length > MOST_LISTED && nothing(`${decimal(list.length - MOST_LISTED)} more are in usage.alerts.`)
  );
}

/** One line for each cause, which opens to show its aircraft. An emergency is its aircraft's own line. */
export function alertsPanel(store: Store, reveal: Reveal): HTMLElement {
  const note = h("span");
  const list = h("div", { class: "scroller" });
  const opened = new Set<string>();

  function aircraft(alert: Alert): HTMLElement {
    const { icao24, kind, isOngoing, time, detail } = alert;
    const isEmergency = kind === "emergency_squawk";
    return h(
      "button",
      {
        class: isEmergency ? "alert" : "alert member",
        "data-kind": isOngoing ? kind : "ended",
        "data-key": `${kind} ${icao24}`,
        "aria-current": icao24 === store.state.selected,
        disabled: store.state.sky.byAddress.has(icao24) ? undefined : "",
        onclick: () => reveal.aircraft(icao24),
      },
      h("strong", {}, nameOf(alert)),
      isEmergency && h("span", { class: "kind" }, "Emergency"),
      !isEmergency &&
        h("span", { class: "note", title: detail ?? undefined }, describe(alert, store.state.sky)),
      h("span", { class: "note" }, isOngoing ? `since ${clock(time)}` : `${clock(time)}, ended`),
      isEmergency && h("span", { class: "detail" }, detail),
    );
  }

  function cause({ id, kind, title, priority, alerts }: Cause): (HTMLElement | false)[] {
    if (kind === "emergency_squawk") return alerts.map(aircraft);
    const ongoing = alerts.filter(({ isOngoing }) => isOngoing).length;
    const count = ongoing > 0 ? `${decimal(ongoing)} aircraft` : `${decimal(alerts.length)} ended`;
    const onclick = (): void => {
      if (!opened.delete(id)) opened.add(id);
      render();
    };
    const head = h(
      "button",
      {
        class: "alert cause",
        "data-kind": priority === null ? "ended" : kind,
        "data-priority": priority ?? undefined,
        "data-key": id,
        "aria-expanded": opened.has(id),
        title: id,
        onclick,
      },
      h("strong", {}, title),
      h("span", { class: "note" }, priority === "low" ? "low priority" : kind === "sigmet" && id),
      h("span", { class: "note" }, count),
    );
    return opened.has(id) ? [head, ...alerts.slice(0, MOST_LISTED).map(aircraft), rest(alerts)] : [head];
  }

  function render(): void {
    const { sky } = store.state;
    const causes = causesOf(sky);
    const ongoing = sky.alerts.filter(({ isOngoing }) => isOngoing).length;
    note.textContent = `${decimal(ongoing)} ongoing, ${decimal(sky.alerts.length - ongoing)} just ended`;
    fill(
      list,
      ...causes.slice(0, MOST_LISTED).flatMap(cause),
      causes.length === 0 && nothing("No current alerts."),
      rest(causes),
    );
  }
  store.watch(["sky", "selected"], render);
  return card("alerts", "Alerts", note, list);
}
