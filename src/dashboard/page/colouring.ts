import type { Aircraft } from "../data.ts";
import { h } from "./dom.ts";

/** After Okabe and Ito's palette, whose hues stay apart with any common colour blindness. */
export const COLOURS = {
  blue: "#56a8dc",
  yellow: "#f0dc5a",
  vermilion: "#ff6a39",
  white: "#eef3f8",
  grey: "#93a0b0",
  unknown: "#8b8883",
  sigmet: "#b9a2ff",
  sea: "#0b121b",
  land: "#1a2533",
  border: "#40536a",
} as const;

export interface Category {
  label: string;
  colour: string;
  /** What matters more is drawn larger, so that colour is never the only sign. */
  size: number;
  /** What is not known is an outline, and so cannot pass for any value. */
  isHollow?: boolean;
}

export interface Colouring {
  label: string;
  /** In the legend's order. The first is drawn on top. */
  categories: readonly Category[];
  of(aircraft: Aircraft): Category;
}

const unknown = (label: string): Category => ({ label, colour: COLOURS.unknown, size: 1, isHollow: true });

export const RISKS = {
  HIGH: { label: "High", colour: COLOURS.vermilion, size: 1.4 },
  MEDIUM: { label: "Medium", colour: COLOURS.yellow, size: 1.15 },
  LOW: { label: "Low", colour: COLOURS.blue, size: 1 },
  UNKNOWN: unknown("Unknown"),
} satisfies Record<Aircraft["riskCategory"], Category>;

export const BY_RISK: Colouring = {
  label: "Risk",
  categories: Object.values(RISKS),
  of: (aircraft) => RISKS[aircraft.riskCategory],
};

const NO_PHASE = unknown("Unknown");
const PHASES: Category[] = [
  { label: "Takeoff / Landing", colour: COLOURS.vermilion, size: 1 },
  { label: "Climb / Descent", colour: COLOURS.yellow, size: 1 },
  { label: "Cruise", colour: COLOURS.blue, size: 1 },
  { label: "Ground", colour: COLOURS.white, size: 0.75 },
  NO_PHASE,
];

export const BY_PHASE: Colouring = {
  label: "Phase",
  categories: PHASES,
  of: ({ phase }) => PHASES.find(({ label }) => label === phase) ?? NO_PHASE,
};

const ANOMALIES = {
  both: { label: "Both models", colour: COLOURS.vermilion, size: 1.5 },
  forest: { label: "Forest only", colour: COLOURS.white, size: 1.3 },
  kmeans: { label: "K-Means only", colour: COLOURS.yellow, size: 1.15 },
  normal: { label: "Normal", colour: COLOURS.blue, size: 0.9 },
  unscored: unknown("Not scored"),
} satisfies Record<string, Category>;

export const BY_ANOMALY: Colouring = {
  label: "Anomaly",
  categories: Object.values(ANOMALIES),
  of({ isAnomaly, forestIsAnomaly }) {
    if (isAnomaly) return forestIsAnomaly ? ANOMALIES.both : ANOMALIES.kmeans;
    if (forestIsAnomaly) return ANOMALIES.forest;
    return isAnomaly === null && forestIsAnomaly === null ? ANOMALIES.unscored : ANOMALIES.normal;
  },
};

export const COLOURINGS = [BY_RISK, BY_PHASE, BY_ANOMALY];

/** Every category of the colouring, in order, with its aircraft. */
export function groupBy<Each extends Aircraft>(
  colouring: Colouring,
  aircraft: readonly Each[],
): Map<Category, Each[]> {
  const groups = new Map(colouring.categories.map((category) => [category, [] as Each[]]));
  for (const each of aircraft) groups.get(colouring.of(each))?.push(each);
  return groups;
}

export function swatch({ colour, isHollow }: Category): HTMLElement {
  const element = h("span", { class: isHollow ? "swatch hollow" : "swatch" });
  element.style.color = colour;
  return element;
}
