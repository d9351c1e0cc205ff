export { readOpenSky as readFlights } from "./opensky.ts";
