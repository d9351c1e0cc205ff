import type { Range } from "../lake/range.ts";
import type { Computation } from "./derive/computation.ts";
import type { Merge } from "./format/merge.ts";

export interface WorkOptions {
  /** Compute this range of the tables again, whether or not anything changed. Their readers follow as after any change. */
  redo?: Range;
  /** End soon: fill new and edited tables only in part, let those rest that may, and merge few files. */
  isBounded?: boolean;
  /** Leave out the tables' warnings on what they find in their new rows. */
  skipsReviews?: boolean;
  executor?: Executor;
}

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
