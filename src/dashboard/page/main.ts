import type { PageContent } from "../data.ts";
import { focusKey, h } from "./dom.ts";
import { followServer } from "./live.ts";
import { SkyMap } from "./map/sky-map.ts";
import { alertsPanel } from "./panels/alerts.ts";
import { chartPanels } from "./panels/charts.ts";
import { detailsPanel } from "./panels/details.ts";
import { emptyPanel } from "./panels/empty.ts";
import { header } from "./panels/header.ts";
import { headline } from "./panels/headline.ts";
import { mapPanel } from "./panels/map.ts";
import { roadsPanel } from "./panels/roads.ts";
import { routesPanel } from "./panels/routes.ts";
import { tablePanel } from "./panels/table.ts";
import { weatherPanel } from "./panels/weather.ts";
import { Store, skyOf } from "./store.ts";

const { data, version }: PageContent = JSON.parse(document.getElementById("content")?.textContent ?? "");
const store = new Store(skyOf(data), version === undefined ? "file" : "live");
const map = new SkyMap(store);
const details = detailsPanel(store, closeDetails);
/** The `data-key` of the control that opened the details, to which the keyboard returns. */
let opener: string | undefined;

/** Selects an aircraft that was picked from a list, and brings it into sight. */
function reveal(icao24: string): void {
  opener = document.activeElement?.getAttribute("data-key") ?? undefined;
  store.set({ selected: icao24 });
  const flight = store.state.sky.byAddress.get(icao24);
  if (flight) map.goTo(flight);
  details.focus({ preventScroll: true });
  details.scrollIntoView({ block: "nearest" });
}

function closeDetails(): void {
  const hadFocus = details.contains(document.activeElement);
  store.set({ selected: null });
  if (hadFocus) focusKey(document.body, opener ?? "map");
  opener = undefined;
}

const flights = h(
  "div",
  { class: "stack" },
  h(
    "div",
    { class: "wall" },
    headline(store),
    h(
      "div",
      { class: "stage" },
      mapPanel(store, map, reveal),
      h("aside", {}, details, alertsPanel(store, reveal)),
    ),
    h("div", { class: "charts" }, ...chartPanels(store), weatherPanel(store)),
  ),
  tablePanel(store, reveal),
);
store.watch(["sky"], ({ sky }) => {
  flights.hidden = sky.aircraft.length === 0;
});

document.body.append(
  header(store),
  h("main", { class: "stack" }, emptyPanel(store), flights, routesPanel(store), roadsPanel(store)),
  h("footer", {}, "Times are UTC. Not for navigation. Outlines: Natural Earth."),
);

document.addEventListener("keydown", (event) => {
  if (event.target instanceof HTMLInputElement && event.target.type === "search") return;
  if (event.key === "Escape") closeDetails();
  if (event.key === "/") {
    event.preventDefault();
    focusKey(document.body, "search");
  }
});

if (version !== undefined) void followServer(store, version);
