import { h } from "../dom.ts";
import type { State } from "../store.ts";
import type { Atlas } from "./atlas.ts";
import type { View } from "./geometry.ts";
import { drawGround } from "./ground.ts";
import { drawSky } from "./layers.ts";

/** The map's two canvases. The ground is drawn only when the view changes, so a replay redraws just the sky. */
export class Picture {
  readonly #ground = h("canvas", { class: "ground" });
  readonly #sky = h("canvas", { class: "sky" });
  readonly element = h("div", { class: "picture" }, this.#ground, this.#sky);
  #groundOf: unknown[] = [];

  constructor(private readonly atlas: Atlas) {}

  draw(view: View, state: State): void {
    const groundOf = [...Object.values(view), devicePixelRatio, state.scenery];
    if (groundOf.some((part, index) => part !== this.#groundOf[index]))
      paint(this.#ground, view, (context) => drawGround(context, view, this.atlas, state.scenery.airports));
    this.#groundOf = groundOf;
    paint(this.#sky, view, (context) => drawSky(context, view, state));
  }
}

function paint(
  canvas: HTMLCanvasElement,
  view: View,
  draw: (context: CanvasRenderingContext2D) => void,
): void {
  const context = canvas.getContext("2d");
  if (!context) return;
  const density = Math.min(devicePixelRatio, 2);
  const [width, height] = [Math.round(view.width * density), Math.round(view.height * density)];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  canvas.style.width = `${view.width}px`;
  context.setTransform(density, 0, 0, density, 0, 0);
  context.clearRect(0, 0, view.width, view.height);
  context.lineJoin = "round";
  draw(context);
}
