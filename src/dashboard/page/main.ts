import type { PageContent } from "../data.ts";
import { keepAddress } from "./address.ts";
import { focusKey, h } from "./dom.ts";
import { followServer } from "./live.ts";
import { loadAtlas } from "./map/atlas.ts";
import { AIRPORT_ZOOM, SkyMap } from "./map/sky-map.ts";
import { loadOverlays } from "./overlays.ts";
import { airportPanel } from "./panels/airport.ts";
import { airportsPanel } from "./panels/airports.ts";
import { alertsPanel } from "./panels/alerts.ts";
import { chartPanels } from "./panels/charts.ts";
import { credits } from "./panels/credits.ts";
import { detailsPanel } from "./panels/details.ts";
import { emptyPanel } from "./panels/empty.ts";
import { header } from "./panels/header.ts";
import { headline } from "./panels/headline.ts";
import { mapPanel } from "./panels/map.ts";
import { junctionsPanel, roadsPanel } from "./panels/roads.ts";
import { routesPanel } from "./panels/routes.ts";
import { tablePanel } from "./panels/table.ts";
import { timelinePanel } from "./panels/timeline.ts";
import { weatherPanel } from "./panels/weather.ts";
import { Player } from "./player.ts";
import { watchPresses } from "./presses.ts";
import { fromGzip, sceneryOf, skyOf } from "./sky.ts";
import { type Reveal, Store } from "./store.ts";

/** The map, and all that is about aircraft. */
function flightsPart(store: Store, map: SkyMap, player: Player): HTMLElement {
  /** The `data-key` of the control that opened a card, to which the keyboard returns. */
  let opener: string | undefined;

  function open(card: HTMLElement, selected: string | null, airport: string | null): void {
    opener = document.activeElement?.getAttribute("data-key") ?? undefined;
    store.set({ selected, airport });
    card.focus({ preventScroll: true });
    card.scrollIntoView({ block: "nearest" });
  }

  function close(): void {
    const hadFocus = [details, airport].some((card) => card.contains(document.activeElement));
    store.set({ selected: null, airport: null });
    if (hadFocus) focusKey(document.body, opener ?? "map");
    opener = undefined;
  }

  const reveal: Reveal = {
    aircraft(icao24) {
      open(details, icao24, null);
      const flight = store.state.sky.byAddress.get(icao24);
      if (flight) map.goTo(flight);
    },
    airport(code) {
      open(airport, null, code);
      const field = store.state.scenery.byCode.get(code);
      if (field) map.goTo(field, AIRPORT_ZOOM);
    },
  };
  const details = detailsPanel(store, reveal, close);
  const airport = airportPanel(store, player, reveal, close);
  const [weather, airports] = [weatherPanel(store), airportsPanel(store, reveal)];
  const charts = h("div", { class: "charts" }, ...chartPanels(store), weather);
  const aside = h("aside", {}, details, airport, alertsPanel(store, reveal));
  const stage = h(
    "div",
    { class: "stage" },
    mapPanel(store, map, reveal, timelinePanel(store, player, reveal)),
    aside,
  );
  const element = h(
    "div",
    { class: "stack" },
    h("div", { class: "wall" }, headline(store), stage, charts),
    tablePanel(store, reveal),
  );
  store.watch(["sky", "time", "selected", "airport"], (state) => {
    const { sky, time } = state;
    element.hidden = sky.aircraft.length === 0 && time === null;
    // Without weather to list, the airports take its place. Else they make way for an open card.
    weather.hidden = sky.weather.length === 0;
    const place = weather.hidden ? charts : aside;
    airports.hidden = place === aside && (state.selected ?? state.airport) !== null;
    if (airports.parentElement !== place) place.append(airports);
  });
  // On a phone an open card lies over the foot of the screen, and the map takes the rest.
  store.watch(["selected", "airport"], () => {
    if ([details, airport].some((card) => !card.hidden && getComputedStyle(card).position === "fixed"))
      map.element.scrollIntoView();
  });

  document.addEventListener("keydown", (event) => {
    if (
      event.target instanceof HTMLInputElement &&
      event.target.type !== "checkbox" &&
      event.target.type !== "range"
    )
      return;
    if (event.key === "Escape") close();
    if (event.key === "/") {
      event.preventDefault();
      focusKey(document.body, "search");
    }
  });
  return element;
}

async function start(content: PageContent): Promise<void> {
  const { data, version, at, replay } = content;
  const [atlas, background] = await Promise.all([loadAtlas(), fromGzip(data.background)]);
  const store = new Store({
    sky: skyOf(data),
    scenery: sceneryOf(background),
    connection: version === undefined ? "file" : "live",
    timeline: replay?.timeline ?? null,
    time: at ?? null,
  });
  const [map, player] = [new SkyMap(store, atlas), new Player(store, content)];
  const flights = flightsPart(store, map, player);
  document.body.append(
    header(store),
    h(
      "main",
      { class: "stack" },
      emptyPanel(store),
      flights,
      routesPanel(store),
      roadsPanel(store),
      junctionsPanel(store),
    ),
    credits(),
  );
  watchPresses();
  loadOverlays(store, content);
  await keepAddress(store, map, player);
  if (version !== undefined) await followServer(store, version, (newer) => player.refresh(newer));
}

void start(JSON.parse(document.getElementById("content")?.textContent ?? ""));
