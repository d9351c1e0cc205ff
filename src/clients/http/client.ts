import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import type { Dispatcher } from "undici";
import manifest from "../../../package.json" with { type: "json" };
import { hasCode } from "../../errors.ts";
import { formatDuration, SECOND } from "../../time.ts";
import { decode, HttpError, type HttpReply, type HttpRequest, isTransient, retryAfter } from "./messages.ts";

export * from "./messages.ts";

export const USER_AGENT = `skysafe/${manifest.version}`;

const LONGEST_PAUSE = 10 * SECOND;
const MOST_REDIRECTS = 3;
const MEGABYTE = 2 ** 20;
const UNREACHABLE: Record<string, string> = {
  ECONNREFUSED: "the connection was refused",
  ENOTFOUND: "its name is unknown",
  EAI_AGAIN: "its name could not be looked up",
  EHOSTUNREACH: "there is no route to it",
  ENETUNREACH: "the network is down",
  UND_ERR_CONNECT_TIMEOUT: "connecting took too long",
  UND_ERR_ABORTED: "the proxy refused",
  UND_ERR_PRX_CONN: "the proxy hung up",
};

/**
 * Sends a request and returns the whole reply, whatever its status; throws `HttpError` if there is none.
 * A retry honours `Retry-After`, and is given up if that asks for more than a short pause.
 */
export async function send(request: HttpRequest): Promise<HttpReply> {
  const { attempts = 3, backoff = 500, retry = isTransient } = request;
  for (let attempt = 1; ; attempt++) {
    const outcome = await sendOnce(request);
    request.onAttempt?.(outcome);
    const asked = outcome instanceof HttpError ? 0 : (retryAfter(outcome) ?? 0);
    if (attempt >= attempts || asked > LONGEST_PAUSE || !retry(outcome)) {
      if (outcome instanceof HttpError) throw outcome;
      return outcome;
    }
    const pause = Math.min(backoff * 2 ** (attempt - 1), LONGEST_PAUSE) * (0.5 + Math.random() / 2);
    await sleep(Math.max(pause, asked));
  }
}

async function sendOnce(request: HttpRequest): Promise<HttpReply | HttpError> {
  const { deadline = 30 * SECOND } = request;
  const { createDispatcher } = await import("./dispatcher.ts");
  const dispatcher = createDispatcher(deadline, request.ca);
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<HttpError>((resolve) => {
    const problem = `did not finish answering within ${formatDuration(deadline)}.`;
    timer = setTimeout(() => resolve(new HttpError(request, "timeout", problem)), deadline);
  });
  try {
    return await Promise.race([
      exchange(dispatcher, request).catch((error) => explain(request, error)),
      late,
    ]);
  } finally {
    clearTimeout(timer);
    await dispatcher.destroy();
  }
}

/** Follows the redirects of a GET. The caller's headers may hold credentials, so they stay with their origin. */
async function exchange(dispatcher: Dispatcher, request: HttpRequest): Promise<HttpReply> {
  const { body, method = body === undefined ? "GET" : "POST" } = request;
  const first = new URL(request.url);
  for (let url = first, redirects = 0; ; redirects++) {
    const reply = await dispatcher.request({
      origin: url.origin,
      path: url.pathname + url.search,
      method,
      headers: {
        "user-agent": USER_AGENT,
        "accept-encoding": "gzip",
        ...(url.origin === first.origin && ownHeaders(request, first)),
      },
      body: body instanceof URLSearchParams ? body.toString() : body,
    });
    const headers = Object.fromEntries(
      Object.entries(reply.headers).map(([name, value]) => [name, String(value)]),
    );
    const bytes = await readBody(request, reply.body, headers["content-encoding"]);
    const moved = method === "GET" && [301, 302, 303, 307, 308].includes(reply.statusCode);
    if (!moved || !headers.location || redirects === MOST_REDIRECTS) {
      return { status: reply.statusCode, headers, body: bytes };
    }
    url = new URL(headers.location, url);
  }
}

function ownHeaders({ headers, body }: HttpRequest, { username, password }: URL): Record<string, string> {
  const basic = Buffer.from(`${decode(username)}:${decode(password)}`).toString("base64");
  return {
    ...((username || password) && { authorization: `Basic ${basic}` }),
    ...(body instanceof URLSearchParams && { "content-type": "application/x-www-form-urlencoded" }),
    ...headers,
  };
}

async function readBody(request: HttpRequest, body: AsyncIterable<Buffer>, encoding = ""): Promise<Buffer> {
  const { maxBytes = 64 * MEGABYTE } = request;
  const tooLarge = (): HttpError =>
    new HttpError(
      request,
      "unusable",
      `sent more than ${Math.ceil(maxBytes / MEGABYTE)} MB. Check its address.`,
    );
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of body) {
    size += chunk.length;
    if (size > maxBytes) throw tooLarge();
    chunks.push(chunk);
  }
  const bytes = Buffer.concat(chunks);
  if (size === 0 || !/gzip/i.test(encoding)) return bytes;
  return promisify(gunzip)(bytes, { maxOutputLength: maxBytes }).catch((error) => {
    throw hasCode(error, "ERR_BUFFER_TOO_LARGE") ? tooLarge() : error;
  });
}

/** Uses only an error's code: its message can quote the address or a header. */
function explain(request: HttpRequest, error: unknown): HttpError {
  if (error instanceof HttpError) return error;
  const code = error instanceof Error ? String("code" in error ? error.code : error.name) : "unknown";
  // Node gathers the errors of a host's addresses when none of them connects.
  const cause = UNREACHABLE[code] ?? (error instanceof AggregateError ? "none of its addresses answers" : "");
  if (cause) {
    const problem = `cannot be reached: ${cause}. Check its address, the network and any proxy.`;
    return new HttpError(request, "unreachable", problem);
  }
  if (/CERT|SIGNATURE|_TLS|_SSL/.test(code)) {
    const remedy = "Check http:// or https://, and name a private authority's file in NODE_EXTRA_CA_CERTS.";
    return new HttpError(request, "certificate", `has no trusted TLS connection (${code}). ${remedy}`);
  }
  if (code === "UND_ERR_INVALID_ARG" || code === "ERR_INVALID_URL") {
    const remedy = "Check its address, its credentials and any proxy's.";
    return new HttpError(request, "unusable", `could not be sent a valid request. ${remedy}`);
  }
  return new HttpError(request, "broken", `broke off its reply (${code}).`);
}
