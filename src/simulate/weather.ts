import { InputError } from "../errors.ts";
import { type Box, compass, contains, distance, type Point, RADIAN } from "../geo.ts";
import { randomAt } from "../models/random.ts";
import { DAY, floorTo, HOUR, isoTime, MINUTE, SECOND } from "../time.ts";
import { AIRPORTS } from "./airports.ts";
import { clamp, rounded } from "./numbers.ts";
import { AREAS, checkScenario, instants, type Region, type Scenario, streamSeed } from "./scenario.ts";
import { STORM_AIRPORTS, type Storm, stormsAt } from "./storms.ts";

const UNITS = {
  temperature_2m: "°C",
  relative_humidity_2m: "%",
  wind_speed_10m: "km/h",
  wind_gusts_10m: "km/h",
  wind_direction_10m: "°",
  precipitation: "mm",
  rain: "mm",
  cloud_cover: "%",
  weather_code: "wmo code",
  visibility: "m",
};

export type Conditions = Record<keyof typeof UNITS, number>;
type Place = Point & { elevation?: number };

export interface PlaceWeather extends Point {
  elevation: number;
  current: Conditions & { time: string; interval: number };
  [other: string]: unknown;
}

const INTERVAL = 15 * MINUTE;
/** Metres from the centre of a storm at its height: thunder within the first, showers and gusts within the second. */
const CORE_RADIUS = 22_000;
const SHOWER_RADIUS = 85_000;
/** Grid steps in degrees. The coarse one leaves no place more than 600 km from a point. */
const FINE_STEP = 0.5;
const COARSE_STEP = 7;

/** One Open-Meteo `current` reply for all the points, each quarter of an hour. */
export function simulateWeather(scenario: Scenario, points?: Point[]): Iterable<PlaceWeather[]> {
  checkScenario(scenario);
  const stray = points?.find((point) => !contains(AREAS.world, point));
  if (stray) {
    throw new InputError(
      `${stray.latitude}, ${stray.longitude} is not a place. Give a latitude from -90 to 90, then a longitude from -180 to 180.`,
    );
  }
  return replies(scenario, points ?? defaultPoints(scenario.region));
}

function* replies(scenario: Scenario, places: Place[]): Generator<PlaceWeather[]> {
  for (const time of instants(scenario, floorTo(scenario.start, INTERVAL), INTERVAL)) {
    const conditionsOf = weatherAt(scenario, time);
    const stamp = { time: isoTime(time).slice(0, 16), interval: INTERVAL / SECOND };
    yield places.map((place, index) => ({
      latitude: place.latitude,
      longitude: place.longitude,
      generationtime_ms: 0.05,
      utc_offset_seconds: 0,
      timezone: "GMT",
      timezone_abbreviation: "GMT",
      elevation: place.elevation ?? 0,
      ...(index > 0 && { location_id: index }),
      current_units: { time: "iso8601", interval: "seconds", ...UNITS },
      current: { ...stamp, ...conditionsOf(place) },
    }));
  }
}

/** Makes a function that gives any place's weather at an instant. */
export function weatherAt(scenario: Scenario, time: number): (place: Place) => Conditions {
  const phase = 360 * randomAt(streamSeed(scenario, "weather"), 0);
  const storms = stormsAt(scenario, time);
  return (place) => conditionsAt(place, time, storms, phase);
}

function defaultPoints(region: Region): Place[] {
  const area = AREAS[region];
  const airports = AIRPORTS.filter((airport) => contains(area, airport));
  if (region !== "world") return [...airports, ...grid(area, FINE_STEP)];
  const patches = STORM_AIRPORTS.world.flatMap(({ latitude, longitude }) =>
    grid(
      { south: latitude - 1.25, north: latitude + 1.25, west: longitude - 1.25, east: longitude + 1.25 },
      FINE_STEP,
    ),
  );
  return [...airports, ...patches, ...grid(area, COARSE_STEP)];
}

/** Rows `step` degrees apart, whose points are about as far apart on the ground as the rows. */
function grid({ south, north, west, east }: Box, step: number): Point[] {
  const points: Point[] = [];
  for (let latitude = south + step / 4; latitude < north; latitude += step) {
    const count = Math.ceil(((east - west) * Math.cos(latitude * RADIAN)) / step);
    for (let index = 0; index < count; index++) {
      const longitude = west + ((east - west) * (index + 0.5)) / count;
      points.push({ latitude: rounded(latitude, 1000), longitude: rounded(longitude, 1000) });
    }
  }
  return points;
}

function conditionsAt(place: Place, time: number, storms: Storm[], phase: number): Conditions {
  // Away from storms, cloud and wind come in broad waves that drift east.
  const east = place.longitude - time / (4 * HOUR) + phase;
  const cloudiness =
    0.5 + 0.3 * sine(25 * east + 14 * place.latitude) + 0.25 * sine(11 * east - 33 * place.latitude);
  const windiness = 0.5 + 0.5 * sine(17 * east + 21 * place.latitude);
  // Each is 1 at a storm's centre, and falls to 0 at the edge of its core or of its showers.
  const within = (radius: number): number =>
    Math.max(0, ...storms.map((storm) => storm.strength - distance(storm.centre, place) / radius));
  const core = within(CORE_RADIUS);
  const showers = within(SHOWER_RADIUS);

  const cloud = clamp(100 * cloudiness + 400 * showers, 0, 100);
  const drizzle = cloudiness > 0.97 ? 0.1 : 0;
  const rain = rounded(drizzle + 3 * showers + 9 * core, 10);
  const wind = 6 + 16 * windiness + 40 * Math.sqrt(showers) + 8 * core;
  return {
    temperature_2m: rounded(fairTemperature(place, time) - 2 * cloudiness - 6 * showers, 10),
    relative_humidity_2m: Math.round(clamp(40 + 35 * cloudiness + 50 * showers, 0, 100)),
    wind_speed_10m: rounded(wind, 10),
    wind_gusts_10m: rounded(1.6 * wind, 10),
    wind_direction_10m: Math.round(compass(250 + 50 * sine(9 * east + 13 * place.latitude) - 40 * showers)),
    precipitation: rain,
    rain,
    cloud_cover: Math.round(cloud),
    weather_code: weatherCode(core, showers, rain, cloud),
    visibility: 20 * Math.round(((32_000 - 14_000 * cloudiness) * 0.1 ** (showers + 0.7 * core)) / 20),
  };
}

/** By latitude, season, solar time and height. */
function fairTemperature({ latitude, longitude, elevation = 0 }: Place, time: number): number {
  const summer = sine((360 * (time / DAY - 110)) / 365.2425);
  const afternoon = sine(360 * (time / DAY) + longitude - 135);
  return 28 - 0.0065 * latitude ** 2 + 0.19 * latitude * summer + 4.5 * afternoon - 0.0065 * elevation;
}

/** The WMO code: thunderstorm, showers, drizzle, or one of the four degrees of cloud. */
function weatherCode(core: number, showers: number, rain: number, cloud: number): number {
  if (core > 0) return core > 0.7 ? 96 : 95;
  if (rain > 0 && showers > 0) return rain > 1 ? 81 : 80;
  if (rain > 0) return 51;
  return [20, 50, 80].filter((limit) => cloud >= limit).length;
}

function sine(degrees: number): number {
  return Math.sin(degrees * RADIAN);
}
