import { declareFormatted } from "../engine/catalogue/built-in.ts";
import { PIREPS } from "./aloft/shape.ts";
import { SIGMETS } from "./hazards/shape.ts";
import { FLIGHTS } from "./positions/shape.ts";
import { AIRCRAFT, AIRLINES, AIRPORTS, RUNWAYS } from "./reference/shape.ts";
import { ROAD_COUNTS, ROAD_SENSORS } from "./road/shape.ts";
import { ROUTES } from "./routes/shape.ts";
import { STANDING_DATA } from "./standing-data/shape.ts";
import { METARS } from "./weather/metars/shape.ts";
import { WEATHER } from "./weather/shape.ts";

// Each kind of record has a table, which `sql/formatted/<shape>.sql` declares. The others carry on columns of the first.

export const flights = declareFormatted(FLIGHTS);
export const weather = declareFormatted(WEATHER, flights);
export const metars = declareFormatted(METARS, flights);
export const sigmets = declareFormatted(SIGMETS, flights);
export const pireps = declareFormatted(PIREPS, flights);
export const routes = declareFormatted(ROUTES, flights);
export const roadCounts = declareFormatted(ROAD_COUNTS, flights);
export const roadSensors = declareFormatted(ROAD_SENSORS, flights);
export const standingData = declareFormatted(STANDING_DATA, flights);
export const ingestedAirports = declareFormatted(AIRPORTS, flights);
export const ingestedAirlines = declareFormatted(AIRLINES, flights);
export const ingestedRunways = declareFormatted(RUNWAYS, flights);
export const ingestedAircraft = declareFormatted(AIRCRAFT, flights);
