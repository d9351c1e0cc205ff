import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { Arrival } from "../../engine/raw/arrivals.ts";
import type { Ingested } from "../../engine/raw/ingest.ts";
import { findRawFiles, rawFiles } from "../../engine/raw/raw-files.ts";
import { InputError, messageOf, TryLaterError } from "../../errors.ts";
import { GZIP } from "../../input/bytes.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import type { Range } from "../../lake/range.ts";
import { count } from "../../log.ts";
import type { DatasetName } from "../../subjects/datasets.ts";
import { noteReplyTimes } from "../../subjects/live/frozen.ts";
import {
  afterInterval,
  fingerprint,
  type LiveSource,
  type Poll,
  QuotaError,
  toTheSecond,
  type Wait,
} from "../../subjects/live/source.ts";
import { forAccount, type SourceState, stateIn } from "../../subjects/live/state.ts";
import { MINUTE } from "../../time.ts";
import type { Context } from "../context.ts";

export interface SourceReport {
  source: string;
  dataset: DatasetName;
  outcome: "fetched" | "skipped" | "quota" | "failed";
  /** For people: what was fetched, or why not. */
  message: string;
  ingested: Ingested[];
  isOptional?: boolean;
}

export interface PollOptions {
  /** Poll even if the source is not due. */
  force?: boolean;
  /** The user named this dataset, so a spent quota is their answer, not routine waiting. */
  isAskedFor?: boolean;
  /** Takes each reply. */
  deliver(dataset: DatasetName, arrival: Arrival): Promise<Ingested[]>;
}

/** A smaller reply takes a block of the disk either way. */
const PACKED_FROM_BYTES = 4096;

type Verdict = Pick<SourceReport, "outcome" | "message">;

/** Polls a source if it is due, and remembers how that went. Never throws. */
export async function pollSource(
  context: Context,
  source: LiveSource,
  options: PollOptions,
): Promise<SourceReport> {
  const { settings, log, now, lake } = context;
  const ingested: Ingested[] = [];
  const report = (verdict: Verdict): SourceReport => ({
    source: source.name,
    dataset: source.dataset,
    ...(source.isOptional && { isOptional: true }),
    ...verdict,
    ingested,
  });
  try {
    const account = fingerprint(source.account?.(settings));
    const state = forAccount(await readState(context, source), account, source.memory);
    const poll: Poll = {
      settings,
      log,
      now,
      state,
      save: () => lake.writeNote(noteOf(source), state, { durable: source.costsMoney }),
      findAirports: async (codes) =>
        (await import("../../subjects/reference/airport-positions.ts")).airportPositions(context, codes),
      findTraffic: async (range) =>
        (await import("../../subjects/weather/live/traffic.ts")).trafficIn(context, range),
      countStored: (range) => countStored(context, source, range),
    };
    const before = JSON.stringify(state);
    const verdict = whyNotNow(source, poll, options) ?? (await attempt(source, poll, options, ingested));
    if (JSON.stringify(state) !== before) await poll.save();
    return report(verdict);
  } catch (error) {
    return report({ outcome: "failed", message: messageOf(error) });
  }
}

export async function readState({ lake, now }: Context, source: LiveSource): Promise<SourceState> {
  return stateIn(await lake.readNote<unknown>(noteOf(source)), now(), source.memory);
}

async function countStored({ lake }: Context, { name }: LiveSource, range: Range): Promise<number> {
  const where = `origin = ${literal(`${name}.json`)}`;
  const files = await findRawFiles(lake, await lake.snapshot(rawFiles), range, where);
  return files.reduce((sum, file) => sum + file.records, 0);
}

/** A note for each source, as different processes may poll different ones at once. */
function noteOf({ name }: LiveSource): string {
  return `source-${name}`;
}

function whyNotNow(source: LiveSource, poll: Poll, { force, isAskedFor }: PollOptions): Verdict | undefined {
  const { blockedUntil = 0 } = poll.state;
  const wait =
    poll.now() < blockedUntil
      ? { until: blockedUntil, reason: "the quota is spent", isFirm: true }
      : longest(source.wait?.(poll), backOff(source, poll));
  if (!wait || !(poll.now() < wait.until) || (force && !wait.isFirm)) return undefined;
  const hint = isAskedFor && !wait.isFirm ? "; --force fetches now" : "";
  return {
    outcome: wait.isFirm && isAskedFor ? "quota" : "skipped",
    message: `${wait.reason}, so the next fetch is from ${toTheSecond(wait.until)}${hint}`,
  };
}

/** One failure may be a passing fault. From the second, the wait doubles, up to the usual time between polls. */
function backOff(source: LiveSource, { state, settings }: Poll): Wait | undefined {
  const { failures = 0, lastAttempt } = state;
  if (failures < 2 || !source.usualGap) return undefined;
  const wait = afterInterval(lastAttempt, Math.min(MINUTE * 2 ** (failures - 2), source.usualGap(settings)));
  return wait && { ...wait, reason: `its last ${count(failures, "poll")} failed` };
}

function longest(own: Wait | undefined, other: Wait | undefined): Wait | undefined {
  return other && !own?.isFirm && other.until > (own?.until ?? 0) ? other : own;
}

async function attempt(
  source: LiveSource,
  poll: Poll,
  { deliver }: PollOptions,
  ingested: Ingested[],
): Promise<Verdict> {
  const { state, now } = poll;
  const started = now();
  const summaries: string[] = [];
  Object.assign(state, { lastAttempt: started, error: undefined, blockedUntil: undefined });
  try {
    for await (const { body, summary, extension = "json" } of source.fetch(poll)) {
      const arrival = {
        name: `${source.name}.${extension}`,
        options: { at: now() },
        content: await packed(body),
      };
      for (const result of await deliver(source.dataset, arrival)) {
        ingested.push(result);
        if (result.outcome === "refused") throw new Error(`Its reply was not stored: ${result.error}`);
        for (const note of result.notes) poll.log.warn(`${source.name}: ${note}`);
      }
      summaries.push(ingested.at(-1)?.outcome === "duplicate" ? `${summary} (as before)` : summary);
    }
    Object.assign(state, { lastSuccess: started, failures: undefined });
    const times = ingested.flatMap((result) => (result.outcome === "refused" ? [] : result.file.data_until));
    if (source.dataset === "flights") noteReplyTimes(state, times);
    const many = summaries.length > 4 ? `${count(summaries.length)} replies` : summaries.join(", ");
    return { outcome: "fetched", message: many ? `fetched ${many}` : "there is nothing to fetch at present" };
  } catch (error) {
    if (error instanceof QuotaError) state.blockedUntil = error.until;
    if (error instanceof TryLaterError) return { outcome: "quota", message: error.message };
    // A mistake in the settings sends nothing, and its correction should show at once.
    if (!(error instanceof InputError)) state.failures = (state.failures ?? 0) + 1;
    state.error = messageOf(error);
    return { outcome: "failed", message: state.error };
  }
}

/** The same reply always gives the same bytes, so that a repeat is known. */
async function packed(body: Buffer): Promise<Buffer> {
  if (body.length < PACKED_FROM_BYTES || body.toString("latin1", 0, GZIP.length) === GZIP) return body;
  return promisify(gzip)(body, { level: 4, chunkSize: 2 ** 20 });
}
