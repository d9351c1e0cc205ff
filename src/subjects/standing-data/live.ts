import { DAY, MINUTE } from "../../time.ts";
import { call, failureOf, neverLeft } from "../live/call.ts";
import { afterInterval, type LiveSource } from "../live/source.ts";

const WEEK = 7 * DAY;
/** After a failure. It doubles with each further one, up to a day. */
const FIRST_WAIT = 15 * MINUTE;

/** The archive of Virtual Radar Server's repository. It changes daily, but routes change with the seasons. */
export const standingData: LiveSource = {
  name: "standing_data",
  dataset: "standing-data",
  isOptional: true,
  whyOff: ({ standing_data }) => (standing_data.enabled ? undefined : "standing_data.enabled is false"),
  account: ({ standing_data }) => standing_data.url,

  wait({ state: { lastAttempt, lastSuccess, failures, error } }) {
    // The settings were at fault, or the address has been changed since.
    if (error && !failures) return undefined;
    if (lastAttempt === lastSuccess) return afterInterval(lastSuccess, WEEK);
    const wait = afterInterval(lastAttempt, Math.min(FIRST_WAIT * 2 ** ((failures ?? 1) - 1), DAY));
    return wait && { ...wait, reason: "its last fetch failed" };
  },

  async *fetch(poll) {
    const { live, standing_data } = poll.settings;
    // If reading it kills the process, the next run must not begin with the same.
    await poll.save();
    const answer = await call(poll, {
      service: "The standing data's host",
      url: standing_data.url,
      deadline: Math.min(2 * live.timeout, DAY),
      retry: neverLeft,
    });
    const { status, body } = answer;
    if (status !== 200 || body.length === 0 || /^\s*[<[{]/.test(body.toString("latin1", 0, 100)))
      throw failureOf(poll, answer);
    const extension = body.toString("latin1", 0, 2) === "PK" ? "zip" : "tar";
    yield { body, extension, summary: `an archive of ${(body.length / 1e6).toFixed(1)} MB` };
  },
};
