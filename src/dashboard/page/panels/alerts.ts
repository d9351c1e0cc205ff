import type { Alert } from "../../data.ts";
import { card, fill, h, nothing } from "../dom.ts";
import { clock, decimal, hazardText, nameOf, words } from "../format.ts";
import type { Sky, Store } from "../store.ts";

const MOST_LISTED = 200;
const KINDS = new Map([
  ["emergency_squawk", "Emergency"],
  ["sigmet", "SIGMET"],
  ["high_risk", "High risk"],
]);

/** What an ongoing alert's aircraft shows now; else what was seen when the alert began. */
function describe({ icao24, kind, detail, isOngoing }: Alert, sky: Sky): string | null {
  const flight = isOngoing ? sky.byAddress.get(icao24) : undefined;
  if (kind === "sigmet" && flight?.hazard) return hazardText(flight.hazard);
  if (kind === "high_risk" && flight?.riskFactors)
    return `Score ${flight.riskScore}: ${flight.riskFactors.replaceAll("_", " ").replaceAll(",", ", ")}`;
  return detail;
}

export function alertsPanel(store: Store, reveal: (icao24: string) => void): HTMLElement {
  const note = h("span");
  const list = h("div", { class: "scroller" });

  function item(alert: Alert): HTMLElement {
    const { icao24, kind, isOngoing, time, detail } = alert;
    return h(
      "button",
      {
        class: "alert",
        "data-kind": isOngoing ? kind : "ended",
        "data-key": `${kind} ${icao24}`,
        "aria-current": icao24 === store.state.selected,
        disabled: store.state.sky.byAddress.has(icao24) ? undefined : "",
        onclick: () => reveal(icao24),
      },
      h("strong", {}, nameOf(alert)),
      h("span", { class: "kind" }, KINDS.get(kind) ?? words(kind)),
      h("span", { class: "note" }, isOngoing ? `since ${clock(time)}` : `${clock(time)}, ended`),
      h("span", { class: "detail", title: detail ?? undefined }, describe(alert, store.state.sky)),
    );
  }

  store.watch(["sky", "selected"], ({ sky: { alerts } }) => {
    const ongoing = alerts.filter(({ isOngoing }) => isOngoing).length;
    note.textContent = `${decimal(ongoing)} ongoing, ${decimal(alerts.length - ongoing)} just ended`;
    fill(
      list,
      ...alerts.slice(0, MOST_LISTED).map(item),
      alerts.length === 0 && nothing("No current alerts."),
      alerts.length > MOST_LISTED &&
        nothing(`${decimal(alerts.length - MOST_LISTED)} more are in usage.alerts.`),
    );
  });
  return card("alerts", "Alerts", note, list);
}
