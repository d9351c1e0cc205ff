import { pointer, select } from "d3-selection";
import { type D3ZoomEvent, type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import { fill, h } from "../dom.ts";
import { measure } from "../format.ts";
import type { Store } from "../store.ts";
import type { Atlas } from "./atlas.ts";
import {
  kilometresPerPixel,
  narrowestBoxAround,
  nearest,
  type Point,
  project,
  sightings,
  type View,
  type Viewpoint,
  viewpointOf,
  WORLD,
} from "./geometry.ts";
import { Picture } from "./picture.ts";
import { targetAt, tooltipOf } from "./pointing.ts";

/** Pixels drawn beyond each edge, for a pan to uncover. */
const MARGIN = 256;
const SETTLE_MS = 120;
const MAX_ZOOM = 2048;
/** How far the map zooms in by itself, to fit few aircraft or to show one. */
const CLOSE_ZOOM = 24;
/** Near enough to read the runways. */
export const AIRPORT_ZOOM = 640;
const PADDING = 28;
const KEY_STEP = 80;

/**
 * The map. During a gesture the browser slides and scales the last picture, which costs the same for any number
 * of aircraft. It is drawn anew when the gesture rests, or has used up the margin.
 */
export class SkyMap {
  readonly #picture: Picture;
  readonly #tooltip = h("div", { class: "tooltip", hidden: true });
  readonly #scale = h("div", { class: "scale" });
  readonly element = h(
    "div",
    {
      id: "map",
      tabindex: 0,
      role: "application",
      "data-key": "map",
      "aria-label":
        "Map. Arrow keys pan, plus and minus zoom, 0 fits, Enter selects the aircraft nearest the middle.",
    },
    this.#scale,
    this.#tooltip,
  );
  readonly #surface = select<HTMLElement, unknown>(this.element);
  readonly #zoom = zoom<HTMLElement, unknown>()
    .translateExtent([
      [-Infinity, 0],
      [Infinity, WORLD],
    ])
    .scaleExtent([0.1, MAX_ZOOM])
    .clickDistance(4);
  #size = { width: 0, height: 0 };
  #transform = zoomIdentity;
  #drawn = { transform: zoomIdentity, at: 0 };
  #timer: number | undefined;
  /** Until the map is moved, it stays fitted to the data when the window changes size. */
  #isAtHome = true;

  constructor(
    private readonly store: Store,
    atlas: Atlas,
  ) {
    this.#picture = new Picture(atlas);
    this.element.prepend(this.#picture.element);
    this.#zoom.on("zoom", ({ transform }: D3ZoomEvent<HTMLElement, unknown>) => this.#moved(transform));
    this.#surface.call(this.#zoom);
    this.element.addEventListener("click", (event) => this.#click(this.#pointOf(event)));
    this.element.addEventListener("mousemove", (event) => this.#hover(this.#pointOf(event)));
    this.element.addEventListener("mouseleave", () => this.#hover(undefined));
    this.element.addEventListener("keydown", (event) => this.#press(event));
    new ResizeObserver(() => this.#resized()).observe(this.element);
    store.watch(["shown", "selected", "airport", "scenery", "time", "isPlaying", "layers", "overlays"], () =>
      this.#draw(),
    );
  }

  get #view(): View {
    const { x, y, k } = this.#transform;
    return { x, y, k, ...this.#size };
  }

  /** Fits the aircraft that the filter lets through, or else all. */
  fit(): void {
    const { shown, sky } = this.store.state;
    this.#fitTo(shown.length > 0 ? shown : sky.aircraft, false);
  }

  /** The view that the page opens on: the busy airports, and the aircraft. */
  goHome(): void {
    const { shown, sky, scenery } = this.store.state;
    const isFiltered = shown.length > 0 && shown.length < sky.aircraft.length;
    this.#fitTo(
      isFiltered ? shown : [...sky.aircraft, ...scenery.airports.filter(({ isBusy }) => isBusy)],
      true,
    );
  }

  #fitTo(points: readonly Point[], isHome: boolean): void {
    if (this.#size.width === 0) return;
    const { left, top, right, bottom } = narrowestBoxAround(points);
    const { width, height } = this.#size;
    const k = Math.min(
      (width - 2 * PADDING) / (right - left),
      (height - 2 * PADDING) / (bottom - top),
      4 * CLOSE_ZOOM,
    );
    this.#centre({ x: (left + right) / 2, y: (top + bottom) / 2 }, k, isHome);
  }

  goTo(point: Point, leastZoom = CLOSE_ZOOM): void {
    this.#centre(point, Math.max(this.#transform.k, leastZoom));
  }

  lookFrom({ latitude, longitude, zoom }: Viewpoint): void {
    this.#centre(project(longitude, latitude), zoom);
  }

  zoomBy(factor: number): void {
    this.#zoom.scaleBy(this.#surface, factor);
  }

  #centre({ x, y }: Point, k: number, isHome = false): void {
    const { width, height } = this.#size;
    const [least] = this.#zoom.scaleExtent();
    this.#zoom.transform(
      this.#surface,
      zoomIdentity
        .translate(width / 2, height / 2)
        .scale(Math.max(least, Math.min(k, MAX_ZOOM)))
        .translate(-x, -y),
    );
    this.#isAtHome = isHome;
    this.#settle();
  }

  #resized(): void {
    const before = this.#size;
    const { clientWidth: width, clientHeight: height } = this.element;
    if (width === 0 || height === 0) return;
    this.#size = { width, height };
    this.#zoom.scaleExtent([Math.min(width, height) / WORLD / 1.25, MAX_ZOOM]);
    const [x, y] = this.#transform.invert([before.width / 2, before.height / 2]);
    if (this.#isAtHome) this.goHome();
    else this.#centre({ x, y }, this.#transform.k);
  }

  #moved(transform: ZoomTransform): void {
    this.#transform = transform;
    this.#isAtHome = false;
    this.#tooltip.hidden = true;
    const drawn = this.#drawn.transform;
    const scale = transform.k / drawn.k;
    const [x, y] = [transform.x - (drawn.x + MARGIN) * scale, transform.y - (drawn.y + MARGIN) * scale];
    this.#picture.element.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#settle(), SETTLE_MS);
    const showsEdge = scale === 1 && Math.max(Math.abs(x + MARGIN), Math.abs(y + MARGIN)) > MARGIN;
    if (showsEdge && performance.now() - this.#drawn.at > 4 * SETTLE_MS) this.#draw();
  }

  #settle(): void {
    clearTimeout(this.#timer);
    this.#draw();
    const view = this.#view;
    this.store.set({
      viewpoint: viewpointOf(view),
      isAtHome: this.#isAtHome,
      isInView: (point) => sightings([point], view).length > 0,
    });
  }

  #draw(): void {
    const { x, y, k } = this.#transform;
    if (this.#size.width === 0) return;
    const [width, height] = [this.#size.width + 2 * MARGIN, this.#size.height + 2 * MARGIN];
    this.#picture.element.style.transform = `translate(${-MARGIN}px, ${-MARGIN}px)`;
    this.#picture.draw({ x: x + MARGIN, y: y + MARGIN, k, width, height }, this.store.state);
    this.#drawn = { transform: this.#transform, at: performance.now() };
    this.#drawScale();
  }

  #drawScale(): void {
    const perPixel = kilometresPerPixel(this.#view);
    const power = 10 ** Math.floor(Math.log10(110 * perPixel));
    const length = ([5, 2].find((step) => step * power <= 110 * perPixel) ?? 1) * power;
    this.#scale.textContent = length < 1 ? measure(length * 1000, "m") : measure(length, "km");
    this.#scale.style.width = `${length / perPixel}px`;
  }

  #pointOf(event: MouseEvent): Point {
    const [x, y] = pointer(event, this.element);
    return { x, y };
  }

  #click(point: Point): void {
    const target = targetAt(point, this.#view, this.store.state);
    this.store.set({
      selected: target && "icao24" in target ? target.icao24 : null,
      airport: target && "code" in target ? target.code : null,
    });
  }

  #hover(point: Point | undefined): void {
    const { state } = this.store;
    const target = point && targetAt(point, this.#view, state);
    const [title, text] = (point && tooltipOf(target, point, this.#view, state)) ?? [];
    this.element.classList.toggle("pointing", target !== undefined);
    this.#tooltip.hidden = title === undefined;
    if (!point || title === undefined) return;
    fill(this.#tooltip, h("strong", {}, title), text);
    const left = Math.min(point.x + 14, this.#size.width - this.#tooltip.offsetWidth - 4);
    const above = point.y - this.#tooltip.offsetHeight - 8;
    const below = Math.min(point.y + 20, this.#size.height - this.#tooltip.offsetHeight - 4);
    this.#tooltip.style.translate = `${left}px ${above < 0 ? below : above}px`;
  }

  #press(event: KeyboardEvent): void {
    const step = KEY_STEP / this.#transform.k;
    const pan = (x: number, y: number) => () => this.#zoom.translateBy(this.#surface, x, y);
    const actions: Record<string, () => void> = {
      ArrowLeft: pan(step, 0),
      ArrowRight: pan(-step, 0),
      ArrowUp: pan(0, step),
      ArrowDown: pan(0, -step),
      "+": () => this.zoomBy(2),
      "=": () => this.zoomBy(2),
      "-": () => this.zoomBy(0.5),
      "0": () => this.fit(),
      Enter: () => {
        const middle = { x: this.#size.width / 2, y: this.#size.height / 2 };
        const flight = nearest(sightings(this.store.state.shown, this.#view), middle, Infinity);
        this.store.set({ selected: flight?.icao24 ?? null, airport: null });
      },
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}
