import { createHmac } from "node:crypto";
import { InputError, SkysafeError } from "../errors.ts";
import { SECOND } from "../time.ts";
import { HttpError, type HttpRequest, isWorthRetrying, nameOf, quote, send } from "./http/client.ts";

const NAME = "The webhook";

/** The names are those of the `webhook` settings. */
export interface Receiver {
  url: string;
  token?: string | undefined;
  secret?: string | undefined;
  timeout: number;
}

/**
 * How the receiver took an event. `refused`: it objects to this event. `throttled` and `unavailable`: it takes
 * none for now. `failed`: the status does not tell whether the event or the receiver is at fault.
 */
export type Outcome = "accepted" | "refused" | "throttled" | "unavailable" | "failed";

export interface Answer {
  outcome: Outcome;
  status: number;
  /** For people, and free of secrets. */
  description: string;
}

/** Posts one JSON event. Throws when there is no answer. */
export async function postEvent(
  receiver: Receiver,
  id: string,
  event: object,
  { now, attempts }: { now: number; attempts: number },
): Promise<Answer> {
  const { url, token, secret, timeout } = receiver;
  // An id is made from users' data, and a header takes only ASCII.
  const key = encodeURIComponent(id);
  const body = JSON.stringify(event);
  const timestamp = Math.floor(now / SECOND);
  const request: HttpRequest = {
    service: NAME,
    url,
    body,
    attempts,
    deadline: timeout,
    retry: isWorthRetrying,
    headers: {
      "content-type": "application/json",
      "idempotency-key": key,
      "webhook-id": key,
      "webhook-timestamp": String(timestamp),
      ...(secret && { "webhook-signature": sign(secret, key, timestamp, body) }),
      ...(token && { authorization: `Bearer ${token}` }),
    },
  };
  // Any part of the address can be its secret, however harmless it looks: some services use the host.
  const { status, body: reply } = await send(request).catch((error) => {
    throw error instanceof HttpError ? new SkysafeError(error.message.replace(nameOf(request), NAME)) : error;
  });
  const { hostname, pathname, searchParams } = new URL(url);
  const parts = [hostname, ...pathname.split("/"), ...searchParams.values()].filter(
    ({ length }) => length > 3,
  );
  const words = quote(reply.toString(), request, [secret, ...parts]);
  const description = `${NAME} answered HTTP ${status}${words && ` (${words})`}`;
  return { outcome: outcomeOf(status), status, description };
}

function outcomeOf(status: number): Outcome {
  if (status < 300) return "accepted";
  if (status === 429) return "throttled";
  if ([400, 409, 413, 422].includes(status)) return "refused";
  return [408, 502, 503, 504].includes(status) ? "unavailable" : "failed";
}

/** The signature of the Standard Webhooks specification, which has libraries to verify it in most languages. */
export function sign(secret: string, id: string, timestamp: number, body: string): string {
  const key = secret.startsWith("whsec_") ? Buffer.from(secret.slice(6), "base64") : Buffer.from(secret);
  if (key.length === 0)
    throw new InputError("webhook.secret has no key after whsec_. Give the whole secret.");
  return `v1,${createHmac("sha256", key).update(`${id}.${timestamp}.${body}`).digest("base64")}`;
}
