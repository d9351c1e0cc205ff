import type { FormattedTable } from "../../engine/catalogue/relations.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { flights } from "../positions/tables.ts";
import { WEATHER } from "./shape.ts";

export const weather: FormattedTable = {
  name: "formatted.weather",
  path: "formatted/open_meteo/weather",
  description: "The weather at a point at a time",
  time: "weather_time",
  partition: "hour",
  shape: WEATHER,
  isForecast: true,
  // Open-Meteo gives two places in one model cell the same coordinates, but their own elevation and values.
  key: ["latitude", "longitude", "elevation", "weather_time"],
  prefer: ["weather_kind = 'current' desc", "fetched_at desc"],
  columns: [
    ...columnsOf(flights, "latitude", "longitude"),
    ...columns({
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
    }),
    ...columns({
      weather_kind: ["text", "current or hourly: the part of the reply that it is from"],
      fetched_at: ["timestamp", "When it was fetched: live or --at; else the reply's current time"],
    }),
    ...columnsOf(flights, "extracted_at"),
  ],
};
