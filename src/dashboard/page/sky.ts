import type {
  Aircraft,
  Airport,
  AirportDay,
  AirportHour,
  AirportTraffic,
  Alert,
  Background,
  DashboardData,
  FlightEvent,
  Gzipped,
  Leg,
  OverlayName,
  Report,
  StoryEntry,
  WeatherPoint,
} from "../data.ts";
import { unpack } from "../packing.ts";
import { type Point, project } from "./map/geometry.ts";

// The lake's data, unpacked and placed on the map.

export type Flight = Aircraft & Point;
export type Station = WeatherPoint & Point;
export type PlacedAirport = Airport & Point;

export interface Sky
  extends Omit<DashboardData, "aircraft" | "weather" | "background" | keyof AirportTraffic> {
  /** Those that are heard. */
  aircraft: Flight[];
  /** The silent ones too. */
  byAddress: Map<string, Flight>;
  /** The open emergencies, by address. */
  emergencies: Map<string, Alert>;
  weather: Station[];
  hasWeather: boolean;
  /** These three are by airport. */
  days: Map<string, AirportDay>;
  hours: Map<string, AirportHour[]>;
  events: Map<string | null, FlightEvent[]>;
}

/** A period's `Background`. Legs are by aircraft, stories by leg, and reports by airport. */
export interface Scenery {
  airports: PlacedAirport[];
  byCode: Map<string, PlacedAirport>;
  legs: Map<string, Leg[]>;
  stories: Map<number, StoryEntry[]>;
  reports: Map<string, Report[]>;
  overlays: OverlayName[];
}

export function placed<Row extends { longitude: number; latitude: number }>(row: Row): Row & Point {
  return Object.assign(row, project(row.longitude, row.latitude));
}

export function listsBy<Row, Key>(rows: readonly Row[], keyOf: (row: Row) => Key): Map<Key, Row[]> {
  const lists = new Map<Key, Row[]>();
  for (const row of rows) {
    const list = lists.get(keyOf(row));
    if (list) list.push(row);
    else lists.set(keyOf(row), [row]);
  }
  return lists;
}

export function skyOf(data: DashboardData): Sky {
  const all = unpack(data.aircraft).map(placed);
  const aircraft = all.filter(({ isSilent }) => !isSilent);
  const urgent = data.alerts.filter(({ kind, isOpen }) => isOpen && kind === "emergency_squawk");
  return {
    ...data,
    aircraft,
    byAddress: new Map(all.map((each) => [each.icao24, each])),
    emergencies: new Map(urgent.map((alert) => [alert.icao24, alert])),
    weather: unpack(data.weather).map(placed),
    hasWeather: aircraft.some(({ riskScore }) => riskScore !== null),
    days: new Map(unpack(data.days).map((day) => [day.airport, day])),
    hours: listsBy(unpack(data.hours), ({ airport }) => airport),
    events: listsBy(unpack(data.events), ({ airport }) => airport),
  };
}

/** The aircraft that fell silent in an emergency. */
export function lostIn({ emergencies, byAddress }: Sky): Flight[] {
  return [...emergencies.keys()]
    .flatMap((icao24) => byAddress.get(icao24) ?? [])
    .filter(({ isSilent }) => isSilent);
}

export function sceneryOf(background: Background): Scenery {
  const airports = unpack(background.airports).map(placed);
  return {
    airports,
    byCode: new Map(airports.map((each) => [each.code, each])),
    legs: listsBy(unpack(background.legs), ({ icao24 }) => icao24),
    stories: listsBy(unpack(background.stories), ({ leg }) => leg),
    reports: listsBy(unpack(background.reports), ({ airport }) => airport),
    overlays: background.overlays,
  };
}

export async function fromGzip<Value>(text: Gzipped<Value>): Promise<Value> {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  const stream = new ReadableStream({
    start(controller) {
      controller.enqueue(bytes);
      controller.close();
    },
  });
  return new Response(stream.pipeThrough(new DecompressionStream("gzip"))).json();
}
