import { card, fill, h, meter, plainTable, scroller, type TableColumn } from "../dom.ts";
import { bearing, clock, conditions, decimal, position } from "../format.ts";
import type { Station } from "../sky.ts";
import type { Store } from "../store.ts";

const MOST_LISTED = 50;

const COLUMNS: TableColumn<Station>[] = [
  {
    label: "Point",
    cell: (point) =>
      h(
        "span",
        { title: `${point.airportName ?? position(point, 2)} at ${clock(point.time)}` },
        point.airportCode ?? position(point),
        point.isStation && h("span", { class: "muted" }, " METAR"),
      ),
  },
  {
    label: "Sky",
    cell: ({ code, isStorm }) => h("span", { class: isStorm ? "danger" : undefined }, conditions(code)),
  },
  {
    label: "Wind",
    unit: "km/h",
    isNumber: true,
    cell: ({ wind, windDirection }) =>
      `${wind && windDirection !== null ? `${bearing(windDirection)} ` : ""}${decimal(wind)}`,
  },
  {
    label: "Gusts",
    unit: "km/h",
    isNumber: true,
    cell: ({ gusts }) => meter(decimal(gusts), (gusts ?? 0) / 120),
  },
  {
    label: "Precip.",
    unit: "mm/15 min",
    isNumber: true,
    cell: ({ precipitation }) => decimal(precipitation, 1),
  },
  { label: "Vis.", unit: "km", isNumber: true, cell: ({ visibilityKm }) => decimal(visibilityKm, 1) },
  { label: "Cloud", unit: "%", isNumber: true, cell: ({ cloudCover }) => decimal(cloudCover) },
  { label: "Temp.", unit: "°C", isNumber: true, cell: ({ temperature }) => decimal(temperature) },
];

export function weatherPanel(store: Store): HTMLElement {
  const note = h("span");
  const body = scroller();
  store.watch(["sky", "isInView"], ({ sky: { weather }, isInView }) => {
    // A grid has too many points to list, so the map picks among them.
    const isGrid = weather.length > MOST_LISTED;
    const listed = isGrid ? weather.filter(isInView).slice(0, MOST_LISTED) : weather;
    note.textContent = isGrid
      ? `${listed.length} of ${decimal(weather.length)}: the roughest in view`
      : "roughest first";
    fill(body, plainTable(COLUMNS, listed));
  });
  return card("weather", "Weather by point", note, body);
}
