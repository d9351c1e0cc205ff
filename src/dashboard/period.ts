import { defineViews, mountView } from "../engine/views.ts";
import { rangeParameters } from "../lake/duckdb/sql-text.ts";
import { ALL_TIME, type Range, widen } from "../lake/range.ts";
import {
  airportHours,
  alerts,
  events,
  feedGaps,
  flightsWeather,
  legs,
  runways,
  trackPoints,
} from "../subjects/catalogue.ts";
import { metars } from "../subjects/formatted.ts";
import { AROUND_LEG, LONGEST_LEG } from "../subjects/movements/find-legs.ts";
import { mountStories } from "../subjects/movements/story.ts";
import { ceilTo, MINUTE } from "../time.ts";
import { AIRPORT_HISTORY, MOST_ROWS } from "./airports.ts";
import { SILENT_EMERGENCIES_STAY } from "./alerts.ts";
import type { Airport, Background, Leg, Report, Span, StoryEntry, Timeline } from "./data.ts";
import { overlaysIn } from "./overlays.ts";
import { pack } from "./packing.ts";
import type { Reader } from "./reader.ts";
import { airportAliases } from "./tables.ts";

// These bound a page's weight, whatever the lake holds.
const MOST_STEPS = 120;
const MOST_LEGS = 30_000;
const TRAIL_POSITIONS = 120_000;
const MOST_POSITIONS_EACH = 300;
const MOST_MARKS = 100;

/** An aircraft that is still shown may have landed, or fallen silent, this long ago. */
const ENDED_LEGS_STAY = 15 * MINUTE;
const RECENT_TRACK = 30 * MINUTE;

/** What the moments of a period share: the legs that are flown in it, the airports with their weather reports, and its layers. */
export async function readBackground(reader: Reader, period: Range): Promise<Background> {
  const { context, workspace } = reader;
  const flown = await readLegs(reader, period);
  await reader.mount(airportHours, widen(period, AIRPORT_HISTORY, 0));
  await reader.mount(metars, widen(period, context.settings.weather.max_age_minutes * MINUTE, 0));
  await reader.mount(trackPoints, widen(period, ENDED_LEGS_STAY, 0));
  for (const view of [runways, airportAliases]) await mountView(context, workspace, view);
  for (const step of ["airport_reports", "weather_observations"]) await reader.step(step);
  await reader.keep("airports", {}, "shown_airports");
  return {
    ...flown,
    airports: pack(await workspace.rows<Airport>("from shown_airports")),
    reports: pack(await reader.rows<Report>("reports", { most: MOST_ROWS })),
    overlays: await overlaysIn(reader, period),
  };
}

async function readLegs(reader: Reader, period: Range): Promise<Pick<Background, "legs" | "stories">> {
  await reader.mount(legs, widen(period, LONGEST_LEG, 0));
  await reader.mount(trackPoints, widen(period, RECENT_TRACK, 0));
  await reader.mount(alerts, widen(period, LONGEST_LEG, 0));
  await reader.keep("shown_legs", {
    ...rangeParameters(widen(period, ENDED_LEGS_STAY, 0)),
    silent_from: new Date(period.from - SILENT_EMERGENCIES_STAY - AROUND_LEG),
    most: MOST_LEGS,
  });
  const from = await reader.earliest("least(first_seen, takeoff_time)", "shown_legs", period.from);
  await reader.mount(trackPoints, { from, to: period.to });
  const trails = { positions: TRAIL_POSITIONS, most_positions_each: MOST_POSITIONS_EACH };
  const shown = await reader.rows<Leg>("legs", trails);
  await mountStories(reader.context, reader.workspace, "(from shown_legs where distance_km is not null)");
  return { legs: pack(shown), stories: pack(await reader.rows<StoryEntry>("stories")) };
}

/** The strip under a replay's slider. Its steps are whole minutes. */
export async function readTimeline(reader: Reader, period: Range): Promise<Timeline> {
  const step = ceilTo((period.to - period.from) / MOST_STEPS, MINUTE);
  for (const table of [flightsWeather, alerts, events]) await reader.mount(table, period);
  await reader.keep("events", { most: MOST_MARKS, until: new Date(ALL_TIME.to) }, "marked_events");
  await reader.keep("emergencies", { most: MOST_MARKS });
  return {
    ...period,
    step,
    steps: await reader.rows("steps", { step_ms: step }),
    alerts: await reader.rows("alert_steps", { step_ms: step }),
    marks: await reader.rows("marks"),
    gaps: await readGaps(reader, period),
  };
}

async function readGaps(reader: Reader, period: Range): Promise<Span[]> {
  for (const { table, lookBack, lookAhead } of feedGaps.inputs) {
    // A gap is found from the data on either side of it, however far off that is.
    const near = widen(period, lookBack, lookAhead);
    const files = await (await reader.context.lake.snapshot(table)).files();
    await reader.mount(table, {
      from: files.findLast(({ from }) => from <= near.from)?.from ?? near.from,
      to: files.find(({ to }) => to >= near.to)?.to ?? near.to,
    });
  }
  await defineViews(reader.context, reader.workspace, [feedGaps]);
  return reader.rows("gaps", rangeParameters(period));
}
