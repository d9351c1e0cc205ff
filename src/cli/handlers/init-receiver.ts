// Finds a receiver's aircraft.json from what its owner knows of it, and where in the world it listens.
import { existsSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError, messageOf } from "../../errors.ts";
import { isObject } from "../../input/json.ts";
import type { Settings } from "../../jobs/settings.ts";
import { distanceKm, type Point } from "../../subjects/live/area.ts";
import { askReceiver, Silent } from "../../subjects/positions/live/receiver.ts";
import type { Sky } from "../../subjects/positions/live/sky.ts";
import { SECOND } from "../../time.ts";

const FILE = "aircraft.json";
/** Where tar1090, PiAware, dump1090's packages and the containers keep their map, on port 80 or on this one. */
const MAP_FOLDERS = ["/tar1090/", "/skyaware/", "/dump1090-fa/", "/dump1090/", "/"];
const OTHER_PORT = "8080";
const PATIENCE = 5 * SECOND;
const MOST_COMPARED = 500;

export interface Receiver {
  /** As `readsb.url` takes it. */
  address: string;
  sky: Sky;
}

export async function findReceiver(settings: Settings, given: string): Promise<Receiver> {
  const live = { ...settings.live, attempts: 1, timeout: Math.min(settings.live.timeout, PATIENCE) };
  const caller = { settings: { ...settings, live }, now: Date.now };
  const failures: { url: URL; error: unknown }[] = [];
  for (const url of placesToTry(given)) {
    if (failures.some((each) => each.error instanceof Silent && each.url.origin === url.origin)) continue;
    try {
      const sky = await askReceiver(caller, url.href);
      return { address: url.protocol === "file:" ? fileURLToPath(url) : url.href, sky };
    } catch (error) {
      failures.push({ url, error });
    }
  }
  const answered = failures.filter(({ error }) => !(error instanceof Silent));
  const tried = answered.length > 1 ? `\nTried ${answered.map(({ url }) => shown(url)).join(", ")}.` : "";
  throw new InputError(
    `${messageOf((answered[0] ?? failures[0])?.error)}${tried}\n` +
      `Nothing was set up. --source takes adsb.lol, opensky, or your receiver's host or the address or path of its ${FILE}.`,
  );
}

/** A file or its folder; a whole address; the address of a map; or a bare host. */
export function placesToTry(given: string): URL[] {
  const path = resolve(
    given.startsWith("file://") ? fileURLToPath(given) : given.replace(/^~(?=\/|$)/, homedir),
  );
  if (/^([/.~]|file:\/\/|[^/:]*\.json$)/.test(given) || existsSync(path)) {
    const isFolder = existsSync(path) && statSync(path).isDirectory();
    return (isFolder ? [join(path, FILE), join(path, "data", FILE)] : [path]).map((each) =>
      pathToFileURL(each),
    );
  }
  const address = given.includes("://") ? given : `http://${given}`;
  if (!/^https?:/i.test(address) || !URL.canParse(address)) {
    throw new InputError(
      `--source must be adsb.lol, opensky, or your receiver: its host, or the http(s):// address or the path of its ${FILE}.`,
    );
  }
  const url = new URL(address);
  url.hash = "";
  if (url.pathname.endsWith(".json")) return [url];
  const folder = url.pathname.replace(/[^/]*\.html?$/, "").replace(/\/?$/, "/");
  const isBare = folder === "/";
  const paths = isBare
    ? MAP_FOLDERS.map((map) => `${map}data/${FILE}`)
    : [`${folder}data/${FILE}`, folder + FILE];
  const hosts = [url];
  if (isBare && !url.port && url.protocol === "http:")
    hosts.push(Object.assign(new URL(url), { port: OTHER_PORT }));
  // readsb's own API, and an aggregator's, answer at the very address that was given.
  const asGiven = !isBare || url.search ? [url] : [];
  return [...asGiven, ...hosts.flatMap((host) => paths.map((each) => new URL(each, host)))];
}

/** Without what may be secret. */
export function shown(url: URL): string {
  return url.protocol === "file:" ? fileURLToPath(url) : url.origin + url.pathname;
}

/** The position of the aircraft that is nearest to all the others, which no stray position can move far. */
export function middleOf({ aircraft }: Sky): Point | undefined {
  const points = aircraft
    .filter(isObject)
    .map(({ lat, lon }) => [lat, lon])
    .filter((point): point is Point => point.every((degrees) => typeof degrees === "number"))
    .filter(([latitude, longitude]) => Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180)
    .slice(0, MOST_COMPARED);
  const sums = points.map((point) => points.reduce((sum, other) => sum + distanceKm(point, other), 0));
  return points[sums.indexOf(Math.min(...sums))];
}
