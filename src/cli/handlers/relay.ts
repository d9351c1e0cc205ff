import { InputError } from "../../errors.ts";
import type { Arrival } from "../../pipeline/raw/arrivals.ts";
import type { Session } from "../session.ts";

/** `ingest flights --to kafka`. With no arrivals, it relays the live source. */
export async function relayFlights(_session: Session, _arrivals: Arrival[]): Promise<number> {
  throw new InputError("This version cannot relay to Kafka yet.");
}
