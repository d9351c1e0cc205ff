import { SkysafeError } from "../../errors.ts";
import { SECOND } from "../../time.ts";

export interface HttpRequest {
  /** Who is called, for messages: "OpenSky", "The webhook". */
  service: string;
  /** A user name and password in it are sent as basic authentication. */
  url: string | URL;
  /** By default GET, or POST when there is a body. */
  method?: "GET" | "HEAD" | "POST" | "PUT" | "DELETE";
  /** With names in lower case. */
  headers?: Record<string, string>;
  /** `URLSearchParams` are sent as a form. */
  body?: string | Uint8Array | URLSearchParams;
  /** Milliseconds for one attempt, from connecting to the body's last byte. 30 s by default. */
  deadline?: number;
  /** Attempts in all; 3 by default. */
  attempts?: number;
  /** Milliseconds before the second attempt, doubled for each later one and jittered. 500 by default. */
  backoff?: number;
  /** What is worth another attempt; `isTransient` by default. */
  retry?: (outcome: HttpReply | HttpError) => boolean;
  /** Is told how each attempt ended. */
  onAttempt?: (outcome: HttpReply | HttpError) => void;
  /** The largest body to accept, once decompressed. 64 MB by default. */
  maxBytes?: number;
  /** PEM certificates to trust instead of the usual ones. */
  ca?: string | Buffer;
}

export interface HttpReply {
  status: number;
  /** With names in lower case. */
  headers: Record<string, string | undefined>;
  /** Decompressed. */
  body: Buffer;
}

/** `unreachable`: the request never left. After any other, the server may have acted on it. */
export type HttpFailure = "unreachable" | "timeout" | "broken" | "certificate" | "unusable";

/** No whole reply came. The message names the host, but never credentials, the path or the query. */
export class HttpError extends SkysafeError {
  readonly kind: HttpFailure;

  constructor(request: HttpRequest, kind: HttpFailure, problem: string) {
    super(`${nameOf(request)} ${problem}`);
    this.kind = kind;
  }
}

/** Such as `OpenSky (opensky-network.org)`: safe to print. */
export function nameOf({ service, url }: Pick<HttpRequest, "service" | "url">): string {
  return `${service} (${new URL(url).host})`;
}

/** A network fault, or a server's passing trouble. A 429 is not: its remedy differs by service. */
export function isTransient(outcome: HttpReply | HttpError): boolean {
  if (outcome instanceof HttpError) return outcome.kind !== "certificate" && outcome.kind !== "unusable";
  return [408, 500, 502, 503, 504].includes(outcome.status);
}

/** A sink's requests can be repeated without harm, and its 429 asks for a pause: no quota is spent. */
export function isWorthRetrying(outcome: HttpReply | HttpError): boolean {
  return isTransient(outcome) || (!(outcome instanceof HttpError) && outcome.status === 429);
}

/** The wait that a `Retry-After` header asks for, in milliseconds. */
export function retryAfter({ headers }: HttpReply, now: number = Date.now()): number | undefined {
  const value = headers["retry-after"]?.trim() ?? "";
  const wait = /^\d+(\.\d+)?$/.test(value) ? Number(value) * SECOND : Date.parse(value) - now;
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

/**
 * The start of a server's own words, on one line, for an error message. Servers echo what they were sent,
 * so the request's credentials, path and query are taken out, and so are any other `secrets`.
 */
export function quote(text: string, request: HttpRequest, secrets: (string | undefined)[] = []): string {
  const url = new URL(request.url);
  const { authorization, "x-api-key": key } = request.headers ?? {};
  const basic = `${decode(url.username)}:${decode(url.password)}`;
  const parts = [...url.pathname.split("/"), ...url.searchParams.values()];
  const hidden = [
    ...secrets,
    ...[url.search, url.password, decode(url.password), authorization?.split(" ").at(-1), key],
    url.username && Buffer.from(basic).toString("base64"),
    // A part that is long or mixes letters and digits may be a token; words such as "forecast" are not.
    ...parts.filter(
      (part) => part.length >= 16 || (part.length >= 6 && /\d/.test(part) && /[a-z]/i.test(part)),
    ),
  ].flatMap((secret) => (secret ? [secret, encodeURIComponent(secret), asInForm(secret)] : []));
  const line = hidden
    .sort((a, b) => b.length - a.length)
    .reduce((rest, secret) => rest.replaceAll(secret, "***"), text)
    .replace(/[\s\p{Cc}\p{Cf}]+/gu, " ")
    .trim();
  return line.length > 200 ? `${line.slice(0, 200)}…` : line;
}

function asInForm(text: string): string {
  return String(new URLSearchParams({ "": text })).slice(1);
}

/** Undoes percent-encoding, unless the text only looks encoded. */
export function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
