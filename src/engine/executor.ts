import type { Range } from "../lake/range.ts";
import type { Computation } from "./derive/computation.ts";
import type { Merge } from "./format/merge.ts";

/** Where the bulk of the work is done. Either way its result lands in the step's transaction, which this process commits. */
export interface Executor {
  recompute(merge: Merge, ranges: readonly Range[]): Promise<void>;
  compute(computation: Computation, ranges: readonly Range[]): Promise<void>;
}

export const localExecutor: Executor = {
  async recompute(merge, ranges) {
    for (const range of ranges) await merge.recompute(range);
  },
  compute: (computation, ranges) => computation.compute(ranges),
};
