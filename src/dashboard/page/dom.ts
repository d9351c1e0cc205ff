export type Child = Node | string | null | undefined | false;

type Attributes = Record<string, string | number | boolean | undefined | (() => void)>;

/** Makes an element. Strings become text, never markup. A function under `onclick` or the like listens. */
export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice(2), value);
    else if (value !== undefined) element.setAttribute(name, String(value));
  }
  element.append(...present(children));
  return element;
}

function present(children: Child[]): (Node | string)[] {
  return children.filter((child): child is Node | string => Boolean(child));
}

/** Replaces an element's children. The keyboard's focus moves to the new child with the same `data-key`. */
export function fill(element: HTMLElement, ...children: Child[]): void {
  const focused = document.activeElement;
  const key = element.contains(focused) ? focused?.getAttribute("data-key") : undefined;
  element.replaceChildren(...present(children));
  if (key) focusKey(element, key, { preventScroll: true });
}

export function focusKey(within: Element, key: string, options?: FocusOptions): void {
  within.querySelector<HTMLElement>(`[data-key="${CSS.escape(key)}"]`)?.focus(options);
}

/** A titled panel. `note` gives its units or its scope. */
export function card(id: string, title: string, note: Child, ...children: Child[]): HTMLElement {
  const heading = h("header", {}, h("h2", {}, title), h("span", { class: "note" }, note));
  return h("section", { id, class: "card", "aria-label": title }, heading, ...children);
}

export function nothing(...children: Child[]): HTMLElement {
  return h("p", { class: "nothing" }, ...children);
}

/** A number on a bar that is filled to `share`, from 0 to 1. */
export function meter(text: string, share: number): HTMLElement {
  const element = h("span", { class: "meter" }, text);
  element.style.setProperty("--share", `${Math.min(1, Math.max(0, share)) * 100}%`);
  return element;
}

export interface TableColumn<Row> {
  label: string;
  unit?: string;
  isNumber?: boolean;
  cell(row: Row): Child;
}

export function unitOf({ unit }: { unit?: string }): Child {
  return unit && h("span", { class: "unit" }, ` ${unit}`);
}

export function alignOf({ isNumber }: { isNumber?: boolean }): { class?: string } {
  return isNumber ? { class: "number" } : {};
}

export function cellsOf<Row>(columns: readonly TableColumn<Row>[], row: Row): HTMLElement[] {
  return columns.map((column) => h("td", alignOf(column), column.cell(row)));
}

/** With `groupOf`, each run of rows with the same group gets that as its heading. */
export function plainTable<Row>(
  columns: readonly TableColumn<Row>[],
  rows: readonly Row[],
  groupOf?: (row: Row) => string,
): HTMLElement {
  const heads = columns.map((column) =>
    h("th", { scope: "col", ...alignOf(column) }, column.label, unitOf(column)),
  );
  const groups = rows.map((row) => groupOf?.(row));
  const body = rows.flatMap((row, index) => [
    groups[index] !== groups[index - 1] &&
      h("tr", {}, h("th", { scope: "rowgroup", colspan: columns.length }, groups[index])),
    h("tr", {}, ...cellsOf(columns, row)),
  ]);
  return h("table", {}, h("thead", {}, h("tr", {}, ...heads)), h("tbody", {}, ...body));
}

/** An area that scrolls, by keyboard too. */
export function scroller(...children: Child[]): HTMLElement {
  return h("div", { class: "scroller", tabindex: 0 }, ...children);
}
