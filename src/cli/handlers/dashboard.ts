import { once } from "node:events";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { pageHtml } from "../../dashboard/html.ts";
import { readDashboard } from "../../dashboard/read.ts";
import { serveDashboard } from "../../dashboard/server.ts";
import { warnIfFilesAwaitRun } from "../../engine/query/awaiting.ts";
import { findRawFiles, rawFiles } from "../../engine/raw/raw-files.ts";
import { InputError } from "../../errors.ts";
import type { Context } from "../../jobs/context.ts";
import { count } from "../../log.ts";
import type { Handler } from "../action.ts";
import { DEFAULT_PAGE, DEFAULT_PORT } from "../choices.ts";
import { writeOutput } from "../output-file.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import { stopSignal } from "./layers.ts";

/** The demo ingests a handful of files. A lake with more is not worth reading the list of. */
const MOST_DEMO_FILES = 20;

export const dashboardHandler: Handler<{ output?: string; serve?: boolean; port?: number }> = async (
  session,
  { output = DEFAULT_PAGE, serve, port },
) => {
  if (port !== undefined && !serve) throw new InputError("--port goes with --serve.");
  warnIfNoLake(session);
  await warnIfFilesAwaitRun(session);
  const simulated = await isDemoLake(session);
  if (serve) return serveUntilStopped(session, port ?? DEFAULT_PORT, simulated);

  const page = await writeDashboard(session, output, { simulated });
  if (output === "-") return;
  session.terminal.report(`Wrote ${count(page.aircraft)} aircraft to ${output}. Open ${page.url}`);
  session.terminal.json(page);
};

export interface WrittenPage {
  path: string;
  url: string;
  aircraft: number;
  bytes: number;
}

/** Writes the lake's page to a file, or to stdout for `-`. `simulated` labels its data as such. */
export async function writeDashboard(
  context: Context,
  path: string,
  { simulated = false } = {},
): Promise<WrittenPage> {
  const data = await readDashboard(context, simulated);
  const html = Buffer.from(await pageHtml({ data }));
  await writeOutput(path, [html]);
  return {
    path: resolve(path),
    url: pathToFileURL(path).href,
    aircraft: data.aircraft.length,
    bytes: html.length,
  };
}

async function serveUntilStopped(session: Session, port: number, simulated: boolean): Promise<void> {
  const { terminal } = session;
  const { url, close } = await serveDashboard(session, { port, simulated });
  const stopped = once(stopSignal(session), "abort");
  if (!terminal.json({ url })) terminal.print(`Serving the dashboard at ${url}`);
  terminal.info("It refreshes as runs land. Ctrl-C stops it.");
  await stopped;
  await close();
}

async function isDemoLake({ lake }: Context): Promise<boolean> {
  const listing = await lake.snapshot(rawFiles);
  if (listing.totals.rows === 0 || listing.totals.rows > MOST_DEMO_FILES) return false;
  return (await findRawFiles(lake, listing, undefined, "origin not like 'simulated-%'")).length === 0;
}
