import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FOOT, KNOT } from "../../../src/geo.ts";
import { packagePath } from "../../../src/package-path.ts";
import { buildFleet } from "../../../src/simulate/fleet.ts";
import { flightAt } from "../../../src/simulate/flight.ts";
import { DEMO, type Scenario, simulateFlights, simulateMetars } from "../../../src/simulate/index.ts";
import { MINUTE } from "../../../src/time.ts";
import { type Plane, standInAdsbLol } from "../../support/adsb-lol.ts";
import { cli } from "../../support/cli.ts";
import { standIn } from "../../support/stand-in.ts";
import { standInSources } from "../../support/stand-in-sources.ts";
import { standingArchive } from "../../support/standing-data.ts";

const POLLS = 3;
const WORLD: Scenario = { ...DEMO, region: "world", aircraft: 3000, duration: POLLS * MINUTE };
const flights = buildFleet(WORLD).map((slot) => flightAt(WORLD, slot, WORLD.start));

/** The README's commands for the live sky, each as its arguments. */
function readmeCommands(): string[][] {
  const [block = ""] =
    /^skysafe init --around[^`]*/m.exec(readFileSync(packagePath("README.md"), "utf8")) ?? [];
  return [...block.matchAll(/^skysafe ([^#\n]*)/gm)].map(([, line]) =>
    [...line.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word),
  );
}

/** The simulator's aircraft in readsb's fields, minute by minute. */
function skies(): Plane[][] {
  const types = new Map(flights.map(({ icao24, service }) => [icao24, service?.type]));
  return [...simulateFlights(WORLD)].map(({ time, states }) =>
    states.flatMap(
      ([hex, flight, , fixed, heard, lon, lat, metres, isGrounded, speed, track, climb, , , squawk]) => {
        if (lat === null || lon === null) return [];
        const motion = isGrounded
          ? { alt_baro: "ground", true_heading: track }
          : { alt_baro: Math.round(Number(metres) / FOOT), baro_rate: (Number(climb) / FOOT) * 60, track };
        const ages = { seen: time - heard, seen_pos: time - Number(fixed) };
        return { hex, flight, t: types.get(hex), lat, lon, gs: speed / KNOT, squawk, ...motion, ...ages };
      },
    ),
  );
}

test("the README's commands alone give landings with runways and weather, and the indicators", {
  tags: ["slow"],
}, async () => {
  let ahead = 0;
  const now = () => Date.now() + ahead;
  const [sky, sources] = [skies(), await standInSources(now)];
  const adsbLol = await standInAdsbLol(() => sky[Math.floor((now() - WORLD.start) / MINUTE)], now);
  const routes = flights.flatMap(({ callsign, service, leg: { path } }) =>
    service ? [[callsign, `${path.origin.icao}-${path.destination.icao}`]] : [],
  );
  const mirror = await standIn({ body: await standingArchive({ routes: Object.fromEntries(routes) }) });
  sources.standing.always({ status: 302, headers: { location: mirror.url } });
  sources.metar.always({ json: [...simulateMetars(WORLD)][0] });
  const { ok } = cli({ env: { ...sources.env, SKYSAFE_ADSB_LOL_URL: adsbLol.url } });
  const skysafe = (...args: string[]) => {
    const clock = encodeURIComponent(`const { now } = Date; Date.now = () => now() + ${ahead};`);
    return ok(args, { env: { NODE_OPTIONS: `--import=data:text/javascript,${clock}` } });
  };
  const json = async (args: string[]) => JSON.parse((await skysafe(...args, "--json")).stdout);
  const [init, run, , ranking, , report, listLandings] = readmeCommands();

  await skysafe(...init);
  for (let minute = 0; minute < POLLS; minute++) {
    ahead = WORLD.start + minute * MINUTE - Date.now();
    expect((await skysafe(...run)).stderr).toBe("");
    if (minute > 0) continue;
    const { indicators } = await json(ranking);
    const answered = Object.values<{ rows: unknown[] }>(indicators).map(({ rows }) => rows.length > 0);
    expect(answered).toEqual(Array(8).fill(true));
    expect(indicators.busiest_airline.rows[0]).toMatchObject({
      airline_icao: expect.stringMatching(/AAL|DAL/),
    });
  }

  const landed = flights.flatMap(({ callsign, zero, leg }) => {
    const minutes = (zero + leg.landing - WORLD.start) / MINUTE;
    return leg.path.destination.icao === "KJFK" && minutes > 0 && minutes < POLLS - 1 ? callsign : [];
  });
  expect(landed).not.toEqual([]);
  expect(await json(listLandings)).toMatchObject(
    landed.map((callsign) => ({ callsign, runway: "31L", headwind_kt: expect.any(Number) })),
  );

  expect((await skysafe(...report)).stdout).toMatch(new RegExp(`Landings +${landed.length}\\n`));
  expect((await skysafe("story", landed[0])).stdout).toContain("(KJFK) on runway 31L");

  // A poll that follows the last at once waits for its turn.
  ahead = adsbLol.lastAsked() - Date.now();
  await skysafe("ingest", "flights");
  expect(adsbLol.statuses).toEqual(Array(POLLS + 1).fill(200));
  expect([sources.opensky, sources.meteo, mirror].map(({ requests }) => requests.length)).toEqual([0, 1, 1]);
});
