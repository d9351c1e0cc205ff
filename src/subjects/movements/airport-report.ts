import { headerOf } from "../../engine/catalogue/built-in.ts";
import { byName } from "../../engine/catalogue/catalogue.ts";
import { isIncremental } from "../../engine/catalogue/declare.ts";
import { withParameters } from "../../engine/sql-files.ts";
import { defineViews } from "../../engine/views.ts";
import { InputError } from "../../errors.ts";
import { rangeParameters, type SqlParameters } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, align, type Range, widen } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { DAY, HOUR } from "../../time.ts";
import type { Zone } from "../../zones.ts";
import { airportHours, catalogue, events, trackPoints } from "../catalogue.ts";
import { metars } from "../formatted.ts";
import type { Context } from "../settings.ts";
import { icaoOf } from "./find-legs.ts";

// An airport's report is the tables `report.<name>`, each from `sql/airport/<name>.sql`.

/** In the order in which they are computed. */
const TABLES = [
  ...["movements", "arrivals", "events", "hours", "totals", "days", "runway_hours", "runways", "flows"],
  ...["changes", "summary", "notes"],
];
const LONGEST_PERIOD = 366 * DAY;
/** A hold that reaches into the period began no earlier. */
const LONGEST_HOLD = 2 * HOUR;
const arrivals = byName(catalogue.views, "usage.arrivals");

export interface Airport {
  icao: string;
  timezone: string | null;
}

function reportSql(name: string, parameters: SqlParameters): string {
  return withParameters(headerOf(`airport/${name}`).file, parameters);
}

/** Defines `report.place`. */
export async function findAirport(context: Context, workspace: Workspace, code: string): Promise<Airport> {
  const icao = await icaoOf(context, workspace, code);
  await defineViews(context, workspace, [byName(catalogue.views, "work.airport_centres")]);
  await workspace.table("report.place", reportSql("place", { airport: icao }));
  const [place] = await workspace.rows<Airport>("from report.place");
  return { icao, timezone: place?.timezone ?? null };
}

/** Defines the report's tables, for the period that was asked for. Where that is open, it ends with the traffic. */
export async function loadReport(
  context: Context,
  workspace: Workspace,
  { icao }: Airport,
  { range: asked, zone }: { range: Range; zone: Zone },
): Promise<void> {
  const mount = async (table: TableSpec, range: Range): Promise<void> =>
    workspace.mount(await context.lake.snapshot(table), range);
  const range = await periodOf(context, workspace, icao, asked);

  for (const { table, lookBack, lookAhead } of arrivals.inputs)
    await mount(table, isIncremental(table) ? widen(range, lookBack, lookAhead) : ALL_TIME);
  await mount(events, widen(range, LONGEST_HOLD, 0));
  await mount(byName(catalogue.derived, "enriched.flight_segments"), align(range, HOUR));
  await mount(metars, range);
  await defineViews(context, workspace, [arrivals]);
  await workspace.view("airport_reports", headerOf("enriched/steps/airport_reports").file.text);

  const [seen] = await workspace.rows<Partial<Range>>(
    reportSql("seen", { ...rangeParameters(range), airport: icao }),
  );
  if (asked.from === ALL_TIME.from) range.from = seen?.from ?? range.from;
  if (asked.to === ALL_TIME.to) range.to = seen?.to ?? range.to;
  const parameters = { ...rangeParameters(range), airport: icao, timezone: zone.name };
  for (const name of TABLES) await workspace.table(`report.${name}`, reportSql(name, parameters));
}

/** Defines `report.map`. It reads only the time of the tracks that are drawn. */
export async function loadMap(context: Context, workspace: Workspace, { icao }: Airport): Promise<void> {
  await workspace.table("report.drawn", reportSql("drawn", {}));
  const [drawn] = await workspace.rows<Range>(
    'select coalesce(min(from_ms), 0) as "from", coalesce(max(to_ms), 0) + 1 as "to" from report.drawn',
  );
  await workspace.mount(await context.lake.snapshot(trackPoints), drawn);
  await workspace.table("report.map", reportSql("map", { airport: icao }));
}

/** A quiet period has a report too, but only where the feed is known to reach the airport. */
async function periodOf(context: Context, workspace: Workspace, icao: string, asked: Range): Promise<Range> {
  const [hasFrom, hasTo] = [asked.from !== ALL_TIME.from, asked.to !== ALL_TIME.to];
  const trafficIn = async (range: Range): Promise<Range | undefined> => {
    await workspace.mount(await context.lake.snapshot(airportHours), align(range, HOUR));
    return (await workspace.rows<Range>(reportSql("period", { airport: icao, is_open: !hasFrom })))[0];
  };
  const traffic = await trafficIn(asked);
  if (!traffic && !(await trafficIn(ALL_TIME))) {
    throw new InputError(
      `The lake has no take-off, landing or go-around at ${icao}, so its feed may not reach there. "skysafe flights" shows which airports it has.`,
    );
  }
  const from = hasFrom ? asked.from : traffic?.from;
  const to = hasTo ? asked.to : traffic?.to;
  if (from === undefined || to === undefined) {
    throw new InputError(
      `The lake has no traffic at ${icao} ${hasFrom ? "after --from" : "before --to"}. Leave that out for its latest, or give both --from and --to.`,
    );
  }
  if (to - from > LONGEST_PERIOD)
    throw new InputError("A report covers a year at most. Give --from and --to that are closer together.");
  return { from, to };
}
