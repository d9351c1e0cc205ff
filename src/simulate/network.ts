import { type Box, bearing, contains, distance, travel } from "../geo.ts";
import { AIRLINERS, type AirlinerType } from "./aircraft-types.ts";
import { AIRLINES, type Airline } from "./airlines.ts";
import { AIRPORTS, type Airport } from "./airports.ts";
import { type Random, weightedPicker } from "./numbers.ts";

export interface Route {
  airline: Airline;
  /** The end that is inside the area, if only one is. */
  near: Airport;
  far: Airport;
  types: AirlinerType[];
  weight: number;
}

const KM = 1000;
const SHORTEST = 280 * KM;
const TURBOPROP_RANGE = 900 * KM;
const SHORT_HAUL_RANGE = 4000 * KM;
const LONG_HAUL_RANGE = 13_500 * KM;
/** Only airports this busy draw long-haul flights from airlines based elsewhere. */
const LONG_HAUL_TRAFFIC = 5;
const SHORTEST_CROSSING = 400 * KM;
const CROSSING_PRECISION = 50 * KM;
const SHORT_ROUTE = 1300 * KM;

const ROUTES = AIRLINES.flatMap((airline) => {
  const network = airline.bases.flatMap((base) => routesFrom(airline, base));
  const total = network.reduce((sum, route) => sum + route.weight, 0);
  return network.map((route) => ({ ...route, weight: (airline.size * route.weight) / total }));
});

/** Makes a function that picks among the airlines' routes that touch an area. */
export function routePicker(area: Box): (random: Random) => Route {
  return weightedPicker(
    ROUTES.flatMap((route) => seenFrom(area, route)),
    (route) => route.weight,
  );
}

/** The routes of under two hours or so that have an airport as their near end. */
export function shortRoutesTo(airport: Airport): Route[] {
  return ROUTES.filter(({ near, far }) => near === airport || far === airport)
    .map((route) => ({ ...route, near: airport, far: route.near === airport ? route.far : route.near }))
    .filter(({ far }) => distance(airport, far) < SHORT_ROUTE);
}

/** Traffic between two airports grows with their sizes and falls with their distance. */
function routesFrom(airline: Airline, base: Airport): Route[] {
  return AIRPORTS.flatMap((far) => {
    const length = distance(base, far);
    if (length < SHORTEST || length > LONG_HAUL_RANGE) return [];
    if (length > SHORT_HAUL_RANGE && far.traffic < LONG_HAUL_TRAFFIC) return [];
    const types = (length > SHORT_HAUL_RANGE ? airline.longHaul : airline.shortHaul).filter(
      (type) => length < TURBOPROP_RANGE || AIRLINERS[type].kind !== "turboprop",
    );
    const weight = (base.traffic * far.traffic) / Math.max(length, 1500 * KM) ** 1.5;
    return types.length > 0 ? [{ airline, near: base, far, types, weight }] : [];
  });
}

function seenFrom(area: Box, route: Route): Route[] {
  const { near, far } = route;
  if (contains(area, near)) return [route];
  if (contains(area, far)) return [{ ...route, near: far, far: near }];
  const length = distance(near, far);
  if (length > SHORT_HAUL_RANGE) return [];
  const course = bearing(near, far);
  let crossing = 0;
  for (let along = 0; along < length; along += CROSSING_PRECISION) {
    if (contains(area, travel(near, course, along))) crossing += CROSSING_PRECISION;
  }
  // The table lacks most of the airports whose traffic passes overhead, so the few count for more.
  return crossing >= SHORTEST_CROSSING ? [{ ...route, weight: 3 * route.weight }] : [];
}
