import type { Command } from "commander";
import { EXIT, InputError } from "../../errors.ts";
import { count } from "../../log.ts";
import { ingest } from "../../pipeline/raw/ingest.ts";
import { findRawFiles, rawFiles } from "../../pipeline/raw/raw-files.ts";
import { dashboard } from "../../pipeline/tables/dashboard.ts";
import { DEMO } from "../../simulate/index.ts";
import type { DatasetName } from "../../sources/datasets.ts";
import type { Simulated } from "../commands/simulate.ts";
import { type GlobalFlags, type Session, settingsOf, withLake } from "../session.ts";
import { type Cell, textTable } from "../text-table.ts";
import { runAndReport } from "./layers.ts";
import { simulatedLines } from "./simulate.ts";

const DEMO_LAKE = "lake/demo";

const FEEDS: [Simulated, DatasetName][] = [
  ["flights", "flights"],
  ["weather", "weather"],
  ["sensors", "road"],
];

export function demo(command: Command): Promise<number> {
  // SKYSAFE_LAKE and the config file name the user's real lake, which must never get simulated rows.
  const { lake = DEMO_LAKE } = command.optsWithGlobals<GlobalFlags>();
  const { settings, terminal } = settingsOf(command, { lake });
  return withLake(settings, terminal, async (session) => {
    await checkSimulatedOnly(session);
    terminal.report(
      `All of this data is simulated: ${count(DEMO.aircraft)} aircraft over France for an hour, and a storm.\n`,
    );
    await load(session);
    const exitCode = await runAndReport(session, { command: "demo" });
    if (exitCode === EXIT.done && !terminal.flags.quiet && !terminal.flags.json) await tour(session, lake);
    return exitCode;
  });
}

async function checkSimulatedOnly({ lake }: Session): Promise<void> {
  const [real] = await findRawFiles(
    lake,
    await lake.snapshot(rawFiles),
    undefined,
    "origin not like 'simulated-%'",
  );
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
      { name: `simulated-${kind}.jsonl`, options: {}, content },
    ]);
    if (result?.outcome === "refused") throw new Error(`${result.name}: ${result.error}`);
  }
}

async function tour(session: Session, lakeName: string): Promise<void> {
  const { lake, terminal } = session;
  const riskiest = await lake.withWorkspace(async (workspace) => {
    await workspace.show(await lake.snapshot(dashboard));
    return workspace.rows<Record<string, Cell>>(`
      select callsign, flight_phase, round(baro_altitude), risk_score, risk_category, risk_factors
      from usage.dashboard where is_airborne(on_ground) order by risk_score desc, baro_altitude, icao24 limit 6`);
  });
  terminal.print("\nThe riskiest flights:");
  terminal.print(
    textTable(["callsign", "phase", "altitude (m)", "risk", "category", "why"], riskiest.map(Object.values)),
  );

  const skysafe = process.env.npm_lifecycle_event ? "npx skysafe" : "skysafe";
  const lakeFlag = `--lake ${/^[\w./:-]+$/.test(lakeName) ? lakeName : `'${lakeName.replaceAll("'", "'\\''")}'`}`;
  terminal.print(`
Try next:
  ${skysafe} tables ${lakeFlag}
  ${skysafe} sql ${lakeFlag} "select risk_category, count(*) from usage.dashboard group by all"

With your own data, or the live sky:
  ${skysafe} ingest flights <files> && ${skysafe} run --offline
  ${skysafe} run`);
}
