import { HttpError, type HttpReply, isTransient } from "./http/client.ts";

/** A sink's requests can be repeated without harm, and its 429 asks for a pause: no quota is spent. */
export function isWorthRetrying(outcome: HttpReply | HttpError): boolean {
  return isTransient(outcome) || (!(outcome instanceof HttpError) && outcome.status === 429);
}
