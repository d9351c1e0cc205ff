import type { Arrival } from "../../engine/raw/arrivals.ts";
import type { Ingested } from "../../engine/raw/ingest.ts";
import { messageOf } from "../../errors.ts";
import { count } from "../../log.ts";
import type { DatasetName } from "../../subjects/datasets.ts";
import {
  fingerprint,
  type LiveSource,
  type Poll,
  QuotaError,
  type SourceState,
  toTheSecond,
} from "../../subjects/live/source.ts";
import type { Context } from "../context.ts";

export interface SourceReport {
  source: string;
  dataset: DatasetName;
  outcome: "fetched" | "skipped" | "quota" | "failed";
  /** For people: what was fetched, or why not. */
  message: string;
  ingested: Ingested[];
}

export interface PollOptions {
  /** Poll even if the source is not due. */
  force?: boolean;
  /** The user named this dataset, so a spent quota is their answer, not routine waiting. */
  isAskedFor?: boolean;
  /** Takes each reply. */
  deliver(dataset: DatasetName, arrival: Arrival): Promise<Ingested[]>;
}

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
    ...verdict,
    ingested,
  });
  try {
    const state = forAccount(await readState(context, source), fingerprint(source.account?.(settings)));
    const poll: Poll = {
      settings,
      log,
      now,
      state,
      save: () => lake.writeNote(noteOf(source), state),
      findAirports: async (codes) =>
        (await import("../../subjects/reference/airport-positions.ts")).airportPositions(context, codes),
    };
    const held = whyNotNow(source, poll, options);
    if (held) return report(held);
    const verdict = await attempt(source, poll, options, ingested);
    await poll.save();
    return report(verdict);
  } catch (error) {
    return report({ outcome: "failed", message: messageOf(error) });
  }
}

export async function readState({ lake }: Context, source: LiveSource): Promise<SourceState> {
  return { ...(await lake.readNote<SourceState>(noteOf(source))) };
}

/** A note for each source, as different processes may poll different ones at once. */
function noteOf({ name }: LiveSource): string {
  return `source-${name}`;
}

function forAccount(state: SourceState, account: string): SourceState {
  if (state.account === account) return state;
  return { ...state, account, blockedUntil: undefined, creditsLeft: undefined, pace: undefined };
}

function whyNotNow(source: LiveSource, poll: Poll, { force, isAskedFor }: PollOptions): Verdict | undefined {
  const { blockedUntil = 0 } = poll.state;
  const wait =
    poll.now() < blockedUntil
      ? { until: blockedUntil, reason: "the quota is spent", isFirm: true }
      : source.wait?.(poll);
  if (!wait || !(poll.now() < wait.until) || (force && !wait.isFirm)) return undefined;
  const hint = isAskedFor && !wait.isFirm ? "; --force fetches now" : "";
  return {
    outcome: wait.isFirm && isAskedFor ? "quota" : "skipped",
    message: `${wait.reason}, so the next fetch is from ${toTheSecond(wait.until)}${hint}`,
  };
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
    for await (const { body, summary } of source.fetch(poll)) {
      const arrival = { name: `${source.name}.json`, options: { at: now() }, content: body };
      for (const result of await deliver(source.dataset, arrival)) {
        ingested.push(result);
        if (result.outcome === "refused") throw new Error(`Its reply was not stored: ${result.error}`);
        for (const note of result.notes) poll.log.warn(`${source.name}: ${note}`);
      }
      summaries.push(ingested.at(-1)?.outcome === "duplicate" ? `${summary} (as before)` : summary);
    }
    state.lastSuccess = started;
    const many = summaries.length > 4 ? `${count(summaries.length)} replies` : summaries.join(", ");
    return { outcome: "fetched", message: many ? `fetched ${many}` : "there is nothing to fetch at present" };
  } catch (error) {
    if (error instanceof QuotaError) {
      state.blockedUntil = error.until;
      return { outcome: "quota", message: error.message };
    }
    state.error = messageOf(error);
    return { outcome: "failed", message: state.error };
  }
}
