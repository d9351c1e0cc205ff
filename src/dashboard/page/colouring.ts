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
  green: "#3fc39b",
  pink: "#dc8fbb",
  airport: "#9db8b0",
  place: "#6f8198",
  sigmet: "#b9a2ff",
  wind: "#8fe3e8",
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

const GROUND: Category = { label: "Ground", colour: COLOURS.white, size: 0.75 };
const NO_VALUE = unknown("Unknown");

/** Each band begins at `from` feet. They run from cool and dark to warm and light. */
const BANDS = [
  { label: "Over 35,000 ft", from: 35_000, colour: "#8c7bf0", size: 1 },
  { label: "25–35,000", from: 25_000, colour: "#3d9be0", size: 1 },
  { label: "15–25,000", from: 15_000, colour: "#2fc0a4", size: 1 },
  { label: "5–15,000", from: 5000, colour: "#8fd85a", size: 1 },
  { label: "Under 5,000", from: -Infinity, colour: "#fde74c", size: 1 },
];

export const BY_ALTITUDE: Colouring = {
  label: "Altitude",
  categories: [...BANDS, GROUND, NO_VALUE],
  of({ onGround, feet }) {
    if (onGround) return GROUND;
    return BANDS.find(({ from }) => feet !== null && feet >= from) ?? NO_VALUE;
  },
};

const PHASES: Record<string, Category> = {
  TAKEOFF: { label: "Take-off", colour: COLOURS.vermilion, size: 1 },
  CLIMB: { label: "Climb", colour: COLOURS.yellow, size: 1 },
  CRUISE: { label: "Cruise", colour: COLOURS.blue, size: 1 },
  DESCENT: { label: "Descent", colour: COLOURS.green, size: 1 },
  TRANSITION: { label: "Transition", colour: COLOURS.pink, size: 1 },
  GROUND,
};

export const BY_PHASE: Colouring = {
  label: "Phase",
  categories: [...Object.values(PHASES), NO_VALUE],
  of: ({ phase }) => PHASES[phase ?? ""] ?? NO_VALUE,
};

const CLUSTERS: Category[] = [
  { label: "Takeoff / Landing", colour: COLOURS.vermilion, size: 1 },
  { label: "Climb / Descent", colour: COLOURS.yellow, size: 1 },
  { label: "Cruise", colour: COLOURS.blue, size: 1 },
  GROUND,
  NO_VALUE,
];

const BY_CLUSTER: Colouring = {
  label: "Cluster",
  categories: CLUSTERS,
  of: ({ cluster }) => CLUSTERS.find(({ label }) => label === cluster) ?? NO_VALUE,
};

const ANOMALIES = {
  both: { label: "Both models", colour: COLOURS.vermilion, size: 1.5 },
  forest: { label: "Forest only", colour: COLOURS.white, size: 1.3 },
  kmeans: { label: "K-Means only", colour: COLOURS.yellow, size: 1.15 },
  normal: { label: "Normal", colour: COLOURS.blue, size: 0.9 },
  unscored: unknown("Not scored"),
} satisfies Record<string, Category>;

const BY_ANOMALY: Colouring = {
  label: "Anomaly",
  categories: Object.values(ANOMALIES),
  of({ isAnomaly, forestIsAnomaly }) {
    if (isAnomaly) return forestIsAnomaly ? ANOMALIES.both : ANOMALIES.kmeans;
    if (forestIsAnomaly) return ANOMALIES.forest;
    return isAnomaly === null && forestIsAnomaly === null ? ANOMALIES.unscored : ANOMALIES.normal;
  },
};

export const COLOURINGS = [BY_RISK, BY_ALTITUDE, BY_PHASE, BY_CLUSTER, BY_ANOMALY];

/** Every category of the colouring, in order, with its aircraft. */
export function groupBy<Each extends Aircraft>(
  colouring: Colouring,
  aircraft: readonly Each[],
): Map<Category, Each[]> {
  const groups = new Map(colouring.categories.map((category) => [category, [] as Each[]]));
  for (const each of aircraft) groups.get(colouring.of(each))?.push(each);
  return groups;
}

export function swatch({ colour, isHollow }: Pick<Category, "colour" | "isHollow">): HTMLElement {
  const element = h("span", { class: isHollow ? "swatch hollow" : "swatch" });
  element.style.color = colour;
  return element;
}
