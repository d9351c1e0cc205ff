import { h } from "../dom.ts";

const PROVIDERS =
  "Unless it is simulated or your own, the data comes from adsb.lol (Open Database License, ODbL) or The OpenSky Network for positions, " +
  "Open-Meteo.com (CC BY 4.0) for forecasts, the Aviation Weather Center for METARs, SIGMETs and pilots' reports, " +
  "and Virtual Radar Server's standing data (CC0) or Flightradar24 for routes.";
const BUNDLED =
  "Airports and runways: OurAirports. Airlines: OpenFlights (ODbL). Land and lakes: Natural Earth. Places: GeoNames (CC BY 4.0).";

export function credits(): HTMLElement {
  return h(
    "footer",
    {},
    h("p", {}, "Times are UTC. Not for navigation."),
    h("p", {}, PROVIDERS),
    h("p", {}, BUNDLED),
  );
}
