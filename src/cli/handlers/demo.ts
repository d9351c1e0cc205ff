import { join } from "node:path";
import type { Command } from "commander";
import { ingest } from "../../engine/raw/ingest.ts";
import { findRawFiles, rawFiles } from "../../engine/raw/raw-files.ts";
import { packagedSql } from "../../engine/sql-files.ts";
import { EXIT, InputError } from "../../errors.ts";
import { count } from "../../log.ts";
import { DEMO } from "../../simulate/index.ts";
import { alerts, dashboard } from "../../subjects/catalogue.ts";
import type { DatasetName } from "../../subjects/datasets.ts";
import type { Simulated } from "../choices.ts";
import { type GlobalFlags, type Session, settingsOf, withLake } from "../session.ts";
import { type Cell, textTable } from "../text-table.ts";
import { writeDashboard } from "./dashboard.ts";
import { printIndicators } from "./indicators.ts";
import { runAndReport } from "./layers.ts";
import { simulatedLines } from "./simulate.ts";

const DEMO_LAKE = "lake/demo";

const FEEDS: [Simulated, DatasetName][] = [
  ["flights", "flights"],
  ["weather", "weather"],
  ["sigmets", "sigmets"],
  ["routes", "routes"],
  ["sensors", "road"],
];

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
    const path = lake.startsWith("s3://") ? "skysafe-dashboard.html" : join(lake, "dashboard.html");
    await writeDashboard(session, path, { simulated: true });
    if (!terminal.flags.quiet && !terminal.flags.json) await tour(session, lake, path);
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

async function tour(session: Session, lakeName: string, page: string): Promise<void> {
  const { lake, terminal } = session;
  terminal.print("");
  await printIndicators(session);
  await lake.withWorkspace(async (workspace) => {
    for (const table of [alerts, dashboard]) await workspace.mount(await lake.snapshot(table));
    for (const [title, file] of [
      ["The latest alerts", "demo/alerts"],
      ["The riskiest flights", "demo/riskiest"],
    ] as const) {
      const rows = await workspace.rows<Record<string, Cell>>(packagedSql(file).text);
      terminal.print(`\n${title}\n${textTable(Object.keys(rows[0] ?? {}), rows.map(Object.values))}`);
    }
  });

  const skysafe = process.env.npm_command ? "npx skysafe" : "skysafe";
  const lakeFlag = `--lake ${/^[\w./:-]+$/.test(lakeName) ? lakeName : `'${lakeName.replaceAll("'", "'\\''")}'`}`;
  terminal.print(`
Try next, on this simulated lake:
  open ${page} in a browser
  ${skysafe} tables ${lakeFlag}
  ${skysafe} indicators ${lakeFlag}
  ${skysafe} sql ${lakeFlag} "select risk_category, count(*) from usage.dashboard group by all"

Then with your own files, or the live sky over France:
  ${skysafe} ingest flights <files> && ${skysafe} run --offline
  ${skysafe} run`);
}
