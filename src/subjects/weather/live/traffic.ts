import { projectSql } from "../../../engine/context.ts";
import type { Range } from "../../../lake/range.ts";
import { flights } from "../../formatted.ts";
import type { Traffic } from "../../live/area.ts";
import type { Context } from "../../settings.ts";

/** Where the lake's flights of a period are, in cells of half a degree. */
export async function trafficIn(context: Context, range: Range): Promise<Traffic[]> {
  const snapshot = await context.lake.snapshot(flights);
  if ((await snapshot.files(range)).length === 0) return [];
  return context.lake.withWorkspace(async (workspace) => {
    await workspace.mount(snapshot, range);
    return workspace.rows<Traffic>(projectSql(context, "enriched/steps/weather_traffic"));
  });
}
