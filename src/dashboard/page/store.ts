import type { OverlayName, OverlayRows, Timeline } from "../data.ts";
import { BY_ALTITUDE, BY_RISK, type Category, type Colouring } from "./colouring.ts";
import type { Point, Viewpoint } from "./map/geometry.ts";
import { findAircraft } from "./search.ts";
import type { Flight, Scenery, Sky } from "./sky.ts";

/** A refresh replaces `sky` and `scenery` and nothing else, which is how the user's view outlives it. */
export interface State extends Derived {
  sky: Sky;
  scenery: Scenery;
  connection: "file" | "live" | "lost";
  /** The period that can be replayed, if any. */
  timeline: Timeline | null;
  /** The past time that is shown; null for the present. */
  time: number | null;
  isPlaying: boolean;
  isLoading: boolean;
  /** Null until the user picks one. */
  chosenColouring: Colouring | null;
  hidden: ReadonlySet<Category>;
  /** The optional layers that are switched on. */
  layers: ReadonlySet<OverlayName>;
  /** What was last read of each. */
  overlays: { [Name in OverlayName]?: Overlay<Name> };
  search: string;
  /** An aircraft's address. */
  selected: string | null;
  /** The code of the airport whose view is open. */
  airport: string | null;
  /** Null until the map is first drawn. */
  viewpoint: Viewpoint | null;
  /** The map has the view that it opened on. */
  isAtHome: boolean;
  /** Whether a point is within the map's present view. */
  isInView: (point: Point) => boolean;
}

/** A layer as it stood at a time. */
export interface Overlay<Name extends OverlayName = OverlayName> {
  time: number;
  rows: (OverlayRows[Name] & Point)[];
}

interface Derived {
  colouring: Colouring;
  /** The aircraft that the legend lets through. */
  drawn: Flight[];
  /** Those of them that match the search. */
  shown: Flight[];
}

function derive({ sky, search, chosenColouring, hidden }: Omit<State, keyof Derived>): Derived {
  const colouring = chosenColouring ?? (sky.hasWeather ? BY_RISK : BY_ALTITUDE);
  const drawn = sky.aircraft.filter((each) => !hidden.has(colouring.of(each)));
  if (search.trim() === "") return { colouring, drawn, shown: drawn };
  const found = new Set(findAircraft(search, sky));
  return { colouring, drawn, shown: drawn.filter((each) => found.has(each)) };
}

/** The page's one state. Panels watch the parts that they show. */
export class Store {
  state: State;
  readonly #watchers: { keys: readonly (keyof State)[]; render: (state: State) => void }[] = [];

  constructor(given: Pick<State, "sky" | "scenery" | "connection" | "timeline" | "time">) {
    const state = {
      ...given,
      isPlaying: false,
      isLoading: false,
      chosenColouring: null,
      hidden: new Set<Category>(),
      layers: new Set<OverlayName>(),
      overlays: {},
      search: "",
      selected: null,
      airport: null,
      viewpoint: null,
      isAtHome: true,
      isInView: () => true,
    };
    this.state = { ...state, ...derive(state) };
  }

  /** Calls `render` now, and whenever one of the keys changes. */
  watch(keys: readonly (keyof State)[], render: (state: State) => void): void {
    this.#watchers.push({ keys, render });
    render(this.state);
  }

  set(change: Partial<Omit<State, keyof Derived>>): void {
    const before = this.state;
    const after = { ...before, ...change };
    const differ = (keys: readonly (keyof State)[]): boolean =>
      keys.some((key) => before[key] !== after[key]);
    if (differ(["sky", "search", "chosenColouring", "hidden"])) Object.assign(after, derive(after));
    this.state = after;
    for (const { keys, render } of this.#watchers) if (differ(keys)) render(this.state);
  }
}

export function selectedIn({ sky, selected }: State): Flight | undefined {
  return selected === null ? undefined : sky.byAddress.get(selected);
}

/** What a layer shows. After a step back in time that is nothing, until it has been read again. */
export function overlayIn<Name extends OverlayName>(
  { layers, overlays, scenery, sky }: State,
  name: Name,
): Overlay<Name> | undefined {
  const overlay = layers.has(name) && scenery.overlays.includes(name) ? overlays[name] : undefined;
  return overlay && overlay.time <= (sky.newest ?? 0) ? overlay : undefined;
}

export function toggled<Member>(members: ReadonlySet<Member>, member: Member): Set<Member> {
  const changed = new Set(members);
  if (!changed.delete(member)) changed.add(member);
  return changed;
}

/** Selects something that was picked from a list, and brings it into sight. */
export interface Reveal {
  aircraft(icao24: string): void;
  airport(code: string): void;
}
