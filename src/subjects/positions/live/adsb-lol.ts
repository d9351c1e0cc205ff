import { HttpError, retryAfter } from "../../../clients/http/client.ts";
import { InputError, SkysafeError } from "../../../errors.ts";
import { SECOND } from "../../../time.ts";
import { wholeBoxOf } from "../../live/area.ts";
import { call, dataOf, endpoint, quotaError } from "../../live/call.ts";
import { circlesOver } from "../../live/circles.ts";
import type { Fetched, LiveSource, Poll } from "../../live/source.ts";
import type { Settings } from "../../settings.ts";
import { askInTurn, HOSTS, type Hosts, hostOf, summed } from "./host.ts";
import { isSky, skyIn } from "./sky.ts";

const KM_PER_NM = 1.852;
const LARGEST_NM = 250;
/** At the usual spacing these take 44 s, which leaves the rest of a minute for the replies and the tables. */
const MOST_CIRCLES = 12;
/** Its limits count seconds, so a refusal should not cost the next minute's poll too. */
const WAIT_IF_UNSTATED = 10 * SECOND;

/** It will not serve this user agent. */
class Forbidden extends SkysafeError {}

/** The community's open feed. It has no quota, so the whole area is polled on every run. */
export const adsbLol: LiveSource<Hosts> = {
  name: "adsb.lol",
  dataset: "flights",
  memory: HOSTS,
  whyOff: ({ adsb_lol }) => (adsb_lol.enabled ? undefined : "adsb_lol.enabled is false"),
  account: ({ adsb_lol }) => adsb_lol.url,

  async *fetch(poll) {
    const { url, spacing } = poll.settings.adsb_lol;
    const outcomes = askInTurn(poll, {
      urls: circlePaths(poll.settings).map((path) => endpoint(url, path).href),
      spacing: () => spacing,
      fetch: (circle) => fetchCircle(poll, circle),
      isHopeless: (error) =>
        error instanceof Forbidden || (error instanceof HttpError && error.kind !== "broken"),
    });
    const errors: Error[] = [];
    for await (const outcome of outcomes) {
      if (outcome instanceof Error) errors.push(outcome);
      else yield outcome;
    }
    poll.state.blockedUntil = poll.state.hosts?.[hostOf(url)]?.blockedUntil;
    if (errors.length > 0) throw summed(errors);
  },
};

/** The requests that cover the area. Throws if they would not fit in a minute. */
export function circlePaths(settings: Settings): string[] {
  const circles = circlesOver(wholeBoxOf(settings), LARGEST_NM * KM_PER_NM, MOST_CIRCLES);
  if (circles)
    return circles.map(
      ({ centre, km }) => `/point/${centre.join("/")}/${Math.min(Math.ceil(km / KM_PER_NM), LARGEST_NM)}`,
    );
  throw new InputError(
    `The area is too large for adsb.lol, which can be asked for ${MOST_CIRCLES} circles of ${LARGEST_NM} nautical miles ` +
      'in a minute. Choose a smaller area, as with "skysafe init --around <airport> --radius 1000"; or poll OpenSky, ' +
      'which serves any area, with "--source opensky"; or ingest the daily archives that adsb.lol publishes.',
  );
}

async function fetchCircle(poll: Poll, url: string): Promise<Fetched> {
  const answer = await call(poll, { service: "adsb.lol", url, attempts: 1 });
  if (answer.status === 429) {
    const remedy =
      "If this lasts, raise adsb_lol.spacing, choose a smaller area, or stop whatever else polls it from your address.";
    throw quotaError(poll, answer, retryAfter(answer, poll.now()) ?? WAIT_IF_UNSTATED, remedy);
  }
  if (answer.status === 401 || answer.status === 403) {
    throw new Forbidden(
      `${answer.describe()} It wants to know whom it serves. Set live.contact to a web address that leads to you, ` +
        'as with "skysafe init --contact https://example.org/you"; an e-mail address may not be enough. ' +
        "If you have, see at https://api.adsb.lol/docs whether its terms have changed.",
    );
  }
  return skyIn(answer.body, dataOf(poll, answer, isSky));
}
