import { isAbsolute } from "node:path";
import * as z from "zod/mini";
import {
  boolean,
  duration,
  fromText,
  number,
  optionalText,
  optionalUrl,
  section,
  url,
} from "../../config/fields.ts";

const address = z.string({ error: "must be text" }).check(
  z.refine((text) => isAbsolute(text) || optionalUrl.safeParse(text).success, {
    error: "must be an http(s):// address, or a file's full path",
  }),
);

/** One address or several. An address may itself hold commas, as in `?circle=48,2,100`. */
const addresses = fromText(
  (text) => (text === "" ? [] : text.split(/\s*,\s*(?=https?:|\/)|\s+(?=https?:)/i)),
  z.array(address, { error: "must be an address, or a list of them" }),
);

/** The thresholds that the SQL reads. */
export const POSITION_RULES = {
  flights: section({
    min_altitude_m: number(-1000, { min: -100_000 }),
    max_altitude_m: number(50_000, { max: 1e6 }),
    max_velocity_mps: number(1000, { max: 1e6 }),
  }),

  phases: section({
    seed: number(42, { max: 2 ** 30, whole: true }),
    starts: number(8, { min: 1, max: 100, whole: true }),
    max_iterations: number(20, { min: 1, max: 1000, whole: true }),
    max_velocity_mps: number(450),
    max_altitude_m: number(20_000),
    max_vertical_rate_mps: number(50),
    min_aircraft: number(20, { min: 3, whole: true }),
    min_separation: number(1),
    min_altitude_span_m: number(3000),
    runway_altitude_m: number(300),
    runway_velocity_mps: number(60),
    cruise_altitude_m: number(3000),
    level_rate_mps: number(2.5),
    anomaly_sigmas: number(2),
  }),

  tracks: section({
    airport_radius_km: number(10, { min: 0.1, max: 100 }),
    takeoff_climb_m: number(50),
    takeoff_altitude_m: number(3000),
    level_climb_m: number(20),
    cruise_altitude_m: number(8000),
    low_altitude_m: number(1000),
    level_rate_mps: number(5),
    min_peers: number(20, { min: 2, whole: true }),
    zscore_limit: number(3),
  }),

  forest: section({
    trees: number(200, { min: 1, max: 1000, whole: true }),
    subsample: number(256, { min: 2, max: 4096, whole: true }),
    seed: number(42, { max: 2 ** 30, whole: true }),
    contamination: number(0.01, { min: 0.0001, max: 0.5 }),
    extreme_speed_mps: number(800),
    slow_mps: number(50),
    slow_above_m: number(1000),
    extreme_altitude_m: number(14_000),
    low_m: number(500),
    low_above_mps: number(200),
    extreme_rate_mps: number(20),
  }),

  windows: section({
    stable_altitude_m: number(100),
    velocity_trend_mps: number(10),
    altitude_trend_m: number(500),
  }),

  /** How much of the newest data `usage.dashboard` covers. */
  latest: section({ window: duration("5m") }),

  training: section({
    max_rows: number(200_000, { min: 1000, max: 5_000_000, whole: true }),
  }),
};

/** Where live data comes from. */
export const POSITION_SOURCES = {
  opensky: section({
    enabled: boolean(true),
    url: url("https://opensky-network.org/api"),
    token_url: url(
      "https://auth.opensky-network.org/auth/realms/opensky-network/protocol/openid-connect/token",
    ),
    client_id: optionalText,
    client_secret: optionalText,
    /** A function of the user's own that asks OpenSky in skysafe's place. */
    relay_url: optionalUrl,
    relay_token: optionalText,
    pacing: boolean(true),
    /** 0 for those of the account. */
    daily_credits: number(0, { whole: true }),
  }),

  adsb_lol: section({
    enabled: boolean(false),
    url: url("https://api.adsb.lol/v2"),
    /** Between two requests. It allows about one in 3 to 4 s. */
    spacing: duration("4s"),
  }),

  readsb: section({
    enabled: boolean(true),
    url: z.prefault(addresses, []),
    /** Between two requests to one aggregator. */
    spacing: duration("4s"),
  }),
};
