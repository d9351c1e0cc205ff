// What every source does with HTTP: send with the user's limits, and take only the provider's data for data.

import {
  HttpError,
  type HttpReply,
  type HttpRequest,
  isTransient,
  nameOf,
  quote,
  retryAfter,
  send,
  USER_AGENT,
} from "../../clients/http/client.ts";
import { SkysafeError } from "../../errors.ts";
import { isObject, parseJson } from "../../input/json.ts";
import { DAY, MINUTE } from "../../time.ts";
import { type Poll, QuotaError } from "./source.ts";
import { LONGEST_BLOCK } from "./state.ts";

const LONGEST_TIMEOUT = DAY;

/** The part of a poll that a request needs. */
export type Caller = Pick<Poll, "settings" | "now">;

export interface Answer extends HttpReply {
  /** The body, parsed; undefined if it is not JSON. */
  json: unknown;
  /** Who answered, with what status and in what words. Safe to print and to store. */
  describe(): string;
}

/** A path and a query below a base address, which may have a query of its own. */
export function endpoint(base: string, path: string, query: Record<string, string | number> = {}): URL {
  const url = new URL(base);
  const folder = url.pathname.replace(/\/+$/, "");
  url.pathname = folder.endsWith(path) ? folder : folder + path;
  for (const [name, value] of Object.entries(query)) url.searchParams.set(name, String(value));
  return url;
}

/** `request.retry` can only narrow what is tried again. */
export async function call({ settings }: Caller, request: HttpRequest): Promise<Answer> {
  const { live, opensky } = settings;
  const reply = await send({
    deadline: Math.min(live.timeout, LONGEST_TIMEOUT),
    attempts: live.attempts,
    backoff: 250,
    ...request,
    // A request that timed out may have been charged, and a second would hold up the whole run.
    retry: (outcome) => isTransient(outcome) && !timedOut(outcome) && (request.retry?.(outcome) ?? true),
    headers: { ...(live.contact && { "user-agent": userAgent(live.contact) }), ...request.headers },
  });
  const text = reply.body.toString().replace(/^\uFEFF/, "");
  const json = parseJson(text);
  const describe = (): string => {
    const start = `${nameOf(request)} answered ${reply.status}`;
    if (/^\s*</.test(text)) return `${start} with a web page.`;
    if (json === undefined && /^\s*[[{]/.test(text)) return `${start} with broken JSON.`;
    // Plain text under 200 is not a complaint, and may be a token in a form that we do not read.
    const plain = reply.status < 300 ? "" : text;
    const words = quote(json === undefined ? plain : complaintIn(json), request, [opensky.client_secret]);
    return words ? `${start}: "${words}".` : `${start}.`;
  };
  return { ...reply, json, describe };
}

/** The JSON of a good answer. Anything else is an error, so an error page never passes for an empty sky. */
export function dataOf<Data>(
  poll: Poll,
  answer: Answer,
  isData: (json: unknown) => json is Data,
  credentials?: string,
): Data {
  if (answer.status === 200 && isData(answer.json)) return answer.json;
  throw failureOf(poll, answer, credentials);
}

/** The error for an answer that is not the provider's data. */
export function failureOf(poll: Caller, answer: Answer, credentials?: string): Error {
  if (answer.status === 429) return quotaError(poll, answer, retryAfter(answer, poll.now()) ?? MINUTE);
  return new SkysafeError(`${answer.describe()} ${remedyFor(answer.status, credentials)}`);
}

/** The request did not reach the provider, so it has cost nothing. */
export function neverLeft(outcome: unknown): boolean {
  return outcome instanceof HttpError && (outcome.kind === "unreachable" || outcome.kind === "certificate");
}

export function quotaError({ now }: Caller, answer: Answer, wait: number, remedy = ""): QuotaError {
  return new QuotaError(`${answer.describe()} ${remedy}`.trim(), now() + Math.min(wait, LONGEST_BLOCK));
}

/** By custom a web address has a plus before it. A bracket or a backslash would end or break the comment. */
function userAgent(contact: string): string {
  const comment = contact.trim().replace(/^(?=https?:)/i, "+");
  return `${USER_AGENT} (${comment.replace(/[()\\]/g, "\\$&")})`;
}

function timedOut(outcome: HttpReply | HttpError): boolean {
  return outcome instanceof HttpError && outcome.kind === "timeout";
}

function remedyFor(status: number, credentials?: string): string {
  if (status >= 500) return "The fault is at their end; a later run will try again.";
  if (status < 300) return "That is not its data, and was not stored. If this lasts, check its address.";
  if (credentials && [400, 401, 403].includes(status)) return `Check ${credentials}.`;
  return "Check its address.";
}

function complaintIn(json: unknown): string {
  if (!isObject(json)) return "";
  const fields = ["error", "error_description", "reason", "message", "details", "msg"];
  return fields.flatMap((field) => (typeof json[field] === "string" ? json[field] : [])).join(": ");
}
