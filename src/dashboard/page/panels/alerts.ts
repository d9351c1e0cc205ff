import type { Alert } from "../../data.ts";
import { type Cause, causesOf } from "../causes.ts";
import { card, fill, h, nothing } from "../dom.ts";
import { clockAt, decimal, hazardText, nameOf, sigmetTerms } from "../format.ts";
import { listsBy, type Sky } from "../sky.ts";
import type { Reveal, Store } from "../store.ts";

const MOST_LISTED = 200;

/** What an open alert's aircraft shows now; else what was seen when the alert began. */
function describe({ icao24, kind, detail, isOpen }: Alert, sky: Sky): string | null {
  const flight = isOpen ? sky.byAddress.get(icao24) : undefined;
  if (kind === "sigmet" && flight?.hazard) return hazardText(flight.hazard);
  if (kind === "high_risk" && flight?.riskFactors)
    return `Score ${flight.riskScore}: ${flight.riskFactors.replaceAll("_", " ").replaceAll(",", ", ")}`;
  return detail;
}

function stateOf({ icao24, time, isOpen, isSilent }: Alert, { byAddress, newest }: Sky): string {
  const [began, flight] = [clockAt(time, newest), byAddress.get(icao24)];
  if (isSilent) return flight ? `last heard ${clockAt(flight.observedAt, newest)}` : `${began}, silent`;
  return isOpen ? `since ${began}` : `${began}, ended`;
}

function tally(alerts: readonly Alert[]): string {
  const states = listsBy(alerts, ({ isOpen, isSilent }) =>
    isSilent ? "silent" : isOpen ? "ongoing" : "ended",
  );
  return (["ongoing", "silent", "ended"] as const)
    .flatMap((state) => (states.has(state) ? `${decimal(states.get(state)?.length ?? 0)} ${state}` : []))
    .join(", ");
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
    const { icao24, kind, isOpen, detail } = alert;
    const isEmergency = kind === "emergency_squawk";
    return h(
      "button",
      {
        class: isEmergency ? "alert" : "alert member",
        "data-kind": isOpen ? kind : "ended",
        "data-key": `${kind} ${icao24}`,
        "aria-current": icao24 === store.state.selected,
        disabled: store.state.sky.byAddress.has(icao24) ? undefined : "",
        onclick: () => reveal.aircraft(icao24),
      },
      h("strong", {}, nameOf(alert)),
      isEmergency && h("span", { class: "kind" }, "Emergency"),
      !isEmergency &&
        h("span", { class: "note", title: detail ?? undefined }, describe(alert, store.state.sky)),
      h("span", { class: "note" }, stateOf(alert, store.state.sky)),
      isEmergency && h("span", { class: "detail" }, detail),
    );
  }

  function cause({ id, kind, title, priority, alerts }: Cause): (HTMLElement | false)[] {
    if (kind === "emergency_squawk") return alerts.map(aircraft);
    const ongoing = alerts.filter(({ isOpen }) => isOpen).length;
    const count = ongoing > 0 ? `${decimal(ongoing)} aircraft` : tally(alerts);
    const { sigmets, newest } = store.state.sky;
    const sigmet = sigmets.find((each) => each.id === id);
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
      h(
        "span",
        { class: "note" },
        priority === "low" ? "low priority" : kind === "sigmet" && (sigmet?.name ?? id),
      ),
      h("span", { class: "note" }, count),
    );
    if (!opened.has(id)) return [head];
    const terms = sigmet !== undefined && h("p", { class: "terms note" }, sigmetTerms(sigmet, newest));
    return [head, terms, ...alerts.slice(0, MOST_LISTED).map(aircraft), rest(alerts)];
  }

  function render(): void {
    const { sky } = store.state;
    const causes = causesOf(sky);
    note.textContent = tally(sky.alerts);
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
