import { BY_PHASE, RISKS, swatch } from "../colouring.ts";
import { alignOf, card, cellsOf, fill, h, type TableColumn, unitOf } from "../dom.ts";
import { decimal, hazardText, nameOf, UNKNOWN } from "../format.ts";
import type { Flight } from "../sky.ts";
import type { Reveal, Store } from "../store.ts";
import { searchBox } from "./search.ts";

const PAGE_ROWS = 15;

interface Column extends TableColumn<Flight> {
  /** What it sorts by. Null comes last in either direction. */
  value(flight: Flight): string | number | null;
}

function textual(label: string, value: (flight: Flight) => string | null): Column {
  return { label, value, cell: (flight) => value(flight) ?? UNKNOWN };
}

function numeric(label: string, unit: string, value: (flight: Flight) => number | null, digits = 0): Column {
  return { label, unit, isNumber: true, value, cell: (flight) => decimal(value(flight), digits) };
}

const SCORE = numeric("Score", "of 100", ({ riskScore }) => riskScore);
const ANOMALY = numeric("Anomaly", "σ", ({ anomalyScore }) => anomalyScore, 2);

const COLUMNS: Column[] = [
  {
    label: "Callsign",
    value: ({ callsign }) => callsign,
    // A button lets the keyboard reach the row, which handles the click.
    cell: (flight) =>
      h("button", { "data-key": flight.icao24, "aria-label": nameOf(flight) }, flight.callsign ?? UNKNOWN),
  },
  textual("Address", ({ icao24 }) => icao24),
  textual("Country", ({ country }) => country),
  textual("Airline", ({ airline }) => airline),
  textual("Phase", (flight) => flight.phase && BY_PHASE.of(flight).label),
  numeric("Altitude", "ft", ({ feet }) => feet),
  numeric("Speed", "kt", ({ knots }) => knots),
  numeric("Climb", "ft/min", ({ feetPerMinute }) => feetPerMinute),
  {
    ...ANOMALY,
    cell: (flight) => h("span", { class: flight.isAnomaly ? "caution" : undefined }, ANOMALY.cell(flight)),
  },
  SCORE,
  {
    label: "Risk",
    value: ({ riskScore }) => (riskScore === null ? null : -riskScore),
    cell: ({ riskCategory }) => h("span", {}, swatch(RISKS[riskCategory]), RISKS[riskCategory].label),
  },
  textual("Squawk", ({ squawk }) => squawk),
  textual("SIGMET", ({ hazard }) => hazard && hazardText(hazard)),
];

function sorted(flights: readonly Flight[], { value }: Column, direction: number): Flight[] {
  return flights
    .map((flight) => ({ flight, key: value(flight) }))
    .sort(({ key: a }, { key: b }) => {
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      return a === b ? 0 : a < b ? -direction : direction;
    })
    .map(({ flight }) => flight);
}

export function tablePanel(store: Store, reveal: Reveal): HTMLElement {
  let sort = { column: SCORE, direction: -1 };
  let page = 0;
  let rows: Flight[] = [];
  const table = h("table");
  const frame = h("div", { class: "scroller" }, table);
  const range = h("span", { class: "note", id: "range" });
  const onlyInView = h("input", { type: "checkbox", onchange: () => list(0) });
  const previous = h("button", { "aria-label": "Previous page", onclick: () => show(page - 1) }, "‹");
  const next = h("button", { "aria-label": "Next page", onclick: () => show(page + 1) }, "›");

  function list(wantedPage: number): void {
    const { shown, isInView } = store.state;
    rows = sorted(onlyInView.checked ? shown.filter(isInView) : shown, sort.column, sort.direction);
    show(wantedPage);
  }

  function head(column: Column): HTMLElement {
    const isSorted = column === sort.column;
    const onclick = (): void => {
      sort = { column, direction: isSorted ? -sort.direction : column.isNumber ? -1 : 1 };
      list(0);
    };
    const order = isSorted ? (sort.direction > 0 ? "ascending" : "descending") : undefined;
    const button = h("button", { "data-key": column.label, onclick }, column.label, unitOf(column));
    return h("th", { scope: "col", "aria-sort": order, ...alignOf(column) }, button);
  }

  function row(flight: Flight): HTMLElement {
    const attributes = {
      "aria-current": flight.icao24 === store.state.selected,
      onclick: () => reveal.aircraft(flight.icao24),
    };
    return h("tr", attributes, ...cellsOf(COLUMNS, flight));
  }

  function show(wantedPage: number): void {
    const lastPage = Math.max(0, Math.ceil(rows.length / PAGE_ROWS) - 1);
    page = Math.max(0, Math.min(wantedPage, lastPage));
    const first = page * PAGE_ROWS;
    const listed = rows.slice(first, first + PAGE_ROWS);
    fill(table, h("thead", {}, h("tr", {}, ...COLUMNS.map(head))), h("tbody", {}, ...listed.map(row)));
    range.textContent =
      rows.length > 0
        ? `${decimal(first + 1)}–${decimal(first + listed.length)} of ${decimal(rows.length)}`
        : "No aircraft match";
    previous.ariaDisabled = String(page === 0);
    next.ariaDisabled = String(page === lastPage);
  }

  function showSelected(): void {
    const index = rows.findIndex(({ icao24 }) => icao24 === store.state.selected);
    show(index < 0 ? page : Math.floor(index / PAGE_ROWS));
  }

  store.watch(["search", "hidden"], ({ search }) => {
    page = 0;
    // A page that got shorter would scroll the box away from under the typist.
    frame.style.minHeight = search ? `${frame.offsetHeight}px` : "";
  });
  store.watch(["shown"], () => list(page));
  store.watch(["selected"], showSelected);
  store.watch(["isInView"], () => {
    if (!onlyInView.checked) return;
    list(0);
    showSelected();
  });

  const toolbar = h(
    "div",
    { class: "toolbar" },
    searchBox(store, "Search the table", reveal),
    h("label", {}, onlyInView, "Only in the map's view"),
    h("div", { class: "pager" }, range, previous, next),
  );
  return card("aircraft", "Aircraft", "pick one to see it on the map", toolbar, frame);
}
