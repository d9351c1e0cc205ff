import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import * as z from "zod/mini";
import { count } from "../../../log.ts";
import { MINUTE } from "../../../time.ts";
import { call, failureOf, neverLeft } from "../../live/call.ts";
import { afterInterval, type LiveSource } from "../../live/source.ts";
import { kept } from "../../live/state.ts";
import type { Settings } from "../../settings.ts";
import { HEADING } from "../metars/heading.ts";

const LARGEST_TEXT = 64 * 2 ** 20;

/** The `Last-Modified` of the file that was last stored. */
const STORED = z.object({ modified: kept(z.string().check(z.regex(/^[ -~]{1,80}$/))) });

/** The Aviation Weather Center's file of every station's latest report, which it offers in place of many queries. */
export const worldMetars: LiveSource<z.output<typeof STORED>> = {
  name: "metar",
  dataset: "metars",
  memory: { fields: STORED, isOfAccount: true },
  whyOff: ({ metar }) => (metar.enabled ? undefined : "metar.enabled is false"),
  account: ({ metar }) => metar.url,
  usualGap,

  wait: ({ settings, state }) => afterInterval(state.lastAttempt, state.error ? MINUTE : usualGap(settings)),

  async *fetch(poll) {
    const { settings, state } = poll;
    const answer = await call(poll, {
      service: "The Aviation Weather Center",
      url: settings.metar.url,
      headers: state.modified ? { "if-modified-since": state.modified } : {},
      retry: neverLeft,
    });
    if (answer.status === 304 || answer.status === 204) return;
    const { body } = answer;
    const isPacked = body[0] === 0x1f && body[1] === 0x8b;
    const unpack = (): Promise<Buffer | string> =>
      promisify(gunzip)(body, { maxOutputLength: LARGEST_TEXT }).catch(() => "");
    const text = String(isPacked ? await unpack() : body);
    const reports = /^\s*</.test(text) ? 0 : (text.match(new RegExp(HEADING, "g"))?.length ?? 0);
    if (answer.status !== 200 || reports === 0) throw failureOf(poll, answer);
    const extension = `${/^\s*[[{]/.test(text) ? "json" : "csv"}${isPacked ? ".gz" : ""}`;
    yield { body, extension, summary: count(reports, "report") };
    state.modified = answer.headers["last-modified"];
  },
};

/** The file is made anew every minute. */
function usualGap({ metar }: Settings): number {
  return Math.max(metar.interval, MINUTE);
}
