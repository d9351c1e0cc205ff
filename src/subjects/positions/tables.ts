import type { DerivedTable, FormattedTable, Subject } from "../../engine/catalogue/relations.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { MINUTE } from "../../time.ts";
import { warnOfWeatherGaps } from "../weather/gaps.ts";
import { fitPhaseModels } from "./phase-models.ts";
import { FLIGHTS, WEATHER } from "./shape.ts";

export const flights: FormattedTable = {
  name: "formatted.flights",
  path: "formatted/opensky/flights",
  description: "An aircraft at an observation time, from any position source",
  time: "observation_time",
  partition: "hour",
  shape: FLIGHTS,
  key: ["icao24", "observation_time"],
  prefer: ["time_position desc", "last_contact desc"],
  columns: columns({
    icao24: ["text", "Transponder address, in lower-case hexadecimal"],
    callsign: ["text", "Callsign, trimmed"],
    origin_country: ["text", "Country that the address belongs to; not where the flight began"],
    observation_time: ["timestamp", "The snapshot's time; else the row's own; else --at; else last_contact"],
    time_position: ["timestamp", "When the position was last updated"],
    last_contact: ["timestamp", "When the aircraft was last heard"],
    latitude: ["double", "Latitude", "°"],
    longitude: ["double", "Longitude", "°"],
    baro_altitude: ["double", "Barometric altitude", "m"],
    geo_altitude: ["double", "Geometric altitude", "m"],
    velocity: ["double", "Speed over the ground", "m/s"],
    vertical_rate: ["double", "Rate of climb; negative in a descent", "m/s"],
    true_track: ["double", "Track, clockwise from true north", "°"],
    on_ground: ["boolean", "The position is a surface report. Later layers treat NULL as airborne"],
    squawk: ["text", "Transponder code, four octal digits"],
    spi: ["boolean", "The special purpose indicator is set"],
    category: ["integer", "OpenSky's aircraft category, 0 to 20"],
    position_source: ["integer", "OpenSky's code for the source of the position"],
    position_source_label: ["text", "ADS-B, ASTERIX, MLAT or FLARM"],
    extracted_at: ["timestamp", "When the raw file was ingested"],
  }),
};

const measurements = columns({
  elevation: ["double", "Height of the weather point", "m"],
  weather_time: ["timestamp", "The time that the weather is for"],
  temperature_2m: ["double", "Air temperature at 2 m", "°C"],
  relative_humidity_2m: ["double", "Relative humidity at 2 m", "%"],
  wind_speed_10m: ["double", "Wind speed at 10 m", "km/h"],
  wind_gusts_10m: ["double", "Strongest gust at 10 m", "km/h"],
  wind_direction_10m: ["double", "Where the wind at 10 m comes from", "°"],
  precipitation: ["double", "Rain, showers and snow", "mm per 15 min"],
  rain: ["double", "Rain alone", "mm per 15 min"],
  cloud_cover: ["double", "Cloud cover", "%"],
  weather_code: ["integer", "WMO weather code; 95 and above is a thunderstorm"],
  visibility: ["double", "Visibility", "m"],
});

export const weather: FormattedTable = {
  name: "formatted.weather",
  path: "formatted/open_meteo/weather",
  description: "The weather at a point at a time",
  time: "weather_time",
  partition: "hour",
  shape: WEATHER,
  // Open-Meteo gives two places in one model cell the same coordinates, but their own elevation and values.
  key: ["latitude", "longitude", "elevation", "weather_time"],
  prefer: ["weather_kind = 'current' desc", "fetched_at desc"],
  columns: [
    ...columnsOf(flights, "latitude", "longitude"),
    ...measurements,
    ...columns({
      weather_kind: ["text", "current or hourly: the part of the reply that it is from"],
      fetched_at: ["timestamp", "When it was fetched: live or --at; else the reply's current time"],
    }),
    ...columnsOf(flights, "extracted_at"),
  ],
};

export const flightsWeather: DerivedTable = {
  name: "enriched.flights_weather",
  path: "enriched/sky_safe/flights_weather",
  description: "A formatted flight row with its weather, risk, phase and anomaly score",
  time: "observation_time",
  partition: "hour",
  inputs: [{ table: flights }, { table: weather, lookBack: 90 * MINUTE }],
  lookups: [
    { name: "weather_readings", reads: [weather] },
    { name: "weather_points", reads: [weather] },
    { name: "weather_choices", reads: [weather] },
  ],
  async prepare(job) {
    await job.workspace.run(job.sql("enriched/add_weather_choices"));
    await fitPhaseModels(job);
  },
  review: warnOfWeatherGaps,
  columns: [
    ...flights.columns,
    ...columns({
      weather_latitude: ["double", "Latitude of the weather point", "°"],
      weather_longitude: ["double", "Longitude of the weather point", "°"],
      dist_km: ["double", "Distance to the weather point", "km"],
    }),
    ...measurements,
    ...columns({
      risk_score: ["integer", "Surface weather risk, 0 to 100; NULL without weather"],
      risk_category: ["text", "HIGH, MEDIUM, LOW or UNKNOWN"],
      risk_factors: ["text", "What scored, comma-joined; empty when nothing did"],
      risk_is_partial: ["boolean", "Some weather inputs were missing, and scored 0"],
      flight_phase: ["text", "Ground, Takeoff / Landing, Climb / Descent or Cruise"],
      flight_phase_id: ["integer", "0, 1 or 2 for the airborne phases, in that order"],
      phase_method: ["text", "kmeans or rules"],
      anomaly_score: ["double", "Distance to the nearest centroid of its minute", "standard deviations"],
      anomaly_threshold: ["double", "The minute's mean score plus 2σ", "standard deviations"],
      is_anomaly: ["boolean", "The score is above the threshold"],
    }),
  ],
};

export const flightsSubject: Subject = {
  formatted: [flights, weather],
  derived: [flightsWeather],
  views: [],
};
