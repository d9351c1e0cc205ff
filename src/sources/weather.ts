export { readOpenMeteo as readWeather } from "./open-meteo.ts";
