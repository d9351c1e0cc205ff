import { byName } from "../../engine/catalogue/catalogue.ts";
import { reachOf } from "../../engine/catalogue/declare.ts";
import { defineViews } from "../../engine/views.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { widen } from "../../lake/range.ts";
import { catalogue, legs } from "../catalogue.ts";
import type { Context } from "../settings.ts";
import { AROUND_LEG, flightsSql } from "./find-legs.ts";

const stories = byName(catalogue.views, "usage.stories");

/** No note rests on these, and they are by far the largest of what a story reads. */
const NEEDLESS_FOR_NOTES = ["enriched.track_points", "enriched.flight_segments", "formatted.metars"];
const NO_TIME = { from: 0, to: 0 };

/**
 * Defines `usage.stories` for some legs, reading only their time. `chosen` names a table or a view with those rows of
 * `usage.legs`, and from here on `usage.legs` holds no others.
 */
export async function mountStories(
  context: Context,
  workspace: Workspace,
  chosen: string,
  { onlyNotes = false } = {},
): Promise<void> {
  await workspace.table("told_legs", `from ${chosen}`);
  await workspace.view(legs.name, "from told_legs");
  const [span = NO_TIME] = await workspace.rows<typeof NO_TIME>(flightsSql("told_span"));
  for (const input of stories.inputs.filter(({ table }) => table !== legs)) {
    const isNeedless = onlyNotes && NEEDLESS_FOR_NOTES.includes(input.table.name);
    const range = isNeedless ? NO_TIME : reachOf(input, widen(span, AROUND_LEG, AROUND_LEG));
    await workspace.mount(await context.lake.snapshot(input.table), range);
  }
  await defineViews(context, workspace, [stories]);
}
