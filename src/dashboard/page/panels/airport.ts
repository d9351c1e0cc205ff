import type { AirportDay, AirportHour, FlightEvent } from "../../data.ts";
import { type Child, fill, h, nothing, plainTable, type TableColumn } from "../dom.ts";
import {
  clock,
  clockAt,
  day,
  decimal,
  eventText,
  iso,
  measure,
  nameOf,
  sourceName,
  UNKNOWN,
  weatherText,
} from "../format.ts";
import type { Player } from "../player.ts";
import type { PlacedAirport, Sky } from "../sky.ts";
import type { Reveal, State, Store } from "../store.ts";
import { aside, line, link, movementColumns, part, sideCard } from "./parts.ts";

const MOST_EVENTS = 50;

/** The selected airport: its weather, its last day by hour and by runway, its events, and the way to its report. */
export function airportPanel(store: Store, player: Player, reveal: Reveal, close: () => void): HTMLElement {
  const { element, title, note, body } = sideCard("airport", "Selected airport", close);

  async function goTo(event: FlightEvent): Promise<void> {
    await player.showEvent(event);
    reveal.aircraft(event.icao24);
  }

  function events(code: string, sky: Sky): HTMLElement {
    const past = sky.events.get(code) ?? [];
    const item = (event: FlightEvent): HTMLElement =>
      line(
        h(
          "span",
          {},
          link(nameOf(event), () => goTo(event)),
          ` ${eventText(event)}`,
        ),
        clockAt(event.time, sky.newest),
      );
    return part(
      "Events",
      past.length > 0 && decimal(past.length),
      ...past.slice(0, MOST_EVENTS).map(item),
      past.length === 0 && aside("No go-around or hold was seen."),
    );
  }

  store.watch(["sky", "scenery", "airport"], (state) => {
    element.hidden = state.airport === null;
    if (state.airport === null) return;
    const airport = state.scenery.byCode.get(state.airport);
    title.textContent = state.airport;
    note.textContent = [airport?.iata, airport?.name].filter(Boolean).join(" · ");
    if (!airport) return fill(body, nothing("This airport is not on the page."));
    const { sky } = state;
    const lastDay = sky.days.get(airport.code);
    fill(
      body,
      weather(airport.code, state),
      movements(sky.hours.get(airport.code) ?? [], sky),
      runways(airport, lastDay),
      events(airport.code, sky),
      lastDay && report(lastDay),
    );
  });
  return element;
}

/** Its own report, if it has one; or else the nearest weather, named as such. */
function weather(code: string, { sky, scenery }: State): HTMLElement {
  const now = sky.newest ?? 0;
  const own = scenery.reports.get(code)?.find(({ time, until }) => time <= now && now < until);
  if (own)
    return part(
      "Weather",
      category(own.flightCategory),
      h("p", {}, weatherText(own, "kt")),
      aside(`${sourceName(own.station)} at ${clockAt(own.time, now)}`),
      h("code", { class: "note" }, own.text),
    );
  for (const point of sky.weather) {
    const near = point.nearestTo.find((each) => each.code === code);
    if (!near) continue;
    const source = sourceName(point.isStation ? point.airportCode : null);
    return part(
      "Weather nearby",
      null,
      h("p", {}, weatherText(point, "km/h")),
      aside(`${source} at ${clockAt(point.time, now)}, ${measure(near.km, "km")} away`),
    );
  }
  return part("Weather", null, aside("The lake has none near this place and time."));
}

function category(name: string | null): Child {
  return (
    name && h("strong", { class: name === "VFR" ? undefined : name === "MVFR" ? "caution" : "danger" }, name)
  );
}

function movements(hours: readonly AirportHour[], { newest }: Sky): HTMLElement {
  if (hours.length === 0) return part("Movements", null, aside("No take-off or landing was seen."));
  const number = (
    label: string,
    cell: (hour: AirportHour) => Child,
    unit?: string,
  ): TableColumn<AirportHour> => ({
    label,
    unit,
    cell,
    isNumber: true,
  });
  const columns = [
    { label: "Hour", cell: ({ hour }: AirportHour) => clock(hour) },
    number("Seen", ({ observedMinutes }) => decimal(observedMinutes), "min"),
    ...movementColumns(hours),
    number("Missed", ({ goArounds }) => decimal(goArounds)),
    number("Held", ({ holdingMinutes }) => decimal(holdingMinutes), "min"),
  ];
  if (hours.some(({ flightCategory }) => flightCategory !== null))
    columns.push(
      number("Sky", ({ flightCategory }) => category(flightCategory) ?? UNKNOWN),
      number("Cross", ({ crosswind }) => decimal(crosswind), "wind, kt"),
    );
  return part(
    "Movements",
    newest !== null && h("span", { class: "note" }, `up to ${clock(newest)} UTC`),
    h(
      "div",
      { class: "hours" },
      plainTable(columns, hours, ({ hour }) => day(hour)),
    ),
  );
}

function runways(airport: PlacedAirport, lastDay: AirportDay | undefined): Child {
  const used = lastDay?.runways ?? [];
  const idle = airport.runways.filter(({ name }) => !used.some((each) => each.name === name));
  if (used.length + idle.length === 0) return null;
  const metres = (name: string | null): number | null =>
    airport.runways.find((each) => each.name === name)?.metres ?? null;
  const columns: TableColumn<(typeof used)[number]>[] = [
    { label: "Runway", cell: ({ name }) => name ?? "Unknown" },
    { label: "Length", unit: "m", isNumber: true, cell: ({ name }) => decimal(metres(name)) },
    ...movementColumns(used),
  ];
  return part(
    "Runways",
    null,
    used.length > 0 && h("div", { class: "runways" }, plainTable(columns, used)),
    idle.length > 0 && aside(`Not seen in use: ${idle.map(({ name }) => name).join(", ")}`),
  );
}

function report({ airport, from, to }: AirportDay): HTMLElement {
  // An ingested list can give an airport any code, and this is pasted into a shell.
  const word = (text: string): string =>
    /^\w[\w.-]*$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
  const command = `skysafe airport ${word(airport)} --from ${iso(from)} --to ${iso(to)} --output ${word(`${airport}.html`)}`;
  return part(
    "Report",
    h("span", { class: "note" }, "run this on the same lake"),
    h("code", { class: "command" }, command),
  );
}
