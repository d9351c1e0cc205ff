import { h } from "../dom.ts";
import type { Store } from "../store.ts";

const STARTS = [
  [
    "The live sky",
    "skysafe init --around JFK \\\n  --source adsb.lol \\\n  --contact <your web address>\nskysafe run",
  ],
  ["Your own files", "skysafe ingest flights <files>\nskysafe run --offline"],
  ["A tour, with simulated data", "skysafe demo"],
];

export function emptyPanel(store: Store): HTMLElement {
  const next =
    store.state.connection === "file"
      ? 'Then write this page again with "skysafe dashboard".'
      : "This page fills in by itself as runs land.";
  const element = h(
    "section",
    { id: "empty", class: "card" },
    h("h2", {}, "No aircraft in this lake yet"),
    h(
      "div",
      {},
      ...STARTS.map(([title, commands]) => h("div", {}, h("h3", {}, title), h("pre", {}, commands))),
    ),
    h("p", { class: "muted" }, `${next} If you expected data, check --lake and "skysafe status".`),
  );
  store.watch(["sky", "time"], ({ sky, time }) => {
    const { aircraft, routes, roads } = sky;
    element.hidden =
      time !== null || routes !== null || aircraft.length + roads.sensors.length + roads.junctions.length > 0;
  });
  return element;
}
