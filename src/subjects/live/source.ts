// The contract between a live provider and the pipeline, which stores its replies and keeps its state.
import { createHash } from "node:crypto";
import { TryLaterError } from "../../errors.ts";
import type { Range } from "../../lake/range.ts";
import type { Log } from "../../log.ts";
import { isoTime, SECOND } from "../../time.ts";
import type { DatasetName } from "../datasets.ts";
import type { Settings } from "../settings.ts";
import type { Point, Traffic } from "./area.ts";
import type { Memory, SourceState } from "./state.ts";

/** What a source works with during one poll. */
export interface Poll<Own = object> {
  settings: Settings;
  log: Log;
  now: () => number;
  /** Changed in place, and saved however the poll ends. */
  state: SourceState & Own;
  /** Saves the state at once: before a request that costs money, in case the process dies. */
  save(): Promise<void>;
  /** The positions of those airports that are known, by the ICAO or IATA code asked for. */
  findAirports(codes: string[]): Promise<Map<string, Point>>;
  /** Where the lake's flights of a period are. */
  findTraffic(range: Range): Promise<Traffic[]>;
  /** How many records of this source's replies the lake holds, by the time of their data. */
  countStored(range: Range): Promise<number>;
}

/** Why a source is not polled yet. */
export interface Wait {
  until: number;
  reason: string;
  /** Holds even against `--force`. */
  isFirm?: boolean;
}

/** A reply that was checked to be the provider's data, as it came. */
export interface Fetched {
  body: Buffer;
  /** `json` by default. */
  extension?: string;
  /** What it holds, for people: "612 aircraft". */
  summary: string;
}

export interface LiveSource<Own = object> {
  /** Shown to users, and names the source's note in the lake. */
  name: string;
  dataset: DatasetName;
  /** The lake does well without its latest reply, so its failure is only a warning to a run. */
  isOptional?: boolean;
  /** Its state must outlast a power cut. */
  costsMoney?: boolean;
  memory?: Memory<Own>;
  /** Why the settings leave it off, with the remedy; nothing when it is on. */
  whyOff(settings: Settings): string | undefined;
  /** Whose quota is spent. What was learnt of one account's is forgotten when this changes. */
  account?(settings: Settings): string;
  /** The time between polls when all is well. A source that states it backs off after failures, up to that long. */
  usualGap?(settings: Settings): number;
  /** When the next poll is due. Nothing, or a time that has passed, means now. */
  wait?(poll: Poll<Own>): Wait | undefined;
  /** Each reply is stored before the next is asked for, so an error loses none that came before it. */
  fetch(poll: Poll<Own>): AsyncIterable<Fetched>;
}

/** The provider takes no more requests for now. */
export class QuotaError extends TryLaterError {
  constructor(
    cause: string,
    readonly until: number,
  ) {
    super(`${cause} Nothing is sent before ${toTheSecond(until)}.`);
  }
}

export function toTheSecond(time: number): string {
  return isoTime(Math.ceil(time / SECOND) * SECOND);
}

/** A wait of one interval. It ends a little early, lest a scheduler's jitter put every poll off by a tick. */
export function afterInterval(last: number | undefined, interval: number): Wait | undefined {
  if (last === undefined) return undefined;
  return { until: last + interval - Math.min(5 * SECOND, interval / 20), reason: "not due" };
}

/** Tells values apart without revealing them. */
export function fingerprint(...values: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(values)).digest("hex").slice(0, 16);
}
