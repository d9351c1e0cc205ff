import type { Packed } from "./packing.ts";

// What the page is told about the lake. Both sides compile this file, so it uses neither Node nor the DOM.
// Times are epoch milliseconds, measures are in the lake's units, and null is unknown.

export interface Reading {
  time: number;
  code: number | null;
  /** Null also where it varies. */
  windDirection: number | null;
  wind: number | null;
  /** Null also where the wind is steady. */
  gusts: number | null;
  visibilityKm: number | null;
  temperature: number | null;
}

export interface WeatherPoint extends Reading {
  latitude: number;
  longitude: number;
  precipitation: number | null;
  cloudCover: number | null;
  isStorm: boolean;
  /** It is a METAR, not a forecast. */
  isStation: boolean;
  /** The airport that the point is at, if any. */
  airportCode: string | null;
  airportName: string | null;
  /** The airports that have no nearer point. */
  nearestTo: { code: string; km: number }[];
}

export interface Hazard {
  sigmet: string;
  hazard: string | null;
  status: "inside" | "approaching";
  minutesToEntry: number | null;
}

export interface Aircraft {
  icao24: string;
  callsign: string | null;
  country: string | null;
  airline: string | null;
  airlineCode: string | null;
  type: string | null;
  registration: string | null;
  observedAt: number;
  /** Seconds by which the position is older than the observation. */
  positionAge: number | null;
  latitude: number;
  longitude: number;
  altitude: number | null;
  feet: number | null;
  velocity: number | null;
  knots: number | null;
  verticalRate: number | null;
  feetPerMinute: number | null;
  track: number | null;
  onGround: boolean;
  squawk: string | null;
  /** Without a station, it is a forecast. */
  weather: { time: number; station: string | null; code: number | null } | null;
  weatherKm: number | null;
  riskScore: number | null;
  riskCategory: "HIGH" | "MEDIUM" | "LOW" | "UNKNOWN";
  riskFactors: string | null;
  riskReasons: { text: string; points: number | null }[];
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
  /** It is no longer heard, and is here only for its alert. */
  isSilent: boolean;
}

export interface Sigmet extends Span {
  id: string;
  /** Its region and series. */
  name: string | null;
  isInForce: boolean;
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
  /** What an open emergency squawks or declares. */
  code: string | null;
  /** The condition still holds, or it is an emergency that was not seen to end. */
  isOpen: boolean;
  /** Its aircraft fell silent, so its end is not known. */
  isSilent: boolean;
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
  isSilent: boolean;
  isCongested: boolean | null;
  congestedMinutes: number;
  minutes: number;
}

export interface Junction {
  junction: string;
  hour: number;
  vehicles: number | null;
  vehiclesInDay: number | null;
  /** How many hours of the day were counted. */
  hours: number;
}

export interface Roads {
  /** The time at which sensors count as congested or silent. */
  at: number;
  sensors: RoadSensor[];
  junctions: Junction[];
}

/** The airports' last day, up to a moment. Hours and events come newest first. */
export interface AirportTraffic {
  days: Packed<AirportDay>;
  hours: Packed<AirportHour>;
  events: Packed<FlightEvent>;
}

/** The sky at one time. */
export interface Moment extends AirportTraffic {
  /** The time of the newest aircraft, if there is one. */
  newest: number | null;
  /** What happened later is not known yet. At the lake's end this lies ahead, as a landing can be put after its last position. */
  knownUntil: number;
  aircraft: Packed<Aircraft>;
  weather: Packed<WeatherPoint>;
  sigmets: Sigmet[];
  alerts: Alert[];
  routes: Routes | null;
  roads: Roads;
}

export interface Span {
  from: number;
  to: number;
}

export interface Leg extends Span {
  number: number;
  icao24: string;
  origin: string | null;
  destination: string | null;
  landingTime: number | null;
  /** Null for the recent track of an aircraft that is on no leg. */
  kilometres: number | null;
  /**
   * Its positions in order, four numbers each: the change from the one before in seconds, and in thousandths of a
   * degree of latitude and longitude; then the altitude in hundreds of feet. The first is a change from zero.
   */
  trail: (number | null)[];
}

