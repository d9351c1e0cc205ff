import { once } from "node:events";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { PageContent } from "../../dashboard/data.ts";
import { pageHtml } from "../../dashboard/html.ts";
import { unpack } from "../../dashboard/packing.ts";
import { readReplay, readStill, withinLake } from "../../dashboard/read.ts";
import type { ReplayOptions } from "../../dashboard/saved.ts";
import { serveDashboard } from "../../dashboard/server.ts";
import { warnIfFilesAwaitRun } from "../../engine/query/awaiting.ts";
import { InputError } from "../../errors.ts";
import type { Context } from "../../jobs/context.ts";
import { ALL_TIME, type Range } from "../../lake/range.ts";
import { count } from "../../log.ts";
import { formatDuration, isoTime } from "../../time.ts";
import { type Handler, type RangeFlags, rangeOf } from "../action.ts";
import { DEFAULT_PAGE, DEFAULT_PORT } from "../choices.ts";
import { checkOutsideLake, writeOutput } from "../output-file.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import { stopSignal } from "../stop-signal.ts";
import { isDemoLake } from "./demo-files.ts";

interface Flags extends RangeFlags {
  at?: number;
  output?: string;
  serve?: boolean;
  port?: number;
}

/** A past moment, a period to replay, or neither for the present. */
interface When {
  at?: number;
  period?: Range;
  replay?: ReplayOptions;
}

export const dashboardHandler: Handler<Flags> = async (session, flags) => {
  const { output = DEFAULT_PAGE, serve, port } = flags;
  if (port !== undefined && !serve) throw new InputError("--port goes with --serve.");
  await checkOutsideLake(session.lake.store.url, output);
  warnIfNoLake(session);
  await warnIfFilesAwaitRun(session);
  const when = await whenOf(session, flags);
  const simulated = await isDemoLake(session.lake);
  if (serve) return serveUntilStopped(session, port ?? DEFAULT_PORT, simulated, when);

  const page = await writeDashboard(session, output, { simulated, ...when });
  if (output === "-") return;
  const what =
    page.moments === undefined
      ? `${count(page.aircraft)} aircraft`
      : `a replay of ${count(page.moments, "frame")}`;
  session.terminal.report(`Wrote ${what} to ${output}. Open ${page.url}`);
  if (page.moments === undefined && when.at === undefined && page.aircraft > 0)
    session.terminal.info(
      `Those are the aircraft of the newest ${formatDuration(session.settings.latest.window)} of data. --at shows another time, and --from with --to replays a period.`,
    );
  session.terminal.json(page);
};

async function whenOf(context: Context, { at, from, to }: Flags): Promise<When> {
  if (from !== undefined || to !== undefined)
    return { period: await withinLake(context, rangeOf({ from, to })) };
  if (at !== undefined) await withinLake(context, { from: ALL_TIME.from, to: at + 1 });
  return { at };
}

export interface WrittenPage {
  path: string;
  url: string;
  aircraft: number;
  bytes: number;
  /** For a replay, whose `aircraft` are those of the one that it opens on. */
  moments?: number;
}

/** Writes the lake's page to a file, or to stdout for `-`. `simulated` labels its data as such. */
export async function writeDashboard(
  context: Context,
  path: string,
  { simulated = false, at, period, replay }: When & { simulated?: boolean } = {},
): Promise<WrittenPage> {
  const content: PageContent = period
    ? await readReplay(context, simulated, period, replay)
    : await readStill(context, simulated, at);
  const { newest, aircraft } = content.data;
  if (at !== undefined && newest !== null && at - newest >= context.settings.latest.window)
    context.log.warn(
      `The lake has no aircraft at ${isoTime(at)}. The page shows the last before it, ${formatDuration(at - newest)} earlier.`,
    );
  const html = Buffer.from(await pageHtml(content));
  await writeOutput(path, [html]);
  return {
    path: resolve(path),
    url: pathToFileURL(path).href,
    aircraft: unpack(aircraft).filter(({ isSilent }) => !isSilent).length,
    bytes: html.length,
    moments: content.replay?.moments.length,
  };
}

async function serveUntilStopped(
  session: Session,
  port: number,
  simulated: boolean,
  { at, period }: When,
): Promise<void> {
  const { terminal } = session;
  const { url: root, close } = await serveDashboard(session, { port, simulated });
  const past = period
    ? `#from=${isoTime(period.from)}&to=${isoTime(period.to)}`
    : at === undefined
      ? ""
      : `#at=${isoTime(at)}`;
  const url = root + past;
  const stopped = once(stopSignal(session), "abort");
  if (!terminal.json({ url })) terminal.print(`Serving the dashboard at ${url}`);
  terminal.info("It refreshes as runs land. Ctrl-C stops it.");
  await stopped;
  await close();
}
