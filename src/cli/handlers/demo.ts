import { join, resolve } from "node:path";
import type { Command } from "commander";
import { withinLake } from "../../dashboard/read.ts";
import { byName } from "../../engine/catalogue/catalogue.ts";
import { ingest } from "../../engine/raw/ingest.ts";
import { packagedSql } from "../../engine/sql-files.ts";
import { mountView } from "../../engine/views.ts";
import { EXIT, InputError } from "../../errors.ts";
import { ALL_TIME } from "../../lake/range.ts";
import { count } from "../../log.ts";
import { DEMO } from "../../simulate/index.ts";
import { catalogue } from "../../subjects/catalogue.ts";
import type { DatasetName } from "../../subjects/datasets.ts";
import { DEFAULT_PAGE, type Simulated } from "../choices.ts";
import { type GlobalFlags, type Session, settingsOf, withLake } from "../session.ts";
import { writeDashboard } from "./dashboard.ts";
import { DEMO_PREFIX, findRealFile } from "./demo-files.ts";
import { runAndReport } from "./layers.ts";
import { simulatedLines } from "./simulate.ts";

const DEMO_LAKE = "lake/demo";

/** Aircraft glide between the moments, and one for each minute would keep a new user waiting. */
const DEMO_REPLAY = { mostMoments: 20, opensAtEnd: true };

const FEEDS: [Simulated, DatasetName][] = [
  ["flights", "flights"],
  ["weather", "weather"],
  ["metars", "metars"],
  ["sigmets", "sigmets"],
  ["routes", "routes"],
  ["sensors", "road"],
];

/** Besides those under the stories. */
const TOUR_TABLES = ["usage.airport_hours", "usage.alerts", "usage.dashboard"];

/** A line of the tour. That of a go-around or a hold also names its flight and its airport. */
interface Line {
  line: string;
  callsign?: string | null;
  airport?: string | null;
}

export function demo(command: Command): Promise<number> {
  // SKYSAFE_LAKE and the config file name the user's real lake, which must never get simulated rows.
  const { lake = DEMO_LAKE } = command.optsWithGlobals<GlobalFlags>();
  const { settings, terminal } = settingsOf(command, { lake });
  return withLake({ ...settings, tables: { folder: undefined } }, terminal, async (session) => {
    await checkSimulatedOnly(session);
    terminal.report(
      `All of this data is simulated: ${count(DEMO.aircraft)} aircraft over France for an hour, and a storm.\n`,
    );
    await load(session);
    const exitCode = await runAndReport(session, { command: "demo" });
    if (exitCode !== EXIT.done) return exitCode;
    const path = lake.startsWith("s3://") ? DEFAULT_PAGE : join(lake, "dashboard.html");
    const period = await withinLake(session, ALL_TIME);
    await writeDashboard(session, path, { simulated: true, period, replay: DEMO_REPLAY });
    if (!terminal.flags.quiet && !terminal.flags.json) await tour(session, lake, path);
    return exitCode;
  });
}

async function checkSimulatedOnly({ lake }: Session): Promise<void> {
  const real = await findRealFile(lake);
  if (real) {
    throw new InputError(
      `${lake.store.url} holds data of its own (${real.origin}). Give the demo an empty --lake.`,
    );
  }
}

async function load(session: Session): Promise<void> {
  for (const [kind, dataset] of FEEDS) {
    const content = Buffer.from([...simulatedLines(kind, DEMO)].join(""));
    const [result] = await ingest(session, dataset, [
      { name: `${DEMO_PREFIX}${kind}.jsonl`, options: {}, content },
    ]);
    if (result?.outcome === "refused") throw new Error(`${result.name}: ${result.error}`);
  }
}

/** One screen: what the lake's tables say of the storm, and how to ask them more. */
async function tour(session: Session, lakeName: string, page: string): Promise<void> {
  const [timeline, totals, riskiest] = await session.lake.withWorkspace(async (workspace) => {
    for (const name of TOUR_TABLES)
      await workspace.mount(await session.lake.snapshot(byName(catalogue.tables, name)));
    await mountView(session, workspace, byName(catalogue.views, "usage.stories"));
    await workspace.table("storm", packagedSql("demo/storm").text);
    const linesOf = (name: string) => workspace.rows<Line>(packagedSql(`demo/${name}`).text);
    return [await linesOf("timeline"), await linesOf("totals"), await linesOf("riskiest")];
  });
  const text = (lines: Line[], indent = "  "): string => lines.map(({ line }) => indent + line).join("\n");
  const { callsign, airport } = timeline.findLast((row) => row.callsign) ?? {};
  const skysafe = process.env.npm_command ? "npx skysafe" : "skysafe";
  const lakeFlag = `--lake ${/^[\w./:-]+$/.test(lakeName) ? lakeName : `'${lakeName.replaceAll("'", "'\\''")}'`}`;
  const isDefaultLake = resolve(lakeName) === resolve(DEMO_LAKE, "..");
  session.terminal.print(`
${text(totals, "")}

${text(timeline)}

The riskiest flights in the air as the hour ends:
${text(riskiest)}

Try next, on this simulated lake:
  open ${page} in a browser
  ${skysafe} story ${lakeFlag} ${callsign}
  ${skysafe} airport ${lakeFlag} ${airport} --output airport.html
  ${skysafe} flights ${lakeFlag} --airport ${airport}
  ${skysafe} track ${lakeFlag} ${callsign} --output flight.kml
  ${skysafe} indicators ${lakeFlag}
  ${skysafe} sql ${lakeFlag} "from usage.airport_hours order by landings desc"

Then with the live sky, from open data and with no account${isDefaultLake ? ", in another folder" : ""}:
  ${skysafe} init --around JFK --source adsb.lol --contact <your web address> && ${skysafe} run
Or with your own files:
  ${skysafe} ingest flights <files> && ${skysafe} run --offline`);
}
