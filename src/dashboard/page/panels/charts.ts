import {
  barX,
  gridY,
  type Markish,
  type PlotOptions,
  rectY,
  ruleX,
  ruleY,
  type ScaleOptions,
  text,
} from "@observablehq/plot";
import { BY_ALTITUDE, BY_PHASE, COLOURS, groupBy, RISKS } from "../colouring.ts";
import { card } from "../dom.ts";
import { decimal } from "../format.ts";
import type { Flight } from "../sky.ts";
import type { State, Store } from "../store.ts";
import { type Chart, plotBox } from "./plot.ts";

const RISK_STEP = 5;
const ALTITUDE_STEP = 2500;
const HIGHEST_BIN = 18;
const ANOMALY_BINS = 30;

/** The charts describe the aircraft that the filter lets through. */
export function chartPanels(store: Store): HTMLElement[] {
  const panel = (id: string, title: string, note: string, chart: (state: State) => Chart): HTMLElement => {
    const { element, show } = plotBox();
    store.watch(["shown"], (state) =>
      show(state.shown.length > 0 ? chart(state) : "No aircraft match the filter."),
    );
    return card(id, title, note, element);
  };
  const risk = panel("risk", "Risk scores", "aircraft, √ scale", riskChart);
  const altitudes = panel("altitudes", "Altitudes", "ft; airborne aircraft, √ scale", altitudeChart);
  store.watch(["sky"], ({ sky }) => {
    risk.hidden = !sky.hasWeather;
    altitudes.hidden = sky.hasWeather;
  });
  return [
    risk,
    altitudes,
    panel("phases", "Flight phases", "aircraft", phaseChart),
    panel("anomalies", "Anomaly scores", "aircraft, √ scale", anomalyChart),
  ];
}

/** Counts by bin and colour. Each aircraft keeps the colour that the lake gave it. */
function histogram(
  values: { bin: number; colour: string }[],
  step: number,
  x: ScaleOptions,
  marks: Markish[],
): PlotOptions {
  const bars = new Map<string, { bin: number; colour: string; count: number }>();
  for (const { bin, colour } of values) {
    const bar = bars.get(bin + colour) ?? { bin, colour, count: 0 };
    bar.count++;
    bars.set(bin + colour, bar);
  }
  const most = Math.max(...[...bars.values()].map(({ count }) => count));
  const power = 10 ** Math.floor(Math.log10(most));
  const top = Math.ceil(most / power) * power;
  // Round numbers, about evenly spaced on a square-root scale.
  const ticks = [
    ...new Set([0, top / 10, top / 2.5, top].map((tick) => Math.round(Number(tick.toPrecision(1))))),
  ];
  return {
    x: { ...x, label: null },
    y: { type: "sqrt", label: null, ticks, tickSize: 0, tickFormat: (count: number) => decimal(count) },
    color: { type: "identity" },
    marks: [
      gridY(ticks),
      rectY([...bars.values()], {
        x1: ({ bin }) => bin * step,
        x2: ({ bin }) => (bin + 1) * step,
        y: "count",
        fill: "colour",
        insetRight: 1,
        title: ({ count }) => `${decimal(count)} aircraft`,
      }),
      ruleY([0], { stroke: COLOURS.border }),
      ...marks,
    ],
  };
}

function threshold(at: number, label: string): Markish {
  return [
    ruleX([at], { stroke: COLOURS.white, strokeDasharray: "3 3", strokeOpacity: 0.7 }),
    text([at], { x: (value) => value, text: () => label, frameAnchor: "top", dy: -14, fill: COLOURS.white }),
  ];
}

function riskChart({ shown, sky: { riskRules } }: State): Chart {
  const values = shown.flatMap(({ riskScore, riskCategory }) =>
    riskScore === null ? [] : { bin: Math.floor(riskScore / RISK_STEP), colour: RISKS[riskCategory].colour },
  );
  if (values.length === 0)
    return "No aircraft has weather near enough in place and time, so the risk is unknown.";
  const { medium_from: medium = 0, high_from: high = 0 } = riskRules;
  const marks = [threshold(medium, "Medium"), threshold(high, "High")];
  return histogram(values, RISK_STEP, { domain: [0, 100 + RISK_STEP], ticks: [0, medium, high, 100] }, marks);
}

function altitudeChart({ shown }: State): Chart {
  const values = shown.flatMap((flight) => {
    const height = flight.onGround ? null : flight.feet;
    if (height === null) return [];
    const bin = Math.max(0, Math.min(HIGHEST_BIN, Math.floor(height / ALTITUDE_STEP)));
    return { bin, colour: BY_ALTITUDE.of(flight).colour };
  });
  if (values.length === 0) return "No aircraft is airborne at a known altitude.";
  const domain = [0, (HIGHEST_BIN + 1) * ALTITUDE_STEP];
  return histogram(values, ALTITUDE_STEP, { domain, ticks: [0, 15_000, 30_000, 45_000] }, []);
}

function phaseChart({ shown }: State): Chart {
  const phases = [...groupBy(BY_PHASE, shown)].map(([category, { length }]) => ({
    ...category,
    count: length,
  }));
  return {
    marginTop: 0,
    marginBottom: 0,
    marginLeft: 68,
    marginRight: 80,
    x: { axis: null },
    y: { domain: phases.map(({ label }) => label), label: null, tickSize: 0, padding: 0.35 },
    color: { type: "identity" },
    marks: [
      barX(phases, {
        x: "count",
        y: "label",
        stroke: "colour",
        fill: ({ isHollow, colour }) => (isHollow ? "none" : colour),
      }),
      text(phases, {
        x: "count",
        y: "label",
        text: ({ count }) => `${decimal(count)} · ${decimal((100 * count) / shown.length)}%`,
        textAnchor: "start",
        dx: 6,
        fill: COLOURS.white,
      }),
    ],
  };
}

function anomalyChart({ shown }: State): Chart {
  const scored = shown.filter(
    (each): each is Flight & { anomalyScore: number } => each.anomalyScore !== null,
  );
  if (scored.length === 0)
    return "No aircraft is scored: K-Means needs enough airborne aircraft in one minute.";
  // Each minute has its own threshold, and most aircraft are in the newest.
  const limit = scored.reduce((a, b) => (b.observedAt > a.observedAt ? b : a)).anomalyThreshold ?? 0;
  const end = Math.max(1, Math.ceil(2.5 * limit));
  const step = end / ANOMALY_BINS;
  const values = scored.map(({ anomalyScore, isAnomaly }) => ({
    bin: Math.min(ANOMALY_BINS - 1, Math.floor(anomalyScore / step)),
    colour: isAnomaly ? COLOURS.yellow : COLOURS.blue,
  }));
  const ticks = Array.from({ length: end + 1 }, (_, tick) => tick).filter(
    (tick) => (end - tick) % Math.ceil(end / 6) === 0,
  );
  const tickFormat = (tick: number): string => (tick === end ? `${tick}+` : `${tick}`);
  return histogram(values, step, { domain: [0, end], ticks, tickFormat }, [
    threshold(limit, `Threshold ${decimal(limit, 2)} σ`),
  ]);
}
