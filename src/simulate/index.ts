// Simulated data in the providers' own formats. Every function checks its scenario at once, then computes lazily.
export { simulateFlights } from "./flights.ts";
export { simulateMetars } from "./metars.ts";
export { simulateRoutes } from "./routes.ts";
export { DEMO, REGIONS, type Scenario } from "./scenario.ts";
export { simulateSensors } from "./sensors.ts";
export { simulateSigmets } from "./sigmets.ts";
export { simulateWeather } from "./weather.ts";
