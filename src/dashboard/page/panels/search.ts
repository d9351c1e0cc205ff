import { h } from "../dom.ts";
import type { Store } from "../store.ts";

/** A box for the page's one search. Enter opens the best match. */
export function searchBox(store: Store, label: string, reveal: (icao24: string) => void): HTMLInputElement {
  const input = h("input", {
    type: "search",
    placeholder: "Callsign, address, country, squawk",
    "aria-label": label,
    autocomplete: "off",
    spellcheck: false,
  });
  input.addEventListener("input", () => store.set({ search: input.value }));
  input.addEventListener("keydown", ({ key }) => {
    const wanted = input.value.trim().toLowerCase();
    if (key !== "Enter" || !wanted) return;
    const { shown } = store.state;
    const best = shown.find(({ callsign }) => callsign?.toLowerCase() === wanted) ?? shown[0];
    if (best) reveal(best.icao24);
  });
  store.watch(["search"], ({ search }) => {
    if (input.value !== search) input.value = search;
  });
  return input;
}
