import type { Indicator } from "../../data.ts";
import { type Child, card, fill, h, meter, plainTable, scroller, type TableColumn } from "../dom.ts";
import { dateAndTime, decimal, measure, UNKNOWN } from "../format.ts";
import type { Store } from "../store.ts";

type Row = Indicator["rows"][number];

const MOST_TIES_SHOWN = 3;
const CONTINENTS = new Map([
  ["AF", "Africa"],
  ["AN", "Antarctica"],
  ["AS", "Asia"],
  ["EU", "Europe"],
  ["NA", "North America"],
  ["OC", "Oceania"],
  ["SA", "South America"],
]);

/** The first of the values that is known. */
const text = (...values: unknown[]): string => String(values.find((value) => value != null) ?? UNKNOWN);
const number = (value: unknown): string => decimal(Number(value));
const airline = (row: Row): string => text(row.airline_name, row.airline_icao);
const route = (row: Row): string => `${text(row.origin_iata)} → ${text(row.destination_iata)}`;
const flight = (row: Row): string => text(row.callsign, row.flight_id);

function hoursAndMinutes(value: unknown): string {
  const minutes = Math.round(Number(value));
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** Indicators with one answer, or a few that tie: the answer, and what supports it. */
const ANSWERS: Record<string, (row: Row) => [string, string]> = {
  busiest_airline: (row) => [airline(row), `${number(row.flights)} in progress`],
  top_manufacturer: (row) => [text(row.manufacturer), `${number(row.flights)} in progress`],
  longest_flight: (row) => [route(row), `${measure(Number(row.distance_km), "km")} · ${flight(row)}`],
  longest_duration: (row) => [route(row), `${hoursAndMinutes(row.duration_minutes)} · ${flight(row)}`],
  airport_imbalance: (row) => [
    text(row.airport_iata, row.airport_icao),
    `${number(row.outbound)} outbound, ${number(row.inbound)} inbound`,
  ],
};

const CONTINENT: TableColumn<Row> = {
  label: "Continent",
  cell: ({ continent }) => text(CONTINENTS.get(String(continent)), continent),
};

function bars(label: string, field: string, rows: readonly Row[], unit?: string): TableColumn<Row> {
  const most = Math.max(...rows.map((row) => Number(row[field])));
  return { label, unit, isNumber: true, cell: (row) => meter(number(row[field]), Number(row[field]) / most) };
}

/** One line for each country, the busiest first. */
function byCountry(rows: readonly Row[]): Row[] {
  const countries = new Map<unknown, Row>();
  for (const { airline_country: country = null, aircraft_code, flights = null } of rows) {
    const known = countries.get(country);
    const type = `${aircraft_code}\u00a0(${number(flights)})`;
    countries.set(
      country,
      known ? { ...known, types: `${known.types}, ${type}` } : { country, flights, types: type },
    );
  }
  return [...countries.values()].sort((a, b) => Number(b.flights) - Number(a.flights));
}

const TABLES: Record<string, (rows: readonly Row[]) => HTMLElement> = {
  regional_leaders: (rows) =>
    plainTable([CONTINENT, { label: "Airline", cell: airline }, bars("Flights", "flights", rows)], rows),
  average_flight_length: (rows) =>
    plainTable(
      [CONTINENT, bars("Mean length", "distance_km", rows, "km"), bars("Flights", "flights", rows)],
      rows,
    ),
  top_models: (rows) =>
    plainTable<Row>(
      [
        { label: "Country", cell: ({ country }) => text(country) },
        {
          label: "Types",
          unit: "flights",
          cell: ({ types }) => text(types),
        },
      ],
      byCountry(rows),
    ),
};

function answersOf({ key, rows }: Indicator): Child[] {
  if (rows.length === 0) return [h("strong", {}, UNKNOWN)];
  const table = TABLES[key];
  if (table) return [scroller(table(rows))];
  const answers = rows.slice(0, MOST_TIES_SHOWN).flatMap((row) => {
    const [answer, support] = ANSWERS[key]?.(row) ?? [];
    return h("p", {}, h("strong", {}, answer), support);
  });
  return [
    ...answers,
    rows.length > MOST_TIES_SHOWN && h("p", {}, `and ${decimal(rows.length - MOST_TIES_SHOWN)} more, tied`),
  ];
}

function indicatorBlock(indicator: Indicator): HTMLElement {
  const { key, title, leftOut, lacking, remedy } = indicator;
  return h(
    "section",
    { "data-indicator": key },
    h("h3", {}, title),
    ...answersOf(indicator),
    leftOut > 0 && h("p", { class: "note" }, `${decimal(leftOut)} left out (${lacking})`),
    remedy && h("p", { class: "note" }, remedy),
  );
}

export function routesPanel(store: Store): HTMLElement {
  const [note, answers, tables] = [h("span"), h("div", { class: "answers" }), h("div", { class: "tables" })];
  const element = card("routes", "Routes", note, answers, tables);
  store.watch(["sky"], ({ sky: { routes } }) => {
    element.hidden = routes === null;
    if (!routes) return;
    note.textContent = `${decimal(routes.flights)} flights in progress at ${dateAndTime(routes.at)}`;
    fill(answers, ...routes.indicators.filter(({ key }) => key in ANSWERS).map(indicatorBlock));
    fill(tables, ...routes.indicators.filter(({ key }) => key in TABLES).map(indicatorBlock));
  });
  return element;
}
