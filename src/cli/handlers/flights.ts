import { extname } from "node:path";
import { warnIfFilesAwaitRun } from "../../engine/query/awaiting.ts";
import { type QueryResult, resultOf } from "../../engine/query/result.ts";
import { timeText } from "../../engine/query/values.ts";
import { InputError } from "../../errors.ts";
import { excerpt } from "../../input/quote.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME, type Range } from "../../lake/range.ts";
import { count } from "../../log.ts";
import { chooseLegs, flightsSql, type Leg, loadTrack } from "../../subjects/movements/find-legs.ts";
import { mountStories } from "../../subjects/movements/story.ts";
import {
  type MeasuredPoint,
  titleOf,
  trackAsGeoJson,
  trackAsKml,
} from "../../subjects/movements/track-formats.ts";
import type { Zone } from "../../zones.ts";
import type { Handler } from "../action.ts";
import { TRACK_FORMATS, type TrackFormat } from "../choices.ts";
import { type LocalFlags, localTimes } from "../local-time.ts";
import { checkOutsideLake, writeOutput } from "../output-file.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import { asTable } from "../sql/table-format.ts";
import { asCsv, asJson } from "../sql/text-formats.ts";
import { type StoryLine, storyText } from "../story-text.ts";
import { printableLines } from "../terminal.ts";

interface FlightsFlags extends LocalFlags {
  airport?: string;
  aircraft?: string;
  maxRows?: number;
}

interface TrackFlags extends LocalFlags {
  format?: TrackFormat;
  output?: string;
}

const LATEST_FIRST = "from chosen_legs order by first_seen desc, leg_id";
const HINTS = { records: "--json", allRows: "--max-rows 0" };

export const flightsHandler: Handler<FlightsFlags> = async (session, flags) => {
  const { airport, aircraft, maxRows } = flags;
  await warnIfIncomplete(session);
  await session.lake.withWorkspace(async (workspace) => {
    const { zone, range } = await localTimes(workspace, flags);
    const found = await chooseLegs(session, workspace, { range, airport, aircraft });
    if (session.terminal.flags.json) {
      const result = await resultOf(workspace, `${LATEST_FIRST} ${maxRows ? `limit ${maxRows}` : ""}`, zone);
      return writeOutput(undefined, asJson(result));
    }
    if (found === 0) return session.terminal.print("No flights were found.");
    await mountStories(session, workspace, "chosen_legs", { onlyNotes: true });
    const result = await resultOf(workspace, flightsSql("legs_for_people"), zone);
    return writeOutput(undefined, asTable(result, { maxRows, records: false, hints: HINTS }));
  });
};

export const trackHandler: Handler<TrackFlags> = async (session, flags, [aircraft = ""]) => {
  const { lake, terminal } = session;
  const output = flags.output === "-" ? undefined : flags.output;
  const format = flags.format ?? formatFor(output) ?? (terminal.flags.json ? "json" : "table");
  if (output !== undefined) await checkOutsideLake(lake.store.url, output);
  await warnIfIncomplete(session);
  await lake.withWorkspace(async (workspace) => {
    const { zone, range } = await localTimes(workspace, flags);
    const { leg, others } = await latestLeg(session, workspace, aircraft, range);
    await loadTrack(session, workspace, leg);
    if ((await workspace.number("select count(*) from track")) === 0) {
      throw new InputError(
        `The lake has no positions of ${leg.leg_id}. "skysafe status" shows which times it still holds.`,
      );
    }
    terminal.info(
      `${titleOf(leg)}, first seen at ${timeText(leg.first_seen.getTime(), zone)} (${leg.leg_id})`,
    );
    if (others) terminal.info(others);
    await writeOutput(output, await formatted(workspace, leg, zone, format, output !== undefined));
  });
};

export const storyHandler: Handler<LocalFlags> = async (session, flags, [aircraft = ""]) => {
  const { lake, terminal } = session;
  await warnIfIncomplete(session);
  await lake.withWorkspace(async (workspace) => {
    const { zone, range } = await localTimes(workspace, flags);
    const { leg, others } = await latestLeg(session, workspace, aircraft, range);
    if (others) terminal.info(others);
    await mountStories(session, workspace, `(${LATEST_FIRST} limit 1)`);
    if (terminal.flags.json)
      return writeOutput(undefined, asJson(await resultOf(workspace, flightsSql("story"), zone)));
    terminal.print(storyText(leg, await workspace.rows<StoryLine>(flightsSql("story_for_people")), zone));
  });
};

/** The latest leg that a name finds, and a word on how to choose another if there are several. */
async function latestLeg(
  session: Session,
  workspace: Workspace,
  aircraft: string,
  range: Range,
): Promise<{ leg: Leg; others: string | undefined }> {
  const found = await chooseLegs(session, workspace, { range, aircraft });
  const [leg, before] = await workspace.rows<Leg>(`${LATEST_FIRST} limit 2`);
  if (!leg) {
    const isAnyTime = range.from === ALL_TIME.from && range.to === ALL_TIME.to;
    throw new InputError(
      `No flight has the callsign, address, registration or leg ${excerpt(aircraft)}${isAnyTime ? "" : " in that time"}. "skysafe flights" lists them. An aircraft that was heard only on the ground has none.`,
    );
  }
  const others =
    before &&
    `This is the latest of ${count(found, "leg")}. For another, give --from and --to, or its id, such as ${before.leg_id}. "skysafe flights --aircraft ${aircraft}" lists them.`;
  return { leg, others };
}

async function warnIfIncomplete(session: Session): Promise<void> {
  warnIfNoLake(session);
  await warnIfFilesAwaitRun(session);
}

function formatFor(output = ""): TrackFormat | undefined {
  const extension = extname(output).toLowerCase().slice(1);
  const format = extension === "txt" ? "table" : TRACK_FORMATS.find((each) => each === extension);
  if (format || extension === "") return format;
  throw new InputError(
    `No format goes with ".${extension}". Give --format, or use .geojson .kml .csv .json .txt.`,
  );
}

async function formatted(
  workspace: Workspace,
  leg: Leg,
  zone: Zone,
  format: TrackFormat,
  toFile: boolean,
): Promise<AsyncIterable<string> | string[]> {
  const points = (): Promise<MeasuredPoint[]> =>
    workspace.rows("select * rename (drawn_altitude as altitude) from track order by time");
  const measured = (): Promise<QueryResult> =>
    resultOf(workspace, "select * exclude (drawn_altitude) from track order by time", zone);
  switch (format) {
    case "geojson":
      return [printableLines(trackAsGeoJson(leg, await points()))];
    case "kml":
      return [trackAsKml(leg, await points())];
    case "csv":
      return asCsv(await measured(), { defuse: false, toTerminal: false });
    case "json":
      return asJson(await measured());
    case "table": {
      const result = await resultOf(workspace, flightsSql("track_for_people"), zone);
      return asTable(result, { maxRows: 0, records: false, hints: HINTS }, { toFile });
    }
  }
}
