import { mountView } from "../engine/views.ts";
import { rangeParameters } from "../lake/duckdb/sql-text.ts";
import { type Range, widen } from "../lake/range.ts";
import {
  airportHours,
  alerts,
  events,
  flightsWeather,
  legs,
  runways,
  trackPoints,
} from "../subjects/catalogue.ts";
import { metars } from "../subjects/formatted.ts";
import { AROUND_LEG, LONGEST_LEG } from "../subjects/movements/find-legs.ts";
import { ceilTo, DAY, MINUTE } from "../time.ts";
import type { Airport, AirportHour, Background, FlightEvent, Leg, Report, Timeline } from "./data.ts";
import { pack } from "./packing.ts";
import type { Reader } from "./reader.ts";

// These bound a page's weight, whatever the lake holds.
const MOST_STEPS = 120;
const MOST_LEGS = 30_000;
const TRAIL_POSITIONS = 120_000;
const MOST_POSITIONS_EACH = 300;
const MOST_ROWS = 10_000;
const MOST_MARKS = 100;

/** An aircraft that is still shown may have landed, or fallen silent, this long ago. */
const ENDED_LEGS_STAY = 15 * MINUTE;
const RECENT_TRACK = 30 * MINUTE;
const AIRPORT_HISTORY = DAY;

/** What the moments of a period share: the legs that are flown in it, and the airports with their last day. */
export async function readBackground(reader: Reader, period: Range): Promise<Background> {
  const { context, workspace } = reader;
  const most = { most: MOST_ROWS };
  const flown = await readLegs(reader, period);
  const history = widen(period, AIRPORT_HISTORY, 0);
  await reader.mount(airportHours, history);
  await reader.mount(events, history);
  await reader.mount(metars, widen(period, context.settings.weather.max_age_minutes * MINUTE, 0));
  await reader.mount(trackPoints, widen(period, ENDED_LEGS_STAY, 0));
  await mountView(context, workspace, runways);
  await reader.keep("airports", {}, "shown_airports");
  return {
    legs: pack(flown),
    airports: pack(await workspace.rows<Airport>("from shown_airports")),
    hours: pack(await reader.rows<AirportHour>("airport_hours", most)),
    events: pack(await reader.rows<FlightEvent>("events", most)),
    reports: pack(await reader.rows<Report>("reports", most)),
  };
}

async function readLegs(reader: Reader, period: Range): Promise<Leg[]> {
  await reader.mount(legs, widen(period, LONGEST_LEG, 0));
  await reader.mount(trackPoints, widen(period, RECENT_TRACK, 0));
  await reader.keep("shown_legs", { ...rangeParameters(widen(period, ENDED_LEGS_STAY, 0)), most: MOST_LEGS });
  const [span] = await reader.workspace.rows<Partial<Range>>(
    `select epoch_ms(min(least(first_seen, takeoff_time))) as "from",
      epoch_ms(max(greatest(last_seen, landing_time))) + 1 as "to" from shown_legs`,
  );
  const flown = { from: span?.from ?? period.from, to: span?.to ?? period.to };
  await reader.mount(trackPoints, widen(flown, 0, AROUND_LEG));
  return reader.rows("legs", { positions: TRAIL_POSITIONS, most_positions_each: MOST_POSITIONS_EACH });
}

/** The strip under a replay's slider. Its steps are whole minutes. */
export async function readTimeline(reader: Reader, period: Range): Promise<Timeline> {
  const step = ceilTo((period.to - period.from) / MOST_STEPS, MINUTE);
  for (const table of [flightsWeather, alerts, events]) await reader.mount(table, period);
  const most = { most: MOST_MARKS };
  return {
    ...period,
    step,
    steps: await reader.rows("steps", { step_ms: step }),
    alerts: await reader.rows("alert_steps", { step_ms: step }),
    marks: [
      ...(await reader.rows<FlightEvent>("events", most)),
      ...(await reader.rows<FlightEvent>("emergencies", most)),
    ],
  };
}
