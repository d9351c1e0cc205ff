import type { DashboardData, FlightEvent, Moment, PageContent, Period, Span } from "../data.ts";
import { breather, fromServer } from "./live.ts";
import { near } from "./map/geometry.ts";
import { pressReleased } from "./presses.ts";
import { fromGzip, type Sky, sceneryOf, skyOf } from "./sky.ts";
import type { Store } from "./store.ts";

const MINUTE = 60_000;
/** How long a step of the timeline takes to play. */
const STEP_MS = 600;
/** Over a longer gap in the data, a straight line says too little of where an aircraft flew. */
const LONGEST_GLIDE = 30 * MINUTE;
const BROWSED = 60 * MINUTE;
const SKIES_KEPT = 4;

const nextFrame = (): Promise<number> => new Promise(requestAnimationFrame);

/** Gives a way to move a sky's aircraft a share of the way to where the next one has them. */
function glider(sky: Sky, next: Sky): (share: number) => void {
  const paths = sky.aircraft.map((flight) => {
    const { x, y } = flight;
    const to = next.byAddress.get(flight.icao24) ?? flight;
    return { flight, x, y, east: near(to.x, x) - x, south: to.y - y };
  });
  return (share) => {
    for (const { flight, x, y, east, south } of paths) {
      flight.x = x + share * east;
      flight.y = y + share * south;
    }
  };
}

/** Moves the page through time: among the moments that a saved page holds, or through a served lake. */
export class Player {
  readonly isServed: boolean;
  #data: DashboardData;
  readonly #saved: Map<number, () => Promise<Moment>>;
  /** The times of the moments that can be shown, in order. */
  #times: number[];
  readonly #skies = new Map<number, Promise<Sky>>();
  /** Counts the user's moves. Work for an earlier one stops. */
  #move = 0;
  #lastSeek: Promise<void> = Promise.resolve();

  constructor(
    private readonly store: Store,
    { data, version, replay }: PageContent,
  ) {
    this.isServed = version !== undefined;
    this.#data = data;
    this.#saved = new Map(replay?.moments.map(({ time, moment }) => [time, () => fromGzip(moment)]));
    this.#times = [...this.#saved.keys()];
  }

  get span(): Span | null {
    return this.#data.span;
  }

  /** Takes the server's newest data, which waits while the past is shown. */
  async refresh(data: DashboardData): Promise<void> {
    this.#data = data;
    await pressReleased();
    const { time, isLoading } = this.store.state;
    if (time === null && !isLoading) await this.showPresent();
  }

  async showPresent(): Promise<void> {
    const [move, data] = [++this.#move, this.#data];
    const scenery = sceneryOf(await fromGzip(data.background));
    if (move !== this.#move) return;
    this.store.set({
      sky: skyOf(data),
      scenery,
      timeline: null,
      time: null,
      isPlaying: false,
      isLoading: false,
    });
  }

  /** Opens a time of a served lake, in a period that is by default the hour around it. */
  async browse(wanted: number, period?: Span): Promise<void> {
    if (!this.span) return;
    const time = Math.max(this.span.from, Math.min(wanted, this.span.to - 1));
    const isInLake = period && period.from < this.span.to && period.to > this.span.from;
    const asked = isInLake ? period : { from: time - BROWSED / 2, to: time + BROWSED / 2 };
    const [from, to] = [Math.max(this.span.from, asked.from), Math.min(this.span.to, asked.to)];
    await this.#load(async (isWanted) => {
      const { timeline, background } = await fromServer<Period>(`period.json?from=${from}&to=${to}`);
      if (!isWanted()) return;
      this.#skies.clear();
      const at = Math.max(from, Math.min(time, to - 1));
      const times = [
        ...timeline.steps.map((step) => step.time),
        ...timeline.marks.map((mark) => mark.shownAt),
      ];
      const sky = await this.#skyAt(at);
      if (!isWanted()) return;
      this.#times = [...new Set([...times, at])].sort((a, b) => a - b);
      this.store.set({ timeline, scenery: sceneryOf(background), sky, time: at });
    });
  }

