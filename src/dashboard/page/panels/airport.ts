import type { AirportHour, FlightEvent } from "../../data.ts";
import { type Child, fill, h, meter, nothing, plainTable, type TableColumn } from "../dom.ts";
import { clock, conditions, decimal, eventText, kilometres, measure, nameOf, UNKNOWN } from "../format.ts";
import { kilometresBetween } from "../map/geometry.ts";
import type { Player } from "../player.ts";
import type { PlacedAirport, Station } from "../sky.ts";
import type { Reveal, State, Store } from "../store.ts";
import { aside, line, link, part, sideCard } from "./parts.ts";

const HOUR = 3_600_000;
const MOST_EVENTS = 50;
/** Weather from further away says little of an airport. */
const WEATHER_KM = 50;

/** An airport's hours of the day up to the time shown, newest first. */
export function hoursOf(code: string, { scenery, sky }: State): AirportHour[] {
  const now = sky.newest ?? 0;
  return (scenery.hours.get(code) ?? []).filter(({ hour }) => hour <= now && hour > now - 24 * HOUR);
}

/** The selected airport: its weather, its movements by hour and its events. */
export function airportPanel(store: Store, player: Player, reveal: Reveal, close: () => void): HTMLElement {
  const { element, title, note, body } = sideCard("airport", "Selected airport", close);

  async function goTo({ time, icao24 }: FlightEvent): Promise<void> {
    const { timeline } = store.state;
    if (timeline && timeline.from <= time && time < timeline.to) await player.seekFrom(time);
    else if (player.isServed) await player.browse(time);
    reveal.aircraft(icao24);
  }

  function events(code: string, { scenery, sky }: State): HTMLElement {
    const now = sky.newest ?? 0;
    const past = (scenery.events.get(code) ?? []).filter(({ time }) => time <= now && time > now - 24 * HOUR);
    const item = (event: FlightEvent): HTMLElement =>
      line(
        h(
          "span",
          {},
          link(nameOf(event), () => goTo(event)),
          ` ${eventText(event)}`,
        ),
        clock(event.time),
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
    fill(body, weather(airport, state), movements(hoursOf(airport.code, state)), events(airport.code, state));
  });
  return element;
}

function weather(airport: PlacedAirport, { sky, scenery }: State): HTMLElement {
  const away = (station: Station): number => kilometresBetween(airport, station);
  const own = sky.weather.find(({ isStation, airportCode }) => isStation && airportCode === airport.code);
  const report = scenery.reports.get(airport.code)?.find(({ time }) => time === own?.time);
  const station =
    own ?? sky.weather.filter((each) => away(each) <= WEATHER_KM).sort((a, b) => away(a) - away(b))[0];
  if (!station) return part("Weather", null, aside("The lake has none near this place and time."));
  const measures = [
    `gusts ${measure(station.gusts, "km/h")}`,
    `visibility ${measure(kilometres(station.visibility), "km", 1)}`,
    measure(station.temperature, "°C"),
  ];
  return part(
    "Weather",
    category(report?.flightCategory),
    h("p", {}, [conditions(station.code), ...measures].filter((text) => !text.endsWith(UNKNOWN)).join(", ")),
    report?.text
      ? h("code", { class: "note" }, report.text)
      : aside(`At ${clock(station.time)}, ${measure(away(station), "km")} away`),
  );
}

function category(name: string | null | undefined): Child {
  return (
    name && h("strong", { class: name === "VFR" ? undefined : name === "MVFR" ? "caution" : "danger" }, name)
  );
}

function movements(hours: readonly AirportHour[]): HTMLElement {
  if (hours.length === 0) return part("Movements", null, aside("No take-off or landing was seen."));
  const most = Math.max(1, ...hours.flatMap(({ takeoffs, landings }) => [takeoffs, landings]));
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
    number("Take-offs", ({ takeoffs }) => meter(decimal(takeoffs), takeoffs / most)),
    number("Landings", ({ landings }) => meter(decimal(landings), landings / most)),
  ];
  if (hours.some(({ goArounds }) => goArounds))
    columns.push(number("Missed", ({ goArounds }) => decimal(goArounds)));
  if (hours.some(({ flightCategory }) => flightCategory !== null))
    columns.push(
      number("Sky", ({ flightCategory }) => category(flightCategory) ?? UNKNOWN),
      number("Crosswind", ({ crosswind }) => measure(crosswind, "kt")),
    );
  return part("Movements", h("span", { class: "note" }, "by whole hour"), plainTable(columns, hours));
}
