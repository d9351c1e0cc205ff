import { h } from "../dom.ts";
import { bestMatch, findAirport } from "../search.ts";
import type { Reveal, Store } from "../store.ts";

function openAirport(store: Store, reveal: Reveal, code: string): void {
  store.set({ search: "" });
  reveal.airport(code);
}

/** A box for the page's one search. Enter opens the best match among aircraft and airports. */
export function searchBox(store: Store, label: string, reveal: Reveal): HTMLInputElement {
  const input = h("input", {
    type: "search",
    placeholder: "Callsign, airline, type, airport",
    "aria-label": label,
    autocomplete: "off",
    spellcheck: false,
  });
  input.addEventListener("input", () => store.set({ search: input.value }));
  input.addEventListener("keydown", ({ key }) => {
    const { search, sky, scenery } = store.state;
    const match = key === "Enter" && search.trim() !== "" && bestMatch(search, sky, scenery);
    if (!match) return;
    if ("icao24" in match) reveal.aircraft(match.icao24);
    else openAirport(store, reveal, match.code);
  });
  store.watch(["search"], ({ search }) => {
    if (input.value !== search) input.value = search;
  });
  return input;
}

/** Offers the airport that the search could mean, which Enter passes over where more aircraft match. */
export function airportOffer(store: Store, reveal: Reveal): HTMLElement {
  const element = h("button", { id: "airport-offer", class: "pill link" });
  store.watch(["search", "scenery"], ({ search, sky, scenery }) => {
    const airport = findAirport(search, sky, scenery);
    element.hidden = !airport;
    if (!airport) return;
    element.textContent = `${airport.code} ${airport.name ?? ""}`;
    element.onclick = () => openAirport(store, reveal, airport.code);
  });
  return element;
}
