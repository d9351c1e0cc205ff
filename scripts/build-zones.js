// Gives the reference data's SQL the function timezone_at(latitude, longitude, country).
import { DOUBLE, DuckDBScalarFunction, VARCHAR } from "@duckdb/node-api";
import lookUp from "@photostructure/tz-lookup";
import { IANAZone } from "luxon";

const STEP_DEGREES = 0.1;
const STEPS = 15;
const DIRECTIONS = [0, 1, -1].flatMap((north) => [0, 1, -1].map((east) => [north, east]));

const spellings = new Map();

/** The name by which `Intl` lists a zone, such as Asia/Calcutta for Asia/Kolkata; none if it is newer than this Node.js. */
function listedAs(timeZone) {
  if (!spellings.has(timeZone) && IANAZone.isValidZone(timeZone))
    spellings.set(timeZone, new Intl.DateTimeFormat("en", { timeZone }).resolvedOptions().timeZone);
  return spellings.get(timeZone);
}

/** The map is coarse, and puts Bahrain in Tehran's zone. So this takes the nearest zone that the country has. */
function timezoneAt(latitude, longitude, country) {
  const locale = new Intl.Locale(`und-${country}`);
  const zones = locale.getTimeZones?.() ?? locale.timeZones ?? [];
  for (let step = 0; step <= STEPS; step++) {
    for (const [north, east] of DIRECTIONS) {
      const place = [latitude + north * step * STEP_DEGREES, longitude + east * step * STEP_DEGREES];
      if (Math.abs(place[0]) > 90 || Math.abs(place[1]) > 180) continue;
      const zone = lookUp(...place);
      if (zones.includes(listedAs(zone))) return zone;
    }
  }
  return zones.length === 1 ? zones[0] : lookUp(latitude, longitude);
}

export const timezoneFunction = DuckDBScalarFunction.create({
  name: "timezone_at",
  parameterTypes: [DOUBLE, DOUBLE, VARCHAR],
  returnType: VARCHAR,
  mainFunction(_, places, zones) {
    for (const [row, place] of places.getRows().entries()) zones.setItem(row, timezoneAt(...place));
    zones.flush();
  },
});
