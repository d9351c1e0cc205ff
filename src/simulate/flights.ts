import { compass, FOOT } from "../geo.ts";
import { deriveSeed, seededRandom } from "../models/random.ts";
import { MINUTE, SECOND } from "../time.ts";
import { emergencyAt } from "./emergencies.ts";
import { buildFleet } from "./fleet.ts";
import { type Flight, flightAt } from "./flight.ts";
import { between, modulo, rounded } from "./numbers.ts";
import { motionAt } from "./profile.ts";
import { checkScenario, instants, type Scenario } from "./scenario.ts";

/** The 17 values of an OpenSky state vector. */
export type StateVector = [
  icao24: string,
  callsign: string,
  originCountry: string,
  timePosition: number | null,
  lastContact: number,
  longitude: number | null,
  latitude: number | null,
  baroAltitude: number | null,
  onGround: boolean,
  velocity: number,
  trueTrack: number,
  verticalRate: number | null,
  sensors: null,
  geoAltitude: number | null,
  squawk: string,
  spi: boolean,
  positionSource: number,
];

export interface StatesResponse {
  time: number;
  states: StateVector[];
}

// Transponders report altitude in steps of 25 ft, and vertical rate in steps of 64 ft/min.
const ALTITUDE_STEP = 25 * FOOT;
const RATE_STEP = (64 * FOOT) / 60;

/** Reception fails for this long at a time, for about one aircraft in `FAULT_ODDS` in each of two ways. */
const FAULT_SPELL = 4 * MINUTE;
const FAULT_ODDS = 128;
const STALE = 0;
const NO_POSITION = 1;

/** One OpenSky `/states/all` response per step. */
export function simulateFlights(scenario: Scenario): Iterable<StatesResponse> {
  checkScenario(scenario);
  return snapshots(scenario);
}

function* snapshots(scenario: Scenario): Generator<StatesResponse> {
  const fleet = buildFleet(scenario);
  const flights: Flight[] = [];
  for (const time of instants(scenario, scenario.start, scenario.step)) {
    const emergency = emergencyAt(scenario, fleet, time);
    const states = fleet.map((slot) => {
      let flight = flights[slot.index];
      if (!flight || time >= flight.leaves) {
        flight = flightAt(scenario, slot, time);
        flights[slot.index] = flight;
      }
      return stateOf(flight, time, slot === emergency);
    });
    yield { time: time / SECOND, states };
  }
}

function stateOf(flight: Flight, time: number, inEmergency: boolean): StateVector {
  const spellStart = time - modulo(time + flight.seed * SECOND, FAULT_SPELL);
  const reliable = inEmergency || flight.delay !== undefined || spellStart < flight.enters;
  const fault = reliable ? undefined : deriveSeed(flight.seed, spellStart) % FAULT_ODDS;
  const heard = fault === STALE ? spellStart : time;
  const located = fault !== NO_POSITION;
  const motion = motionAt(flight.leg, heard - flight.zero);
  const hasAltitude = located && !motion.onGround;
  const noise = seededRandom(deriveSeed(flight.seed, heard));
  const rateSteps = Math.round(motion.verticalRate / RATE_STEP + between(noise, [-0.75, 0.75]));
  return [
    flight.icao24,
    flight.callsign.padEnd(8),
    flight.country,
    located ? heard / SECOND : null,
    heard / SECOND,
    located ? rounded(motion.longitude, 10_000) : null,
    located ? rounded(motion.latitude, 10_000) : null,
    hasAltitude ? reportedAltitude(motion.altitude) : null,
    motion.onGround,
    rounded(motion.speed * between(noise, [0.997, 1.003]), 100),
    compass(rounded(motion.track, 100)),
    motion.onGround ? null : rounded(rateSteps * RATE_STEP, 100),
    null,
    hasAltitude ? reportedAltitude(motion.altitude * 1.015 + 45) : null,
    inEmergency ? "7700" : flight.squawk,
    false,
    0,
  ];
}

function reportedAltitude(metres: number): number {
  return rounded(Math.round(metres / ALTITUDE_STEP) * ALTITUDE_STEP, 100);
}