  /** Shows the last moment up to a time. A drag asks for many, and only its newest is read. */
  seek(wanted: number): Promise<void> {
    const { timeline } = this.store.state;
    if (!timeline) return Promise.resolve();
    const time = Math.max(this.#times[0] ?? timeline.from, Math.min(wanted, timeline.to - 1));
    const before = this.#lastSeek;
    this.#lastSeek = this.#load(async (isWanted) => {
      this.store.set({ time });
      await before;
      const sky = isWanted() && (await this.#skyAt(this.#times[this.#indexAt(time)] ?? time));
      if (sky && isWanted()) this.store.set({ sky });
    });
    return this.#lastSeek;
  }

  has(time: number): boolean {
    return this.#times.includes(time);
  }

  /** Goes to an event's own moment. A saved page that lacks it stays where it is. */
  async showEvent({ time, icao24 }: FlightEvent): Promise<void> {
    const mark = this.store.state.timeline?.marks.find(
      (each) => each.time === time && each.icao24 === icao24,
    );
    if (mark && this.has(mark.shownAt)) await this.seek(mark.shownAt);
    else if (this.isServed) await this.browse(Math.ceil(time / MINUTE) * MINUTE);
  }

  step(moments: number): Promise<void> {
    const time = this.store.state.time ?? 0;
    return this.seek(this.#times[this.#indexAt(time) + moments] ?? time);
  }

  /** Stops at the last moment passed, so that a still map shows only positions that were reported. */
  pause(): Promise<void> {
    return this.step(0);
  }

  async play(): Promise<void> {
    const { store } = this;
    const speed = (store.state.timeline?.step ?? MINUTE) / STEP_MS;
    await this.#load(async (isWanted) => {
      const start = this.#indexAt(store.state.time ?? 0);
      store.set({ isPlaying: true, isLoading: false });
      for (let index = start < this.#times.length - 1 ? start : 0; isWanted(); index++) {
        const [from = 0, to, after] = this.#times.slice(index, index + 3);
        const [sky, next] = await Promise.all([this.#skyAt(from), this.#skyAt(to ?? from)]);
        await pressReleased();
        if (!isWanted()) return;
        store.set({ sky, time: from });
        if (to === undefined) return;
        if (after !== undefined) void this.#skyAt(after);
        const glide = glider(sky, to - from > LONGEST_GLIDE ? sky : next);
        const [began, length] = [await nextFrame(), Math.min((to - from) / speed, 8 * STEP_MS)];
        for (let share = 0; share < 1 && isWanted(); share = ((await nextFrame()) - began) / length) {
          glide(share);
          store.set({ time: Math.round(from + share * (to - from)) });
        }
        glide(0);
      }
    });
  }

  /** Does the work of a new move, which ends any earlier one. If the server fails, it tries again. */
  async #load(work: (isWanted: () => boolean) => Promise<void>): Promise<void> {
    const move = ++this.#move;
    const isWanted = (): boolean => move === this.#move;
    this.store.set({ isPlaying: false, isLoading: this.isServed });
    while (isWanted()) {
      try {
        await work(isWanted);
        break;
      } catch (error) {
        if (!this.isServed) throw error;
        if (isWanted()) this.store.set({ connection: "lost", isLoading: true });
        await breather();
      }
    }
    if (isWanted()) this.store.set({ isPlaying: false, isLoading: false });
  }

  #indexAt(time: number): number {
    return Math.max(
      0,
      this.#times.findLastIndex((each) => each <= time),
    );
  }

  #skyAt(time: number): Promise<Sky> {
    const read = this.#saved.get(time) ?? (() => fromServer<Moment>(`moment.json?at=${time}`));
    const sky = this.#skies.get(time) ?? read().then((moment) => skyOf({ ...this.#data, ...moment }));
    this.#skies.delete(time);
    this.#skies.set(time, sky);
    sky.catch(() => this.#skies.delete(time));
    for (const old of [...this.#skies.keys()].slice(0, -SKIES_KEPT)) this.#skies.delete(old);
    return sky;
  }
}
