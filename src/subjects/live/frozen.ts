// A receiver that hangs goes on serving its last file, so its polls succeed and bring nothing.
import { floorTo, isoTime, SECOND } from "../../time.ts";
import type { SourceState } from "./state.ts";

/** Longer than two polls of a feed that is only slow to refresh. */
const FROZEN_AFTER = 90 * SECOND;

/** Remembers the times that the replies of a successful poll state. A poll that only passes them on knows none. */
export function noteReplyTimes(state: SourceState, times: readonly number[]): void {
  const newestData = times.length > 0 ? Math.max(...times) : undefined;
  if (newestData !== state.newestData) Object.assign(state, { newestData, newestSince: state.lastSuccess });
}

/** What to tell the user, if poll after poll has brought the same moment. */
export function describeFrozen({
  lastSuccess = 0,
  newestData,
  newestSince,
}: SourceState): string | undefined {
  if (newestData === undefined || lastSuccess - (newestSince ?? lastSuccess) < FROZEN_AFTER) return undefined;
  return `The feed is frozen: every reply is still that of ${isoTime(newestData)}. If the receiver is yours, restart it.`;
}

/** What to tell the user, if the feed has brought nothing new for as long. One failed poll is no outage. */
export function describeOutage(state: SourceState): { kind: string; text: string } | undefined {
  const { lastAttempt = 0, lastSuccess, failures = 0, blockedUntil, error } = state;
  const isFailing = failures > 1 || blockedUntil !== undefined;
  if (isFailing && lastAttempt - (lastSuccess ?? 0) >= FROZEN_AFTER) {
    const since =
      lastSuccess === undefined ? "" : `, and last answered at ${isoTime(floorTo(lastSuccess, SECOND))}`;
    return { kind: "feed_stopped", text: `The feed has stopped${since}. ${error ?? "Its quota is spent."}` };
  }
  const frozen = describeFrozen(state);
  return frozen === undefined ? undefined : { kind: "feed_frozen", text: frozen };
}
