import type { Range } from "../../lake/range.ts";
import { MINUTE } from "../../time.ts";
import { Digests } from "./digests.ts";

const REVIEW_EVERY = 10 * MINUTE;

/** What a process that runs the pipeline every few seconds keeps between runs. It changes only how sums round. */
export class Warm {
  readonly digests = new Digests();
  readonly #reviewed = new Map<string, number>();

  /** A warning after every batch would bury the log. */
  claimReview(table: string, now: number): boolean {
    const isDue = now >= (this.#reviewed.get(table) ?? Number.NEGATIVE_INFINITY) + REVIEW_EVERY;
    if (isDue) this.#reviewed.set(table, now);
    return isDue;
  }
}

/** Where the part of a range begins that a stream's next batch is likely to replace. */
export function openPart({ warm }: { warm?: Warm }, range: Range, grain: number): number | undefined {
  return warm && range.to - grain;
}
