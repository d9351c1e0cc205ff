import type { Aircraft, DashboardData, WeatherPoint } from "../data.ts";
import { unpack } from "../packing.ts";
import { BY_RISK, type Category, type Colouring } from "./colouring.ts";
import { type Point, project } from "./map/geometry.ts";

export type Flight = Aircraft & Point;
export type Station = WeatherPoint & Point;

/** The lake's data, unpacked and placed on the map. */
export interface Sky extends Omit<DashboardData, "aircraft" | "weather"> {
  aircraft: Flight[];
  byAddress: Map<string, Flight>;
  /** The addresses of the aircraft with an ongoing emergency. */
  emergencies: Set<string>;
  weather: Station[];
}

/** A refresh replaces `sky` and nothing else, which is how the user's view outlives it. */
export interface State {
  sky: Sky;
  connection: "file" | "live" | "lost";
  colouring: Colouring;
  hidden: ReadonlySet<Category>;
  search: string;
  /** An aircraft's address. */
  selected: string | null;
  /** The aircraft that the search and the legend let through. */
  shown: Flight[];
  /** Whether a point is within the map's present view. */
  isInView: (point: Point) => boolean;
}

export function skyOf(data: DashboardData): Sky {
  const placed = <Row extends Aircraft | WeatherPoint>(row: Row): Row & Point =>
    Object.assign(row, project(row.longitude, row.latitude));
  const aircraft = unpack(data.aircraft).map(placed);
  const byAddress = new Map(aircraft.map((each) => [each.icao24, each]));
  const urgent = data.alerts.filter(({ kind, isOngoing }) => isOngoing && kind === "emergency_squawk");
  const emergencies = new Set(urgent.map(({ icao24 }) => icao24));
  return { ...data, aircraft, byAddress, emergencies, weather: unpack(data.weather).map(placed) };
}

function filter({ sky, search, colouring, hidden }: Omit<State, "shown">): Flight[] {
  const terms = search.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = (each: Flight): boolean => {
    const fields = [each.callsign, each.icao24, each.country, each.squawk, each.phase, each.riskCategory];
    const text = fields.join(" ").toLowerCase();
    return terms.every((term) => text.includes(term));
  };
  return sky.aircraft.filter(
    (each) => !hidden.has(colouring.of(each)) && (terms.length === 0 || matches(each)),
  );
}

/** The page's one state. Panels watch the parts that they show. */
export class Store {
  state: State;
  readonly #watchers: { keys: readonly (keyof State)[]; render: (state: State) => void }[] = [];

  constructor(sky: Sky, connection: State["connection"]) {
    const choices = { colouring: BY_RISK, hidden: new Set<Category>(), search: "", selected: null };
    this.state = { sky, connection, ...choices, shown: sky.aircraft, isInView: () => true };
  }

  /** Calls `render` now, and whenever one of the keys changes. */
  watch(keys: readonly (keyof State)[], render: (state: State) => void): void {
    this.#watchers.push({ keys, render });
    render(this.state);
  }

  set(change: Partial<Omit<State, "shown">>): void {
    const before = this.state;
    const after = { ...before, ...change };
    const differ = (keys: readonly (keyof State)[]): boolean =>
      keys.some((key) => before[key] !== after[key]);
    if (differ(["sky", "search", "colouring", "hidden"])) after.shown = filter(after);
    this.state = after;
    for (const { keys, render } of this.#watchers) if (differ(keys)) render(this.state);
  }
}

export function selectedIn({ sky, selected }: State): Flight | undefined {
  return selected === null ? undefined : sky.byAddress.get(selected);
}
