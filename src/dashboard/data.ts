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
  /** It is a METAR, not a forecast. */
  isStation: boolean;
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
  airline: string | null;
  type: string | null;
  registration: string | null;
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
  /** The track's phase. */
  phase: string | null;
  /** `flight_phase`: the K-Means cluster, under the name of the phase that it is most like. */
  cluster: string | null;
  clusterMethod: string | null;
  anomalyScore: number | null;
  anomalyThreshold: number | null;
  isAnomaly: boolean | null;
  forestScore: number | null;
  forestIsAnomaly: boolean | null;
  forestReason: string | null;
  hazard: Hazard | null;
}

export interface Sigmet {
  id: string;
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
  priority: "high" | "normal" | "low";
  cause: string;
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
  /** What would bring an answer, where it has none. */
  remedy?: string | undefined;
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

/** The sky at one time. */
export interface Moment {
  /** The time of the newest aircraft, if there is one. */
  newest: number | null;
  aircraft: Packed<Aircraft>;
  weather: Packed<WeatherPoint>;
  sigmets: Sigmet[];
  alerts: Alert[];
  routes: Routes | null;
  roads: RoadSensor[];
}

export interface Span {
  from: number;
  to: number;
}

export interface Leg extends Span {
  icao24: string;
  origin: string | null;
  takeoffRunway: string | null;
  takeoffTime: number | null;
  destination: string | null;
  landingRunway: string | null;
  landingTime: number | null;
  /** Null for the recent track of an aircraft that is on no leg. */
  kilometres: number | null;
  /**
   * Its positions in order, four numbers each: the change from the one before in seconds, and in thousandths of a
   * degree of latitude and longitude; then the altitude in tens of metres. The first is a change from zero.
   */
  trail: (number | null)[];
}

export interface Airport {
  code: string;
  iata: string | null;
  name: string | null;
  latitude: number;
  longitude: number;
  /** It is large, and the lake has seen its traffic. */
  isMajor: boolean;
  /** Each end of each runway. */
  runways: { name: string; latitude: number; longitude: number; heading: number; metres: number }[];
}

export interface AirportHour {
  airport: string;
  hour: number;
  takeoffs: number;
  landings: number;
  goArounds: number | null;
  holdingMinutes: number | null;
  flightCategory: string | null;
  crosswind: number | null;
}

export interface FlightEvent {
  time: number;
  kind: "go_around" | "holding" | "emergency";
  icao24: string;
  callsign: string | null;
  airport: string | null;
  runway: string | null;
  /** How long a hold was, in words. */
  length: string | null;
}

/** A METAR. */
export interface Report {
  airport: string;
  time: number;
  flightCategory: string | null;
  text: string | null;
}

/** What the moments of a period share. Hours, events and each airport's reports come newest first. */
export interface Background {
  legs: Packed<Leg>;
  airports: Packed<Airport>;
  hours: Packed<AirportHour>;
  events: Packed<FlightEvent>;
  reports: Packed<Report>;
}

export interface Timeline extends Span {
  step: number;
  /** The steps that have data, each at the time of its newest row. */
  steps: { time: number; aircraft: number }[];
  alerts: { time: number; alerts: number }[];
  marks: FlightEvent[];
}

export interface Period {
  timeline: Timeline;
  background: Background;
}

/** A value as JSON, gzipped, in base64. */
export type Gzipped<Value> = string & { readonly of?: Value };

export interface DashboardData extends Moment {
  isSimulated: boolean;
  /** The time in which the lake has aircraft. */
  span: Span | null;
  staleAfter: number;
  /** The `risk` settings, by key. */
  riskRules: Readonly<Record<string, number>>;
  background: Gzipped<Background>;
}

/** What a page holds when it opens. A served page also knows its version, and asks for newer ones. */
export interface PageContent {
  data: DashboardData;
  version?: string;
  /** The past moment that a saved page opens on. */
  at?: number;
  replay?: { timeline: Timeline; moments: { time: number; moment: Gzipped<Moment> }[] };
}
