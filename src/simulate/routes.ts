import { FOOT, KNOT } from "../geo.ts";
import { randomAt } from "../models/random.ts";
import { ceilTo, floorTo, isoTime, MINUTE, SECOND } from "../time.ts";
import { AIRLINERS } from "./aircraft-types.ts";
import type { Airport } from "./airports.ts";
import { buildFleet } from "./fleet.ts";
import { type Flight, flightAt } from "./flight.ts";
import { rounded } from "./numbers.ts";
import { motionAt } from "./profile.ts";
import { checkScenario, instants, type Scenario } from "./scenario.ts";

type Times = Record<"departure" | "arrival", number | null>;
type TrailPoint = Record<"lat" | "lng" | "alt" | "spd" | "ts" | "hd", number>;

interface AirportDetails {
  name: string;
  code: { iata: string; icao: string };
  position: { latitude: number; longitude: number; altitude: number; country: Airport["country"] };
}

/** A Flightradar24 flight-details reply, in feet, knots and epoch seconds. */
export interface FlightDetails {
  identification: { id: string; number: { default: string }; callsign: string };
  status: { live: boolean; text: string; icon: string; generic: { status: { text: string; type: string } } };
  aircraft: { model: { code: string; text: string }; registration: null; hex: string };
  airline: { name: string; short: string; code: { iata: string; icao: string } };
  airport: { origin: AirportDetails; destination: AirportDetails; real: null };
  time: Record<"scheduled" | "real" | "estimated", Times> & {
    other: { eta: number | null; updated: number };
  };
  trail: TrailPoint[];
}

const SIGHTING_INTERVAL = 30 * MINUTE;
const TIMETABLE_STEP = 5 * MINUTE;
const LATE = 15 * MINUTE;
const TRAIL_MINUTES = [0, 1, 2];

/**
 * Sightings of the airline flights, each half hour and at the last step. A sighting covers every flight that
 * was in the area during the half hour before it, so a flight is also seen once after it has landed or left.
 */
export function simulateRoutes(scenario: Scenario): Iterable<FlightDetails> {
  checkScenario(scenario);
  return sightings(scenario);
}

function* sightings(scenario: Scenario): Generator<FlightDetails> {
  const fleet = buildFleet(scenario);
  for (const time of sightingTimes(scenario)) {
    const since = Math.max(scenario.start, time - SIGHTING_INTERVAL);
    for (const slot of fleet) {
      for (let from = since; from <= time; ) {
        const flight = flightAt(scenario, slot, from);
        if (flight.service) yield detailsOf(flight, flight.service, time);
        from = flight.leaves;
      }
    }
  }
}

function* sightingTimes(scenario: Scenario): Generator<number> {
  const { start, duration, step } = scenario;
  const lastStep = floorTo(start + ceilTo(duration, step) - step, SECOND);
  for (const time of instants(scenario, ceilTo(start, SIGHTING_INTERVAL), SIGHTING_INTERVAL)) {
    if (time < lastStep) yield time;
  }
  yield lastStep;
}

function detailsOf(
  flight: Flight,
  { airline, type }: NonNullable<Flight["service"]>,
  time: number,
): FlightDetails {
  const { leg, zero } = flight;
  const [takeOff, landing] = [zero + leg.takeOff, zero + leg.landing];
  const [departed, landed] = [time > takeOff, time >= landing];
  // Most flights are a few minutes late, and a few are very late.
  const delay = 50 * MINUTE * randomAt(flight.seed, 0) ** 5;
  const scheduledDeparture = floorTo(zero + leg.offBlock - delay, TIMETABLE_STEP);
  const scheduledArrival = ceilTo(zero + leg.duration - delay, TIMETABLE_STEP);
  const late = landing - scheduledArrival > LATE;
  const state = landed ? "Landed" : late ? "Delayed" : "Estimated";
  const clock = isoTime(departed ? landing : takeOff).slice(11, 16);
  return {
    identification: {
      id: flight.icao24 + flight.sequence.toString(16).padStart(6, "0"),
      number: { default: `${airline.iata}${flight.number}` },
      callsign: flight.callsign,
    },
    status: {
      live: time < zero + leg.duration,
      text: departed ? `${state} ${clock}` : `Estimated dep ${clock}`,
      icon: late ? "yellow" : "green",
      generic: { status: { text: state.toLowerCase(), type: departed ? "arrival" : "departure" } },
    },
    aircraft: { model: { code: type, text: AIRLINERS[type].name }, registration: null, hex: flight.icao24 },
    airline: { name: airline.name, short: airline.name, code: { iata: airline.iata, icao: airline.icao } },
    airport: { origin: airportOf(leg.path.origin), destination: airportOf(leg.path.destination), real: null },
    time: {
      scheduled: { departure: seconds(scheduledDeparture), arrival: seconds(scheduledArrival) },
      real: { departure: departed ? seconds(takeOff) : null, arrival: landed ? seconds(landing) : null },
      estimated: { departure: departed ? null : seconds(takeOff), arrival: landed ? null : seconds(landing) },
      other: { eta: landed ? null : seconds(landing), updated: seconds(time) },
    },
    trail: TRAIL_MINUTES.map((minutes) => time - minutes * MINUTE)
      .filter((instant) => instant >= zero)
      .map((instant) => trailPoint(flight, instant)),
  };
}

function airportOf({ name, iata, icao, latitude, longitude, elevation, country }: Airport): AirportDetails {
  return {
    name,
    code: { iata, icao },
    position: { latitude, longitude, altitude: Math.round(elevation / FOOT), country },
  };
}

function trailPoint({ leg, zero }: Flight, time: number): TrailPoint {
  const motion = motionAt(leg, time - zero);
  return {
    lat: rounded(motion.latitude, 10_000),
    lng: rounded(motion.longitude, 10_000),
    alt: motion.onGround ? 0 : Math.max(25, 25 * Math.round(motion.altitude / FOOT / 25)),
    spd: Math.round(motion.speed / KNOT),
    ts: seconds(time),
    hd: Math.round(motion.track) % 360,
  };
}

function seconds(time: number): number {
  return Math.floor(time / SECOND);
}
