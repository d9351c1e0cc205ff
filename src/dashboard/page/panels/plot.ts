import { type PlotOptions, plot } from "@observablehq/plot";
import { fill, h, nothing } from "../dom.ts";

/** A chart's options, or the reason why there is nothing to chart. */
export type Chart = PlotOptions | string;

/** A box that draws a chart at its own size, and again when that changes. */
export function plotBox(): { element: HTMLElement; show(chart: Chart): void } {
  const element = h("div", { class: "plot" });
  let shown: Chart = "";

  function draw(): void {
    const { clientWidth: width, clientHeight: height } = element;
    if (width === 0) return;
    if (typeof shown === "string") {
      fill(element, nothing(shown));
      return;
    }
    const svg = plot({
      width,
      height,
      marginTop: 18,
      marginBottom: 22,
      marginLeft: 40,
      marginRight: 14,
      ...shown,
    });
    // The page's policy allows no style sheet but its own.
    svg.querySelector("style")?.remove();
    fill(element, svg);
  }
  new ResizeObserver(draw).observe(element);
  return {
    element,
    show(chart) {
      shown = chart;
      draw();
    },
  };
}
