import type { Movements } from "../../data.ts";
import { type Child, h, meter, scroller, type TableColumn } from "../dom.ts";
import { decimal } from "../format.ts";

// What the cards of an aircraft and of an airport are made of.

interface SideCard {
  element: HTMLElement;
  title: HTMLElement;
  note: HTMLElement;
  body: HTMLElement;
}

export function sideCard(id: string, label: string, close: () => void): SideCard {
  const [title, note, body] = [h("h2"), h("span", { class: "note" }), scroller()];
  const element = h(
    "section",
    { id, class: "card side", tabindex: -1, "aria-label": label },
    h("header", {}, title, note, h("button", { "aria-label": "Close", onclick: close }, "×")),
    body,
  );
  return { element, title, note, body };
}

export function part(title: string, verdict: Child, ...children: Child[]): HTMLElement {
  return h("section", {}, line(h("h3", {}, title), verdict), ...children);
}

export function line(left: Child, right: Child): HTMLElement {
  return h("div", { class: "line" }, h("span", {}, left), h("span", {}, right));
}

export function aside(text: string): HTMLElement {
  return h("p", { class: "note" }, text);
}

/** Take-offs and landings, as bars on one scale. */
export function movementColumns(rows: readonly Movements[]): TableColumn<Movements>[] {
  const most = Math.max(1, ...rows.flatMap(({ takeoffs, landings }) => [takeoffs, landings]));
  return [
    { label: "Take-offs", isNumber: true, cell: ({ takeoffs }) => meter(decimal(takeoffs), takeoffs / most) },
    { label: "Landings", isNumber: true, cell: ({ landings }) => meter(decimal(landings), landings / most) },
  ];
}

export function link(text: string, onclick: () => void, title?: string | null): HTMLElement {
  return h("button", { class: "link", "data-key": text, title: title ?? undefined, onclick }, text);
}
