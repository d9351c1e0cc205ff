import { pointer, select } from "d3-selection";
import { type D3ZoomEvent, type ZoomTransform, zoom, zoomIdentity } from "d3-zoom";
import { fill, h } from "../dom.ts";
import { conditions, feet, measure, nameOf, position } from "../format.ts";
import type { Store } from "../store.ts";
import {
  kilometresPerPixel,
  narrowestBoxAround,
  type Point,
  sightings,
  type View,
  WORLD,
} from "./geometry.ts";
import { drawMap } from "./layers.ts";

/** Pixels drawn beyond each edge, for a pan to uncover. */
const MARGIN = 256;
const SETTLE_MS = 120;
const MAX_ZOOM = 2048;
/** How far the map zooms in by itself, to fit few aircraft or to show one. */
const CLOSE_ZOOM = 24;
const PADDING = 28;
const REACH = 14;
const KEY_STEP = 80;

/**
 * The map. During a gesture the browser slides and scales the last picture, which costs the same for any number
 * of aircraft. It is drawn anew when the gesture rests, or has used up the margin.
 */
export class SkyMap {
  readonly #canvas = h("canvas");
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
    this.#canvas,
    this.#scale,
    this.#tooltip,
  );
  readonly #surface = select<HTMLElement, unknown>(this.element);
  readonly #zoom = zoom<HTMLElement, unknown>()
    .translateExtent([
      [-Infinity, 0],
      [Infinity, WORLD],
    ])
    .clickDistance(4);
  #size = { width: 0, height: 0 };
  #transform = zoomIdentity;
  #drawn = { transform: zoomIdentity, at: 0 };
  #timer: number | undefined;
  /** Until the user moves the map, it stays fitted to the data when the window changes size. */
  #isFitted = true;

  constructor(private readonly store: Store) {
    this.#zoom.on("zoom", ({ transform }: D3ZoomEvent<HTMLElement, unknown>) => this.#moved(transform));
    this.#surface.call(this.#zoom);
    this.element.addEventListener("click", (event) => this.#selectNear(this.#pointOf(event), REACH));
    this.element.addEventListener("mousemove", (event) => this.#hover(this.#pointOf(event)));
    this.element.addEventListener("mouseleave", () => this.#hover(undefined));
    this.element.addEventListener("keydown", (event) => this.#press(event));
    new ResizeObserver(() => this.#resized()).observe(this.element);
    store.watch(["shown", "selected"], () => this.#draw());
  }

  get #view(): View {
    const { x, y, k } = this.#transform;
    return { x, y, k, ...this.#size };
  }

  /** Fits the aircraft that the filter lets through, or else all. */
  fit(): void {
    const { shown, sky } = this.store.state;
    const { left, top, right, bottom } = narrowestBoxAround(shown.length > 0 ? shown : sky.aircraft);
    const { width, height } = this.#size;
    const k = Math.min(
      (width - 2 * PADDING) / (right - left),
      (height - 2 * PADDING) / (bottom - top),
      4 * CLOSE_ZOOM,
    );
    this.#centre({ x: (left + right) / 2, y: (top + bottom) / 2 }, Math.max(k, this.#zoom.scaleExtent()[0]));
    this.#isFitted = true;
  }

  goTo(point: Point): void {
    this.#centre(point, Math.max(this.#transform.k, CLOSE_ZOOM));
  }

  zoomBy(factor: number): void {
    this.#zoom.scaleBy(this.#surface, factor);
  }

  #centre({ x, y }: Point, k: number): void {
    const { width, height } = this.#size;
    this.#zoom.transform(
      this.#surface,
      zoomIdentity
        .translate(width / 2, height / 2)
        .scale(k)
        .translate(-x, -y),
    );
    this.#settle();
  }

  #resized(): void {
    const before = this.#size;
    const { clientWidth: width, clientHeight: height } = this.element;
    if (width === 0 || height === 0) return;
    this.#size = { width, height };
    this.#zoom.scaleExtent([Math.min(width, height) / WORLD / 1.25, MAX_ZOOM]);
    const [x, y] = this.#transform.invert([before.width / 2, before.height / 2]);
    if (this.#isFitted) this.fit();
    else this.#centre({ x, y }, this.#transform.k);
  }

  #moved(transform: ZoomTransform): void {
    this.#transform = transform;
    this.#isFitted = false;
    this.#tooltip.hidden = true;
    const drawn = this.#drawn.transform;
    const scale = transform.k / drawn.k;
    const [x, y] = [transform.x - (drawn.x + MARGIN) * scale, transform.y - (drawn.y + MARGIN) * scale];
    this.#canvas.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#settle(), SETTLE_MS);
    const showsEdge = scale === 1 && Math.max(Math.abs(x + MARGIN), Math.abs(y + MARGIN)) > MARGIN;
    if (showsEdge && performance.now() - this.#drawn.at > 4 * SETTLE_MS) this.#draw();
  }

  #settle(): void {
    clearTimeout(this.#timer);
    this.#draw();
    const view = this.#view;
    this.store.set({ isInView: (point) => sightings([point], view).length > 0 });
  }

  #draw(): void {
    const context = this.#canvas.getContext("2d");
    const { x, y, k } = this.#transform;
    if (!context || this.#size.width === 0) return;
    const [width, height] = [this.#size.width + 2 * MARGIN, this.#size.height + 2 * MARGIN];
    const density = Math.min(devicePixelRatio, 2);
    Object.assign(this.#canvas, { width: width * density, height: height * density });
    Object.assign(this.#canvas.style, {
      width: `${width}px`,
      transform: `translate(${-MARGIN}px, ${-MARGIN}px)`,
    });
    context.scale(density, density);
    drawMap(context, { x: x + MARGIN, y: y + MARGIN, k, width, height }, this.store.state);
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

  #nearest<Each extends Point>(candidates: readonly Each[], to: Point, reach: number): Each | undefined {
    let [best, least]: [Each | undefined, number] = [undefined, reach ** 2];
    for (const { of, x, y } of sightings(candidates, this.#view)) {
      const squared = (x - to.x) ** 2 + (y - to.y) ** 2;
      if (squared < least) [best, least] = [of, squared];
    }
    return best;
  }

  #selectNear(point: Point, reach: number): void {
    this.store.set({ selected: this.#nearest(this.store.state.shown, point, reach)?.icao24 ?? null });
  }

  #hover(point: Point | undefined): void {
    const { shown, sky, colouring } = this.store.state;
    const flight = point && this.#nearest(shown, point, REACH);
    const station = point && this.#nearest(sky.weather, point, REACH);
    const [title, text] = flight
      ? [
          nameOf(flight),
          `${colouring.of(flight).label} · ${flight.onGround ? "on the ground" : measure(feet(flight.altitude), "ft")}`,
        ]
      : station
        ? [
            station.airportName ?? position(station),
            `${conditions(station.code)} · gusts ${measure(station.gusts, "km/h")}`,
          ]
        : [];
    this.element.classList.toggle("pointing", flight !== undefined);
    this.#tooltip.hidden = title === undefined;
    if (!point || title === undefined) return;
    fill(this.#tooltip, h("strong", {}, title), text);
    const left = Math.min(point.x + 14, this.#size.width - this.#tooltip.offsetWidth - 4);
    this.#tooltip.style.translate = `${left}px ${point.y < 60 ? point.y + 20 : point.y - 54}px`;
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
      Enter: () => this.#selectNear({ x: this.#size.width / 2, y: this.#size.height / 2 }, Infinity),
    };
    const action = actions[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  }
}
