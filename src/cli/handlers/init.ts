import { copyFile, mkdir, writeFile } from "node:fs/promises";
import { isAbsolute, join, relative, resolve } from "node:path";
import type { Command } from "commander";
import { EXIT, hasCode } from "../../errors.ts";
import { openStore } from "../../jobs/context.ts";
import { CONFIG_FILE } from "../../jobs/load-settings.ts";
import type { Settings } from "../../jobs/settings.ts";
import { packagePath } from "../../package-path.ts";
import { DEFAULT_AIRPORTS } from "../../subjects/weather/live/points.ts";
import { settingsOf, withLake } from "../session.ts";
import type { Terminal } from "../terminal.ts";
import { printCronLine } from "./init-cron.ts";

const TABLES_FOLDER = "./tables";
const EXAMPLE = "country_minutes.sql";

interface InitFlags {
  cron?: boolean;
  kafka?: boolean;
  kibana?: boolean;
}

/** Gives the exit code. */
export async function init(command: Command): Promise<number> {
  const { cron, kafka, kibana } = command.opts<InitFlags>();
  const { settings, terminal } = settingsOf(command);
  if (kafka) return withLake(settings, terminal, (await import("./init-kafka.ts")).createTopics);
  if (kibana) return withLake(settings, terminal, (await import("./init-kibana.ts")).importKibana);
  if (cron) printCronLine(settings, terminal);
  else await setUp(settings, terminal);
  return EXIT.done;
}

async function setUp(settings: Settings, terminal: Terminal): Promise<void> {
  const isNewLake = await createLake(settings, terminal);
  const isNewConfig = await writeStarter(settings);
  const example = await writeExample(
    settings.tables.folder ?? (isNewConfig ? resolve(TABLES_FOLDER) : undefined),
  );
  terminal.report(
    isNewLake ? `Created the lake ${settings.lake}.` : `The lake ${settings.lake} is already there.`,
  );
  terminal.report(
    isNewConfig ? `Wrote ${CONFIG_FILE}. Secrets go in .env.` : `Left ${CONFIG_FILE} as it is.`,
  );
  if (example) terminal.report(`Wrote ${relative("", example)}, as an example of a table of your own.`);
  terminal.report(
    '"skysafe run" fetches live data; "skysafe init --cron" prints a line that keeps doing so.',
  );
  terminal.json({
    lake: settings.lake,
    lake_created: isNewLake,
    config: resolve(CONFIG_FILE),
    config_created: isNewConfig,
    example_table: example ?? null,
  });
}

/** Says whether the lake is new. */
async function createLake(settings: Settings, terminal: Terminal): Promise<boolean> {
  // A bucket must exist before the lake in it can even be opened.
  await (await openStore(settings)).prepare?.();
  return withLake(settings, terminal, async ({ lake }) => {
    const isNew = !lake.exists;
    await lake.beforeWriting();
    return isNew;
  });
}

/** Writes the settings that most users change first, none of them secret. Says whether there was no file. */
async function writeStarter({ lake, tables, area, open_meteo }: Settings): Promise<boolean> {
  const inFolder = isAbsolute(lake) ? relative(process.cwd(), lake) : "..";
  const { points, grid_step } = open_meteo;
  const starter = {
    lake: inFolder.startsWith("..") || isAbsolute(inFolder) ? lake : `./${inFolder}`,
    tables: { folder: tables.folder ?? TABLES_FOLDER },
    area,
    opensky: { enabled: true },
    readsb: { url: [] },
    open_meteo: {
      points: points.length > 0 || grid_step > 0 ? points : [...DEFAULT_AIRPORTS.keys()],
      grid_step,
    },
    sigmet: { enabled: true },
  };
  try {
    await writeFile(CONFIG_FILE, `${JSON.stringify(starter, null, 2)}\n`, { flag: "wx" });
    return true;
  } catch (error) {
    if (hasCode(error, "EEXIST")) return false;
    throw error;
  }
}

/** Starts the folder of tables with one example, and gives its path. A folder that is there is left as it is. */
async function writeExample(folder: string | undefined): Promise<string | undefined> {
  if (!folder || !(await mkdir(folder, { recursive: true }))) return undefined;
  await copyFile(packagePath(`sql/examples/${EXAMPLE}`), join(folder, EXAMPLE));
  return join(folder, EXAMPLE);
}