export interface StoryEntry {
  /** Its leg's `number`. */
  leg: number;
  /** Null for a remark on the whole leg. */
  time: number | null;
  kind: string;
  /** It can be told from `knownAt` on. */
  text: string;
  /** A sentence on its airport's weather. */
  weather: string | null;
  knownAt: number;
  /** What can be told before that. */
  meanwhile: string | null;
}

export interface Airport {
  code: string;
  iata: string | null;
  name: string | null;
  latitude: number;
  longitude: number;
  /** It is large, and the lake has seen its traffic. */
  isMajor: boolean;
  /** It has a tenth of the movements of the busiest, or more. */
  isBusy: boolean;
  /** Each end of each runway. */
  runways: { name: string; latitude: number; longitude: number; heading: number; metres: number }[];
}

export interface Movements {
  takeoffs: number;
  landings: number;
}

export interface AirportDay extends Movements, Span {
  airport: string;
  goArounds: number | null;
  movementsAnHour: number;
  /** Without a name, the movements whose runway could not be told. */
  runways: (Movements & { name: string | null })[];
}

export interface AirportHour extends Movements {
  airport: string;
  hour: number;
  goArounds: number | null;
  holdingMinutes: number | null;
  flightCategory: string | null;
  crosswind: number | null;
  observedMinutes: number | null;
}

export interface FlightEvent {
  time: number;
  kind: "go_around" | "holding" | "emergency";
  icao24: string;
  callsign: string | null;
  airport: string | null;
  runway: string | null;
  /** How long a hold was, in words; null while it goes on. */
  length: string | null;
}

export interface Mark extends FlightEvent {
  /** The time of the moment that shows it. */
  shownAt: number;
}

/** A METAR. Its wind is in knots. */
export interface Report extends Reading {
  airport: string;
  station: string;
  /** When it is too old to show. */
  until: number;
  flightCategory: string | null;
  text: string | null;
}

export type Level = "high" | "medium" | "low";

interface Place {
  latitude: number;
  longitude: number;
}

export interface Pirep extends Place {
  time: number;
  feet: number | null;
  turbulence: string | null;
  icing: string | null;
  level: Level;
  text: string | null;
}

export interface Wind {
  hour: number;
  flightLevel: number;
  direction: number | null;
  knots: number | null;
  temperature: number | null;
  aircraft: number;
}

export interface WindCell extends Place {
  main: Wind;
  levels: Wind[];
}

export interface GpsCell extends Place {
  aircraft: number;
  affected: number | null;
  percent: number | null;
  level: Level | null;
  displaced: number;
}

/** The map's optional layers, each with what it draws. */
export interface OverlayRows {
  pireps: Pirep;
  winds: WindCell;
  gps: GpsCell;
}

export type OverlayName = keyof OverlayRows;
export type OverlayRow = OverlayRows[OverlayName];

/** What the moments of a period share. Each airport's reports come newest first. */
export interface Background {
  legs: Packed<Leg>;
  stories: Packed<StoryEntry>;
  airports: Packed<Airport>;
  reports: Packed<Report>;
  /** Those that can be switched on. */
  overlays: OverlayName[];
}

export interface Timeline extends Span {
  step: number;
  /** The steps that have data, each at the time of its newest row. */
  steps: { time: number; aircraft: number }[];
  alerts: { time: number; alerts: number }[];
  gaps: Span[];
  marks: Mark[];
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

export interface SavedMoment {
  time: number;
  moment: Gzipped<Moment>;
}

/** Each layer as it stood at some of a page's moments, in order. */
export type SavedOverlays = { [Name in OverlayName]?: { time: number; rows: Gzipped<Packed<OverlayRow>> }[] };

/** What a page holds when it opens. A served page also knows its version, and asks for newer ones. */
export interface PageContent {
  data: DashboardData;
  version?: string;
  /** The past moment that a saved page opens on. */
  at?: number;
  replay?: { timeline: Timeline; moments: SavedMoment[] };
  /** A served page asks for them instead. */
  overlays?: SavedOverlays;
}
