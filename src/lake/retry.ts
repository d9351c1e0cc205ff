import { setTimeout } from "node:timers/promises";
import { TryLaterError } from "../errors.ts";

const ATTEMPTS = 30;

/** Repeats work that lost a commit race, from the start, until it wins or has nothing left to do. */
export async function untilCommitted<T>(table: string, attempt: () => Promise<T | "conflict">): Promise<T> {
  for (let tries = 1; tries <= ATTEMPTS; tries++) {
    const outcome = await attempt();
    if (outcome !== "conflict") return outcome;
    await setTimeout(Math.random() * 20 * tries);
  }
  throw new TryLaterError(
    `Other writers committed to ${table} first, ${ATTEMPTS} times in a row. Try again later.`,
  );
}
