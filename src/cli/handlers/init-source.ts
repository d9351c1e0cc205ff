import { InputError } from "../../errors.ts";
import { readLoneTime } from "../../input/times.ts";
import { type Settings, variableFor } from "../../jobs/settings.ts";
import type { Log } from "../../log.ts";
import type { Point } from "../../subjects/live/area.ts";
import { isoTime, MINUTE } from "../../time.ts";
import { findReceiver, middleOf, shown } from "./init-receiver.ts";

export interface SourceFlags {
  source?: string;
  contact?: string;
}

/** Settings by their section, as the config file holds them. */
export type Changes = { [Section in keyof Settings]?: Partial<Settings[Section]> };

export interface Source {
  changes: Changes;
  /** For people: what a receiver answered. */
  found?: string;
  /** Where a receiver's aircraft are. */
  middle?: Point;
}

const ADSB_LOL = /^(https?:\/\/)?(\w+\.)?adsb[._-]?lol(\/v2)?\/?$/i;
const STALE_FROM = 5 * MINUTE;

/** The settings that make one source of positions the lake's, in place of the others. A receiver is tried at once. */
export async function sourceOf(settings: Settings, log: Log, flags: SourceFlags): Promise<Source> {
  const { source, contact = settings.live.contact } = flags;
  if (source === undefined) return { changes: flags.contact ? { live: { contact } } : {} };
  const [isAdsbLol, isOpenSky] = [ADSB_LOL.test(source), /^opensky$/i.test(source)];
  if (isAdsbLol && !contact) {
    throw new InputError(
      "adsb.lol refuses requests that do not say who sends them. Add --contact with a web or e-mail address " +
        "that leads to you, such as --contact https://example.org/you.",
    );
  }
  const changes: Changes = {
    ...(contact && { live: { contact } }),
    adsb_lol: { enabled: isAdsbLol },
    opensky: { enabled: isOpenSky },
    ...(settings.readsb.url.length > 0 && { readsb: { enabled: false } }),
    standing_data: { enabled: true },
  };
  if (isAdsbLol || isOpenSky) return { changes };

  const { address, sky } = await findReceiver({ ...settings, live: { ...settings.live, contact } }, source);
  const time = readLoneTime(sky.now);
  if (time && Math.abs(time - Date.now()) > STALE_FROM)
    log.warn(`The list of your receiver is dated ${isoTime(time)}. Check that it is running, and its clock.`);
  return {
    changes: { ...changes, readsb: { enabled: true, url: [withoutPassword(address, log)] } },
    found: `Found your receiver at ${URL.canParse(address) ? shown(new URL(address)) : address}, with ${sky.summary}.`,
    middle: middleOf(sky),
  };
}

/** The config file holds no secrets. */
function withoutPassword(address: string, log: Log): string {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url?.username && !url?.password) return address;
  const bare = Object.assign(url, { username: "", password: "" }).href;
  log.warn(
    "The password of your receiver was not saved. " +
      `Add it to .env, as ${variableFor("readsb.url")}=${bare.replace("//", "//user:password@")}`,
  );
  return bare;
}
