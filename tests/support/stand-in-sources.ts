// The live providers on loopback, each answering as the real one does until a test scripts otherwise.
import { gzipSync } from "node:zlib";
import { SAFE_ENV } from "./cli.ts";
import { CALM, snapshot } from "./feeds.ts";
import { type Received, type Reply, standIn } from "./stand-in.ts";

export const ERROR_PAGE: Reply = {
  headers: { "content-type": "text/html" },
  body: "<!DOCTYPE html><html><body>Down for maintenance</body></html>",
};

/** `env` points skysafe at them. `now` is the providers' clock, in milliseconds. */
export async function standInSources(now: () => number = Date.now) {
  const seconds = () => Math.floor(now() / 1000);
  const at = (path: string, answer: (request: Received) => Reply) =>
    standIn((request) => (request.path === path ? answer(request) : { status: 404 }));

  const opensky = await at("/api/states/all", () => ({ json: snapshot(seconds(), [{}, {}]) }));
  const login = await at("/token", () => ({
    json: { access_token: `issued-token-${login.requests.length}`, expires_in: 1800 },
  }));
  const meteo = await at("/v1/forecast", (request) => forecast(request, seconds()));
  const metar = await at("/metars.cache.csv.gz", (request) => worldFile(request, now()));
  const sigmet = await standIn({ status: 204 });
  const pirep = await standIn({ status: 204 });
  const fr24 = await at("/api/live/flight-positions/full", ({ query }) => ({
    json: { data: officialFlights(Math.min(Number(query.get("limit")), 500), now()) },
  }));
  const standing = await standIn();
  const env = {
    SKYSAFE_OPENSKY_URL: `${opensky.url}/api`,
    SKYSAFE_OPENSKY_TOKEN_URL: `${login.url}/token`,
    SKYSAFE_OPEN_METEO_URL: `${meteo.url}/v1`,
    SKYSAFE_METAR_URL: `${metar.url}/metars.cache.csv.gz`,
    SKYSAFE_SIGMET_URL: sigmet.url,
    SKYSAFE_PIREP_URL: pirep.url,
    SKYSAFE_FR24_URL: fr24.url,
    SKYSAFE_STANDING_DATA_URL: `${standing.url}/main.tar.gz`,
    SKYSAFE_ADSB_LOL_URL: SAFE_ENV.SKYSAFE_ADSB_LOL_URL,
  };
  return { opensky, login, meteo, metar, sigmet, pirep, fr24, standing, env };
}

/** An object for one place, and an array for several. */
export function forecast({ method, query, body }: Received, seconds: number): Reply {
  const asked = method === "POST" ? new URLSearchParams(body) : query;
  const longitudes = String(asked.get("longitude")).split(",");
  const places = String(asked.get("latitude"))
    .split(",")
    .map((latitude, index) => ({
      latitude: Number(latitude),
      longitude: Number(longitudes[index]),
      elevation: 100,
      utc_offset_seconds: 0,
      ...(index > 0 && { location_id: index }),
      ...(asked.has("current") && { current: { time: seconds - (seconds % 900), interval: 900, ...CALM } }),
      ...(asked.has("hourly") && { hourly: hours(asked) }),
    }));
  return { json: places.length === 1 ? places[0] : places };
}

/** Two stations that report every half hour, in a file that is made anew every minute. */
export function worldFile({ headers }: Received, time: number): Reply {
  const modified = new Date(time - (time % 60_000)).toUTCString();
  if (headers["if-modified-since"] === modified) return { status: 304 };
  const observed = new Date(time - (time % 1_800_000)).toISOString();
  const stamp = observed.slice(8, 16).replace(/\D/g, "");
  const lines = [
    "raw_text,station_id,observation_time,latitude,longitude,elevation_m",
    `METAR KJFK ${stamp}Z 31012KT 10SM FEW040 08/M02 A3002,KJFK,${observed},40.6392,-73.7639,3`,
    `METAR RJTT ${stamp}Z 02008KT 9999 SCT030 11/04 Q1018,RJTT,${observed},35.553,139.781,5`,
  ];
  return { headers: { "last-modified": modified }, body: gzipSync(`${lines.join("\n")}\n`) };
}

function hours(asked: URLSearchParams) {
  const first = Date.parse(`${asked.get("start_hour") ?? `${asked.get("start_date")}T00:00`}Z`) / 1000;
  const last = Date.parse(`${asked.get("end_hour") ?? `${asked.get("end_date")}T23:00`}Z`) / 1000;
  const time = Array.from({ length: (last - first) / 3600 + 1 }, (_, hour) => first + hour * 3600);
  return { time, temperature_2m: time.map(() => 12) };
}

function officialFlights(length: number, time: number) {
  return Array.from({ length }, (_, index) => ({
    fr24_id: (0x3a000000 + index).toString(16),
    flight: `AF${index}`,
    callsign: `AFR${index}`,
    lat: 47,
    lon: 2,
    track: 180,
    alt: 35_000,
    gspeed: 450,
    vspeed: 0,
    squawk: "1000",
    timestamp: new Date(time).toISOString(),
    source: "ADSB",
    hex: (0x390000 + index).toString(16).toUpperCase(),
    type: "A320",
    operating_as: "AFR",
    orig_iata: "CDG",
    orig_icao: "LFPG",
    dest_iata: "TLS",
    dest_icao: "LFBO",
    eta: null,
  }));
}
