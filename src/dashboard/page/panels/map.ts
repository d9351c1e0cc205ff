import { COLOURINGS, groupBy, swatch } from "../colouring.ts";
import { fill, h } from "../dom.ts";
import { decimal } from "../format.ts";
import type { SkyMap } from "../map/sky-map.ts";
import { type Reveal, type Store, toggled } from "../store.ts";
import { overlaysPanel } from "./overlays.ts";
import { airportOffer, searchBox } from "./search.ts";

/** The map with its controls and its legend. */
export function mapPanel(store: Store, map: SkyMap, reveal: Reveal, timeline: HTMLElement): HTMLElement {
  const search = searchBox(store, "Search the map", reveal);
  search.dataset.key = "search";
  const zoom = h(
    "div",
    { class: "zoom" },
    h("button", { "aria-label": "Zoom in", onclick: () => map.zoomBy(2) }, "+"),
    h("button", { "aria-label": "Zoom out", onclick: () => map.zoomBy(0.5) }, "−"),
    h("button", { title: "Fit the map to the aircraft", onclick: () => map.fit() }, "Fit"),
  );
  // Over the map, so that nothing moves when they appear.
  const found = h("div", { class: "found" }, filterNote(store), airportOffer(store, reveal));
  return h(
    "section",
    { class: "card map-card", "aria-label": "Map" },
    h("div", { class: "toolbar" }, colourings(store), search),
    h("div", { class: "map-frame" }, map.element, found, zoom, symbols()),
    legend(store),
    overlaysPanel(store),
    timeline,
  );
}

function colourings(store: Store): HTMLElement {
  const element = h("div", { class: "choices", role: "group", "aria-label": "Colour by" });
  store.watch(["colouring"], (state) => {
    const buttons = COLOURINGS.map((colouring) => {
      const onclick = (): void => store.set({ chosenColouring: colouring, hidden: new Set() });
      const isChosen = colouring === state.colouring;
      return h("button", { "aria-pressed": isChosen, "data-key": colouring.label, onclick }, colouring.label);
    });
    fill(element, h("span", { class: "note" }, "Colour by"), ...buttons);
  });
  return element;
}

/** A filter that was left on must not pass for a quiet sky. */
function filterNote(store: Store): HTMLElement {
  const element = h("button", {
    class: "pill caution",
    onclick: () => store.set({ search: "", hidden: new Set() }),
  });
  store.watch(["shown"], ({ shown, sky }) => {
    element.hidden = shown.length === sky.aircraft.length;
    element.textContent = `${decimal(shown.length)} of ${decimal(sky.aircraft.length)} · Show all`;
  });
  return element;
}

function symbols(): HTMLElement {
  const symbol = (name: string, label: string): HTMLElement =>
    h("span", {}, h("span", { class: `symbol ${name}` }), label);
  return h(
    "div",
    { class: "symbols note" },
    symbol("airport", "Airport"),
    symbol("sigmet", "SIGMET"),
    symbol("station", "Weather point"),
    symbol("ring", "Emergency"),
  );
}

function legend(store: Store): HTMLElement {
  const element = h("div", { id: "legend", role: "group", "aria-label": "Legend" });
  store.watch(["sky", "colouring", "hidden"], ({ sky, colouring, hidden }) => {
    const buttons = [...groupBy(colouring, sky.aircraft)].map(([category, { length }]) =>
      h(
        "button",
        {
          "aria-pressed": !hidden.has(category),
          "data-key": category.label,
          title: "Hide or show these aircraft",
          onclick: () => store.set({ hidden: toggled(hidden, category) }),
        },
        swatch(category),
        `${category.label} `,
        h("span", { class: "muted" }, decimal(length)),
      ),
    );
    fill(element, ...buttons);
  });
  return element;
}
