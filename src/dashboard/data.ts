import type { Packed } from "./packing.ts";

// What the page is told about the lake. Both sides compile this file, so it uses neither Node nor the DOM.
// Times are epoch milliseconds, measures are in the lake's units, and null is unknown.

export interface Reading {
  time: number;
  gusts: number | null;
  precipitation: number | null;
  visibility: number | null;
  cloudCover: number | null;
  code: number | null;
}

export interface WeatherPoint extends Reading {
  latitude: number;
  longitude: number;
  temperature: number | null;
  /** The airport that the point is at, if any. */
  airportCode: string | null;
  airportName: string | null;
}

export interface Hazard {
  hazard: string | null;
  status: "inside" | "approaching";
  minutesToEntry: number | null;
}

export interface Aircraft {
  icao24: string;
  callsign: string | null;
  country: string | null;
  observedAt: number;
  /** Seconds by which the position is older than the observation. */
  positionAge: number | null;
  latitude: number;
  longitude: number;
  altitude: number | null;
  velocity: number | null;
  verticalRate: number | null;
  track: number | null;
  onGround: boolean;
  squawk: string | null;
  weather: Reading | null;
  weatherKm: number | null;
  riskScore: number | null;
  riskCategory: "HIGH" | "MEDIUM" | "LOW" | "UNKNOWN";
  riskFactors: string | null;
  riskIsPartial: boolean | null;
  phase: string | null;
  phaseMethod: string | null;
  anomalyScore: number | null;
  anomalyThreshold: number | null;
  isAnomaly: boolean | null;
  forestScore: number | null;
  forestIsAnomaly: boolean | null;
  forestReason: string | null;
  hazard: Hazard | null;
  /**
   * Earlier positions, newest first, four numbers each: the change from the position before it in the list in
   * seconds, and in thousandths of a degree of latitude and longitude; then the altitude in tens of metres.
   */
  trail: (number | null)[] | null;
}

export interface Sigmet {
  hazard: string | null;
  baseFeet: number | null;
  topFeet: number | null;
  /** The coordinates of a GeoJSON MultiPolygon. */
  polygons: [longitude: number, latitude: number][][][];
}

export interface Alert {
  time: number;
  icao24: string;
  callsign: string | null;
  kind: string;
  detail: string | null;
  /** The aircraft's latest row still meets the condition. */
  isOngoing: boolean;
}

export interface Indicator {
  key: string;
  title: string;
  /** The rows of its table, under the table's own column names. */
  rows: Record<string, string | number | null>[];
  leftOut: number;
  /** What the flights that it left out lack. */
  lacking: string;
}

export interface Routes {
  at: number;
  flights: number;
  indicators: Indicator[];
}

export interface RoadSensor {
  sensor: string;
  minute: number;
  speed: number | null;
  density: number | null;
  isCongested: boolean | null;
  congestedMinutes: number;
  minutes: number;
}

export interface DashboardData {
  isSimulated: boolean;
  /** The time of the newest aircraft, if there is one. */
  newest: number | null;
  staleAfter: number;
  /** The `risk` settings, by key. */
  riskRules: Readonly<Record<string, number>>;
  aircraft: Packed<Aircraft>;
  weather: Packed<WeatherPoint>;
  sigmets: Sigmet[];
  alerts: Alert[];
  routes: Routes | null;
  roads: RoadSensor[];
}

/** What a page holds when it opens. A served page also knows its version, and asks for newer ones. */
export interface PageContent {
  data: DashboardData;
  version?: string;
}
