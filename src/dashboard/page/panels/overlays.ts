import type { OverlayName } from "../../data.ts";
import { swatch } from "../colouring.ts";
import { fill, h } from "../dom.ts";
import { clockAt, measure } from "../format.ts";
import { OVERLAY_NAMES, OVERLAYS } from "../map/overlays.ts";
import { overlayIn, type State, type Store, toggled } from "../store.ts";

/** A switch for each optional layer that the lake has, and the keys of those that are on. */
export function overlaysPanel(store: Store): HTMLElement {
  const switches = h("div", { class: "choices", role: "group", "aria-label": "Layers" });
  const keys = h("div", { class: "note" });
  const element = h("div", { id: "layers" }, switches, keys);
  const offeredIn = ({ scenery }: State): OverlayName[] =>
    OVERLAY_NAMES.filter((name) => scenery.overlays.includes(name));

  store.watch(["scenery", "layers"], (state) => {
    const buttons = offeredIn(state).map((name) => {
      const onclick = (): void => store.set({ layers: toggled(store.state.layers, name) });
      const attributes = { "aria-pressed": state.layers.has(name), "data-key": name, onclick };
      return h("button", attributes, OVERLAYS[name].label);
    });
    element.hidden = buttons.length === 0;
    fill(switches, h("span", { class: "note" }, "Layers"), ...buttons);
  });
  store.watch(["scenery", "layers", "overlays", "sky"], (state) => {
    const on = offeredIn(state).filter((name) => state.layers.has(name));
    fill(keys, ...on.map((name) => keyOf(name, state)));
  });
  return element;
}

function keyOf(name: OverlayName, state: State): HTMLElement {
  const { label, noun, period, key } = OVERLAYS[name];
  const overlay = overlayIn(state, name);
  const count = overlay?.rows.length ?? 0;
  const extent = overlay
    ? `${measure(count, count === 1 ? noun : `${noun}s`)} of ${period}, up to ${clockAt(overlay.time, state.sky.newest)}`
    : "reading…";
  return h(
    "p",
    { "data-layer": name },
    h("span", {}, `${label}: ${extent}`),
    ...key.map(([colour, meaning]) => h("span", {}, swatch({ colour }), meaning)),
  );
}
