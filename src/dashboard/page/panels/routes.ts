import { h } from "../dom.ts";
import type { Store } from "../store.ts";

export function routesPanel(_store: Store): HTMLElement {
  return h("div", { hidden: true });
}
