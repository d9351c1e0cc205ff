import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import * as z from "zod/mini";
import { count } from "../../log.ts";
import { MINUTE } from "../../time.ts";
import type { Settings } from "../settings.ts";
import { HEADING } from "../weather/metars/heading.ts";
import { call, failureOf, neverLeft } from "./call.ts";
import { afterInterval, type LiveSource } from "./source.ts";
import { kept } from "./state.ts";

// The Aviation Weather Center's files of the world's latest reports, which it offers in place of many queries.

const LARGEST_TEXT = 64 * 2 ** 20;

/** The `Last-Modified` of the file that was last stored. */
const STORED = z.object({ modified: kept(z.string().check(z.regex(/^[ -~]{1,80}$/))) });

export const worldMetars = cacheFile("metar", new RegExp(HEADING, "g"));
/** The API, asked for a quiet area, answers with an empty list. */
export const worldPireps = cacheFile("pirep", /\b(?:AIREP|PIREP|AMDAR)\b/g, /^\s*\[\s*\]\s*$/);

/** `report` matches once in each report. */
function cacheFile(
  name: "metar" | "pirep",
  report: RegExp,
  empty?: RegExp,
): LiveSource<z.output<typeof STORED>> {
  /** The file is made anew every minute. */
  const usualGap = (settings: Settings): number => Math.max(settings[name].interval, MINUTE);
  return {
    name,
    dataset: `${name}s`,
    memory: { fields: STORED, isOfAccount: true },
    whyOff: (settings) => (settings[name].enabled ? undefined : `${name}.enabled is false`),
    account: (settings) => settings[name].url,
    usualGap,

    wait: ({ settings, state }) =>
      afterInterval(state.lastAttempt, state.error ? MINUTE : usualGap(settings)),

    async *fetch(poll) {
      const { settings, state } = poll;
      const answer = await call(poll, {
        service: "The Aviation Weather Center",
        url: settings[name].url,
        headers: state.modified ? { "if-modified-since": state.modified } : {},
        retry: neverLeft,
      });
      if (answer.status === 304 || answer.status === 204) return;
      const { body } = answer;
      const isPacked = body[0] === 0x1f && body[1] === 0x8b;
      const unpack = (): Promise<Buffer | string> =>
        promisify(gunzip)(body, { maxOutputLength: LARGEST_TEXT }).catch(() => "");
      const text = String(isPacked ? await unpack() : body);
      if (answer.status === 200 && empty?.test(text)) return;
      const reports = /^\s*</.test(text) ? 0 : (text.match(report)?.length ?? 0);
      if (answer.status !== 200 || reports === 0) throw failureOf(poll, answer);
      const extension = `${/^\s*[[{]/.test(text) ? "json" : "csv"}${isPacked ? ".gz" : ""}`;
      yield { body, extension, summary: count(reports, "report") };
      state.modified = answer.headers["last-modified"];
    },
  };
}
