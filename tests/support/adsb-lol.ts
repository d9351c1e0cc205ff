// adsb.lol on loopback, with its manners: it wants a contact in the user agent, and 3 s between requests.
import { distance } from "../../src/geo.ts";
import { standIn } from "./stand-in.ts";

export interface Plane {
  hex: string;
  lat: number;
  lon: number;
  [field: string]: unknown;
}

/** `now` is its clock, in milliseconds. Its `url` is the one for `adsb_lol.url`. */
export async function standInAdsbLol(sky: () => Plane[], now: () => number = Date.now, pace = 3000) {
  const statuses: number[] = [];
  let last = Number.NEGATIVE_INFINITY;
  const answer = (path: string, agent = "") => {
    const [, lat, lon, nm] = (/^\/v2\/point\/([^/]+)\/([^/]+)\/(\d+)$/.exec(path) ?? []).map(Number);
    if (!(Math.abs(lat) <= 90 && Math.abs(lon) <= 180 && nm <= 250)) return { status: 422 };
    if (!/\(\+https?:\/\/.+\)$/.test(agent))
      return { status: 403, body: "User-Agent too generic; include valid contact info." };
    const gap = now() - last;
    last = now();
    if (gap < pace) return { status: 429 };
    const centre = { latitude: lat, longitude: lon };
    const ac = sky().filter(
      (plane) => distance(centre, { latitude: plane.lat, longitude: plane.lon }) <= nm * 1852,
    );
    return { status: 200, json: { ac, msg: "No error", now: now(), total: ac.length } };
  };
  const server = await standIn(({ path, headers }) => {
    const reply = answer(path, headers["user-agent"]);
    statuses.push(reply.status);
    return reply;
  });
  return { ...server, url: `${server.url}/v2`, statuses, lastAsked: () => last };
}
