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

export const live = section({
  /** For one attempt, from connecting to the reply's last byte. */
  timeout: duration("20s"),
  attempts: number(3, { min: 1, max: 10, whole: true }),
});

export const area = section({
  south: number(41.3, { min: -90, max: 90 }),
  north: number(51.1, { min: -90, max: 90 }),
  west: number(-5.1, { min: -180, max: 180 }),
  east: number(9.6, { min: -180, max: 180 }),
  /** The whole world, instead of the box. */
  world: boolean(false),
}).check(
  z.refine((box) => box.south < box.north, { path: ["south"], error: "must be less than area.north" }),
  z.refine((box) => box.west < box.east, { path: ["west"], error: "must be less than area.east" }),
);

export const opensky = section({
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
});

/** One address or several. An address may itself hold commas, as in `?circle=48,2,100`. */
const addresses = fromText(
  (text) => (text === "" ? [] : text.split(/\s*,\s*(?=https?:)|\s+(?=https?:)/i)),
  z.array(z.nonoptional(optionalUrl), { error: "must be an address, or a list of them" }),
);

export const readsb = section({ enabled: boolean(true), url: z.prefault(addresses, []) });

/** Airport codes, and latitudes each followed by its longitude, however they are grouped. */
function readPoints(value: unknown): (string | [number, number])[] | undefined {
  const words = String(value).match(/[^\s,;/]+/g) ?? [];
  const points: (string | [number, number])[] = [];
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    if (/^(?!\d+$)[a-z\d]{3,4}$/i.test(word)) {
      points.push(word.toUpperCase());
      continue;
    }
    const [latitude, longitude] = [Number(word), Number(words.shift())];
    if (!(Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)) return undefined;
    points.push([latitude, longitude]);
  }
  return points;
}

const points = z.pipe(
  z.transform(readPoints),
  z.array(z.custom<string | [latitude: number, longitude: number]>(), {
    error: 'must list airport codes or latitude/longitude pairs, such as "LFPG, EGLL, 48.85/2.35"',
  }),
);

export const open_meteo = section({
  enabled: boolean(true),
  /** Both hosts depend on whether there is a key, so their defaults are the source's to choose. */
  url: optionalUrl,
  history_url: optionalUrl,
  api_key: optionalText,
  points: z.prefault(points, []),
  /** Degrees; 0 for no grid. */
  grid_step: number(0, { max: 90 }),
  pacing: boolean(true),
  /** 0 for those of the plan. */
  daily_calls: number(0, { whole: true }),
});

export const sigmet = section({
  enabled: boolean(true),
  url: url("https://aviationweather.gov/api/data"),
  international: boolean(true),
  us: boolean(true),
  interval: duration("10m"),
});

export const fr24 = section({
  enabled: boolean(true),
  url: url("https://fr24api.flightradar24.com"),
  token: optionalText,
  interval: duration("2h"),
  monthly_credits: number(30_000, { whole: true }),
  /** 0 for as many as an even share of the month's credits buys. */
  flights_per_poll: number(0, { max: 30_000, whole: true }),
});
