import { InputError } from "../errors.ts";
import { KNOT, type Point, travel } from "../geo.ts";
import { deriveSeed, seededRandom } from "../models/random.ts";
import { floorTo, HOUR, MINUTE, SECOND } from "../time.ts";
import { between, entry, modulo, pick, type Random, type Range, rounded } from "./numbers.ts";
import { AREAS, checkScenario, instants, type Region, type Scenario, streamSeed } from "./scenario.ts";
import { STORM_SPEED, stormsAt } from "./storms.ts";
import { dayAndTime, digits } from "./telegrams.ts";

interface Warning {
  /** Which of the warnings in force it is; the storm's is 0. */
  series: number;
  from: number;
  lasts: number;
  hazard: string;
  qualifier: string;
  /** Feet. */
  base: number | null;
  top: number;
  corners: Point[];
  movement?: { course: number; knots: number };
}

export interface Sigmet {
  seriesId: string;
  hazard: string;
  validTimeFrom: number;
  validTimeTo: number;
  base: number | null;
  top: number;
  coords: { lon: number; lat: number }[];
  [other: string]: unknown;
}

/** How often the storm's area is drawn again, and so how often the list changes. */
const REISSUE = 30 * MINUTE;
const OTHERS_LAST = 4 * HOUR;
const MAX_COUNT = 10_000;
const DEFAULT_COUNT: Record<Region, number> = { france: 3, world: 120 };
const RADIUS: Record<Region, Range> = { france: [50_000, 90_000], world: [80_000, 350_000] };
const STORM_RADIUS = 70_000;
const HAZARDS = [
  { hazard: "TURB", qualifier: "SEV", base: 28_000, top: 36_000 },
  { hazard: "TURB", qualifier: "SEV", base: 20_000, top: 30_000 },
  { hazard: "ICE", qualifier: "SEV", base: 9000, top: 17_000 },
  { hazard: "MTW", qualifier: "SEV", base: 6000, top: 14_000 },
];
const COMPASS_POINTS = ["N", "NE", "E", "SE", "S", "SW", "W", "NW"];
/** The ICAO code for a place that has none. */
const NOWHERE = "ZZZZ";

/** One aviationweather.gov `isigmet` reply each half hour, with the `count` warnings then in force. */
export function simulateSigmets(scenario: Scenario, count?: number): Iterable<Sigmet[]> {
  checkScenario(scenario);
  if (count !== undefined && !(Number.isInteger(count) && count >= 1 && count <= MAX_COUNT)) {
    throw new InputError(
      `The number of SIGMETs must be a whole number from 1 to ${MAX_COUNT}, not ${count}.`,
    );
  }
  return replies(scenario, count ?? DEFAULT_COUNT[scenario.region]);
}

function* replies(scenario: Scenario, count: number): Generator<Sigmet[]> {
  for (const time of instants(scenario, floorTo(scenario.start, REISSUE), REISSUE)) {
    yield Array.from({ length: count }, (_, series) =>
      sigmetOf(series === 0 ? stormWarning(scenario, time) : otherWarning(scenario, series, time)),
    );
  }
}

function stormWarning(scenario: Scenario, from: number): Warning {
  const [{ centre, course }] = stormsAt(scenario, from + REISSUE / 2);
  return {
    series: 0,
    from,
    lasts: REISSUE,
    hazard: "TS",
    qualifier: "EMBD",
    base: null,
    top: 39_000,
    corners: polygonAround(
      centre,
      STORM_RADIUS,
      seededRandom(deriveSeed(streamSeed(scenario, "sigmets"), from)),
    ),
    movement: { course, knots: Math.round(STORM_SPEED / (HOUR / SECOND) / KNOT) },
  };
}

function otherWarning(scenario: Scenario, series: number, time: number): Warning {
  const from = time - modulo(time + series * 3 * REISSUE, OTHERS_LAST);
  const random = seededRandom(deriveSeed(deriveSeed(streamSeed(scenario, "sigmets"), series), from));
  const { south, north, west, east } = AREAS[scenario.region];
  const centre = {
    latitude: between(random, [Math.max(south + 1, -55), Math.min(north - 1, 65)]),
    // Far enough from the edges that no area crosses the antimeridian.
    longitude: (west + east) / 2 + (east - west) * between(random, [-0.45, 0.45]),
  };
  const corners = polygonAround(centre, between(random, RADIUS[scenario.region]), random);
  return { series, from, lasts: OTHERS_LAST, ...pick(random, HAZARDS), corners };
}

/** A closed ring whose corners are on whole minutes of arc, as in the text of a SIGMET. */
function polygonAround(centre: Point, radius: number, random: Random): Point[] {
  const corners = [0, 60, 120, 180, 240, 300].map((course) => {
    const corner = travel(
      centre,
      course + between(random, [-15, 15]),
      radius * between(random, [0.85, 1.15]),
    );
    return { latitude: rounded(corner.latitude, 60), longitude: rounded(corner.longitude, 60) };
  });
  return [...corners, entry(corners, 0)];
}

function sigmetOf({ series, from, lasts, hazard, qualifier, base, top, corners, movement }: Warning): Sigmet {
  const seriesId = `${lettersOf(series)}${digits(1 + modulo(Math.floor(from / lasts), 99), 2)}`;
  const dir = movement ? entry(COMPASS_POINTS, Math.round(movement.course / 45) % 8) : null;
  const area = corners.map((corner) => `${arc(corner.latitude, "NS", 2)} ${arc(corner.longitude, "EW", 3)}`);
  const levels =
    base === null ? `TOP FL${digits(top / 100, 3)}` : `FL${digits(base / 100, 3)}/${digits(top / 100, 3)}`;
  const rawSigmet = [
    `${NOWHERE} SIGMET ${seriesId} VALID ${dayAndTime(from)}/${dayAndTime(from + lasts)} ${NOWHERE}-`,
    `${NOWHERE} SIMULATED FIR ${qualifier} ${hazard} FCST WI`,
    `${area.join(" - ")} ${levels} ${movement ? `MOV ${dir} ${movement.knots}KT` : "STNR"} NC=`,
  ].join("\n");
  return {
    icaoId: NOWHERE,
    firId: NOWHERE,
    firName: `${NOWHERE} SIMULATED`,
    receiptTime: new Date(from).toISOString(),
    validTimeFrom: from / SECOND,
    validTimeTo: (from + lasts) / SECOND,
    seriesId,
    hazard,
    qualifier,
    base,
    top,
    geom: "AREA",
    coords: corners.map((corner) => ({
      lon: rounded(corner.longitude, 1000),
      lat: rounded(corner.latitude, 1000),
    })),
    dir,
    spd: movement ? String(movement.knots) : null,
    chng: "NC",
    rawSigmet,
  };
}

/** A, B … Z, AA, AB … */
function lettersOf(index: number): string {
  return (index >= 26 ? lettersOf(Math.floor(index / 26) - 1) : "") + String.fromCharCode(65 + (index % 26));
}

/** An angle as hemisphere, degrees and minutes: N4901. */
function arc(degrees: number, hemispheres: string, width: number): string {
  const minutes = Math.round(Math.abs(degrees) * 60);
  return `${hemispheres[degrees < 0 ? 1 : 0]}${digits(Math.floor(minutes / 60), width)}${digits(minutes % 60, 2)}`;
}
