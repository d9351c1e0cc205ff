import { mountView } from "../../engine/views.ts";
import { literal } from "../../lake/duckdb/sql-text.ts";
import { airports } from "../catalogue.ts";
import type { Point } from "../live/area.ts";
import type { Context } from "../settings.ts";

/** Looks ICAO or IATA codes up in `reference.airports`. Those it does not place are left out. */
export function airportPositions(context: Context, codes: string[]): Promise<Map<string, Point>> {
  const { lake } = context;
  return lake.withWorkspace(async (workspace) => {
    await mountView(context, workspace, airports);
    const rows = await workspace.rows<{ code: string; latitude: number; longitude: number }>(
      `from (select unnest([icao, iata]) as code, latitude, longitude from ${airports.name})
       where code in (${codes.map(literal).join(", ")}) and latitude + longitude is not null order by all`,
    );
    return new Map(rows.map(({ code, latitude, longitude }) => [code, [latitude, longitude]]));
  });
}
