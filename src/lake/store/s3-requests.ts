import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import { explain, isNetworkError, isTransient } from "./s3-errors.ts";
import type { S3Location } from "./s3-location.ts";

const CONCURRENCY = 16;
const TRIES = 4;
const FIRST_PAUSE_MS = 400;

/** Runs S3 operations a few at a time, and tries each again, whole, when it fails for a passing reason. */
export class S3Requests {
  readonly #location: S3Location;
  readonly #limit = pLimit(CONCURRENCY);
  #lastOutage: Error | undefined;

  constructor(location: S3Location) {
    this.#location = location;
  }

  /** `action` completes "Cannot …" in an error. The operation must be safe to repeat. */
  run<T>(action: string, operation: () => Promise<T>): Promise<T> {
    const knownOutage = this.#lastOutage;
    return this.#limit(async () => {
      // What was waiting when an outage showed fails with it: a long queue would time out for hours.
      if (this.#lastOutage !== knownOutage) throw explain(this.#lastOutage, action, this.#location);
      try {
        return await withRetries(operation);
      } catch (error) {
        if (isNetworkError(error)) this.#lastOutage = error;
        throw explain(error, action, this.#location);
      }
    });
  }
}

async function withRetries<T>(operation: () => Promise<T>): Promise<T> {
  for (let tries = 1; ; tries++) {
    try {
      return await operation();
    } catch (error) {
      if (tries === TRIES || !isTransient(error)) throw error;
      await sleep(FIRST_PAUSE_MS * 2 ** (tries - 1) * (0.5 + Math.random() / 2));
    }
  }
}
