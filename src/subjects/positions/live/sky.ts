// A snapshot in readsb's format, as receivers and aggregators give it.
import type { JsonObject } from "../../../input/json.ts";
import { count } from "../../../log.ts";
import type { Fetched } from "../../live/source.ts";
import { isReceiverSnapshot } from "../readers/readsb.ts";

export interface Sky extends Fetched {
  now: unknown;
  aircraft: unknown[];
}

/** The `ac` form reports trouble in `msg`, beside an empty list. */
export function isSky(json: unknown): json is JsonObject {
  if (!isReceiverSnapshot(json)) return false;
  return (Array.isArray(json.ac) && json.ac.length > 0) || !json.msg || /^no error/i.test(String(json.msg));
}

export function skyIn(body: Buffer, json: JsonObject): Sky {
  const aircraft = (json.aircraft ?? json.ac ?? []) as unknown[];
  return { body, summary: `${count(aircraft.length)} aircraft`, now: json.now, aircraft };
}
