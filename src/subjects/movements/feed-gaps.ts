import type { Context } from "../../engine/context.ts";
import { defineViews } from "../../engine/views.ts";
import { ALL_TIME, hull } from "../../lake/range.ts";
import { DAY } from "../../time.ts";
import { feedGaps } from "../catalogue.ts";

export interface FeedGap {
  gap_start: Date;
  gap_end: Date;
  minutes: number;
}

/** The gaps that end in the day up to `newest`, the latest first. */
export async function recentGaps(context: Context, newest: number): Promise<FeedGap[]> {
  const snapshots = await Promise.all(feedGaps.inputs.map(({ table }) => context.lake.snapshot(table)));
  if (snapshots.every(({ totals }) => totals.rows === 0)) return [];
  return context.lake.withWorkspace(async (workspace) => {
    for (const snapshot of snapshots) {
      // A gap can have begun long before.
      const earlier = await snapshot.files({ from: ALL_TIME.from, to: newest - DAY });
      const lastHeard = Math.min(newest - DAY, hull(earlier).to);
      await workspace.mount(snapshot, { from: lastHeard - DAY, to: newest + 1 });
    }
    await defineViews(context, workspace, [feedGaps]);
    return workspace.rows<FeedGap>(
      `from ${feedGaps.name} where epoch_ms(gap_end) > ${newest - DAY} order by gap_end desc`,
    );
  });
}
