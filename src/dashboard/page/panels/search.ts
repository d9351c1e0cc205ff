import { h } from "../dom.ts";
import type { Reveal, Store } from "../store.ts";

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
    const wanted = input.value.trim().toLowerCase();
    if (key !== "Enter" || !wanted) return;
    const { shown, scenery } = store.state;
    const named = shown.find(({ callsign }) => callsign?.toLowerCase() === wanted);
    const coded = scenery.airports.find(({ code, iata }) => [code, iata].includes(wanted.toUpperCase()));
    const flight = named ?? (coded ? undefined : shown[0]);
    const airport = coded ?? scenery.airports.find(({ name }) => name?.toLowerCase().includes(wanted));
    if (flight) reveal.aircraft(flight.icao24);
    else if (airport) {
      store.set({ search: "" });
      reveal.airport(airport.code);
    }
  });
  store.watch(["search"], ({ search }) => {
    if (input.value !== search) input.value = search;
  });
  return input;
}
