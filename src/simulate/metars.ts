import { contains, KNOT } from "../geo.ts";
import { floorTo, isoTime, MINUTE, SECOND } from "../time.ts";
import { AIRPORTS, type Airport } from "./airports.ts";
import { clamp } from "./numbers.ts";
import { AREAS, checkScenario, instants, type Scenario } from "./scenario.ts";
import { dayAndTime, digits } from "./telegrams.ts";
import { type Conditions, weatherAt } from "./weather.ts";

/** A report as aviationweather.gov's `metar` API gives it, without the decoded fields. */
export interface Metar {
  icaoId: string;
  obsTime: number;
  reportTime: string;
  rawOb: string;
  lat: number;
  lon: number;
  elev: number;
  name: string;
}

const INTERVAL = 30 * MINUTE;
/** By WMO weather code. */
const WEATHER: Record<number, string> = { 51: "-DZ", 80: "-SHRA", 81: "SHRA", 95: "TSRA", 96: "+TSRAGR" };
/** The least cover, in per cent, of each word. */
const COVERS = Object.entries({ OVC: 95, BKN: 55, SCT: 30, FEW: 10 });
const UNLIMITED_VISIBILITY = 9999;

/** One reply each half hour, with a report from each of the region's airports. It tells the weather of `simulateWeather`. */
export function simulateMetars(scenario: Scenario): Iterable<Metar[]> {
  checkScenario(scenario);
  return replies(scenario);
}

function* replies(scenario: Scenario): Generator<Metar[]> {
  const stations = AIRPORTS.filter((airport) => contains(AREAS[scenario.region], airport));
  for (const time of instants(scenario, floorTo(scenario.start, INTERVAL), INTERVAL)) {
    const conditionsAt = weatherAt(scenario, time);
    yield stations.map((station) => ({
      icaoId: station.icao,
      obsTime: time / SECOND,
      reportTime: isoTime(time),
      rawOb: reportOf(station, time, conditionsAt(station)),
      lat: station.latitude,
      lon: station.longitude,
      elev: station.elevation,
      name: station.name,
    }));
  }
}

function reportOf({ icao }: Airport, time: number, now: Conditions): string {
  // The dew point is about a degree lower for every 5% of humidity.
  const spread = (100 - now.relative_humidity_2m) / 5;
  const pressure = 1020 - now.cloud_cover / 10 - now.precipitation / 2;
  const groups = [
    `METAR ${icao} ${dayAndTime(time)}Z`,
    windOf(now),
    digits(Math.min(UNLIMITED_VISIBILITY, floorTo(now.visibility, now.visibility < 5000 ? 100 : 1000)), 4),
    WEATHER[now.weather_code],
    cloudOf(now, spread),
    `${celsius(now.temperature_2m)}/${celsius(now.temperature_2m - spread)}`,
    `Q${digits(Math.round(pressure), 4)}`,
  ];
  return groups.filter(Boolean).join(" ");
}

/** Gusts are reported from 10 kt above the mean. */
function windOf({ wind_direction_10m, wind_speed_10m, wind_gusts_10m }: Conditions): string {
  const knots = (kmh: number): number => Math.round(kmh / 3.6 / KNOT);
  const [mean, gusts] = [knots(wind_speed_10m), knots(wind_gusts_10m)];
  const direction = digits(10 * Math.round(wind_direction_10m / 10) || 360, 3);
  return `${direction}${digits(mean, 2)}${gusts >= mean + 10 ? `G${digits(gusts, 2)}` : ""}KT`;
}

/** Cloud begins 400 ft up for each degree that the air is above its dew point. */
function cloudOf({ cloud_cover, weather_code }: Conditions, spread: number): string {
  const [cover] = COVERS.find(([, least]) => cloud_cover >= least) ?? [];
  const base = digits(clamp(Math.round(4 * spread), 4, 99), 3);
  return cover ? `${cover}${base}${weather_code >= 80 ? "CB" : ""}` : "NSC";
}

function celsius(degrees: number): string {
  return `${degrees < 0 ? "M" : ""}${digits(Math.round(Math.abs(degrees)), 2)}`;
}
