import { writeFile } from "node:fs/promises";
import { isAbsolute, relative, resolve } from "node:path";
import type { Command } from "commander";
import { readConfigFile } from "../../config/files.ts";
import { EXIT, hasCode } from "../../errors.ts";
import { openStore } from "../../jobs/context.ts";
import { CONFIG_FILE } from "../../jobs/load-settings.ts";
import { type Settings, variableFor } from "../../jobs/settings.ts";
import { isFrance } from "../../subjects/live/settings.ts";
import { circlePaths } from "../../subjects/positions/live/adsb-lol.ts";
import { pointsWanted } from "../../subjects/weather/live/points.ts";
import { settingsOf, withLake } from "../session.ts";
import type { Terminal } from "../terminal.ts";
import { type Area, type AreaFlags, areaOf, describeArea } from "./init-area.ts";
import { printCronLine } from "./init-cron.ts";
import { type Changes, type SourceFlags, sourceOf } from "./init-source.ts";
import { writeExample, writeWatchlist } from "./init-tables.ts";
import { termsOf } from "./init-terms.ts";

const TABLES_FOLDER = "./tables";

interface InitFlags extends AreaFlags, SourceFlags {
  cron?: boolean;
  kafka?: boolean;
  kibana?: boolean;
}

/** Gives the exit code. */
export async function init(command: Command): Promise<number> {
  const { cron, kafka, kibana, ...choice } = command.opts<InitFlags>();
  const { settings, terminal } = settingsOf(command);
  if (kafka) return withLake(settings, terminal, (await import("./init-kafka.ts")).createTopics);
  if (kibana) return withLake(settings, terminal, (await import("./init-kibana.ts")).importKibana);
  if (cron) printCronLine(settings, terminal);
  else await setUp(settings, terminal, choice);
  return EXIT.done;
}

async function setUp(given: Settings, terminal: Terminal, choice: AreaFlags & SourceFlags): Promise<void> {
  const source = await sourceOf(given, terminal, choice);
  // A receiver's owner wants the weather where it listens, not that of the default area.
  const isPlaced = choice.around || choice.area || choice.world || given.area.world || !isFrance(given.area);
  const place = isPlaced ? choice : { ...choice, around: source.middle };
  const { isNewLake, area } = await createLake(withChanges(given, source.changes), terminal, place);
  const changes = { ...source.changes, ...(area && { area }) };
  const settings = withChanges(given, changes);
  const changed = Object.keys(changes);
  const isNewConfig = await writeStarter(settings, changes);
  if (changed.length > 0 && !isNewConfig) await changeConfig(changes);
  const folder = settings.tables.folder ?? (isNewConfig ? resolve(TABLES_FOLDER) : undefined);
  const example = folder && (await writeExample(folder));
  const home = Array.isArray(place.around) ? place.around : undefined;
  const watchlist = folder && choice.source && (await writeWatchlist(folder, settings.area, home));
  terminal.report(
    isNewLake ? `Created the lake ${settings.lake}.` : `The lake ${settings.lake} is already there.`,
  );
  const kept =
    changed.length > 0 ? `Changed ${changed.join(", ")} in ${CONFIG_FILE}.` : `Left ${CONFIG_FILE} as it is.`;
  terminal.report(isNewConfig ? `Wrote ${CONFIG_FILE}. Secrets go in .env.` : kept);
  if (source.found) terminal.report(source.found);
  terminal.report(`The area is ${describeArea(settings.area)}.`);
  if (source.found && !isPlaced && !area)
    terminal.warn(
      'No aircraft shows where your receiver is, so the forecasts are for France. Say where with "skysafe init --around".',
    );
  warnOfOverrides(given, changes, terminal);
  if (example) terminal.report(`Wrote ${relative("", example)}, as an example of a table of your own.`);
  if (watchlist) terminal.report(watchlist);
  for (const line of termsOf(settings)) terminal.report(line);
  terminal.report(
    '"skysafe run" fetches live data; "skysafe init --cron" prints a line that keeps doing so.',
  );
  terminal.json({
    lake: settings.lake,
    lake_created: isNewLake,
    config: resolve(CONFIG_FILE),
    config_created: isNewConfig,
    example_table: example ?? null,
    area: settings.area,
  });
}

/** An area that cannot be found or polled leaves the lake unmade. */
async function createLake(
  settings: Settings,
  terminal: Terminal,
  choice: AreaFlags,
): Promise<{ isNewLake: boolean; area: Area | undefined }> {
  // A bucket must exist before the lake in it can even be opened.
  await (await openStore(settings)).prepare?.();
  return withLake(settings, terminal, async (session) => {
    const isNewLake = !session.lake.exists;
    const area = await areaOf(session, choice);
    if (settings.adsb_lol.enabled) circlePaths({ ...settings, area: area ?? settings.area });
    await session.lake.beforeWriting();
    return { isNewLake, area };
  });
}

function withChanges<Sections extends object>(sections: Sections, changes: Changes): Sections {
  const changed = Object.entries(changes).map(([name, values]) => [
    name,
    Object.assign({}, sections[name as keyof Sections], values),
  ]);
  return { ...sections, ...Object.fromEntries(changed) };
}

async function changeConfig(changes: Changes): Promise<void> {
  const config = withChanges(readConfigFile(CONFIG_FILE) ?? {}, changes);
  await writeFile(CONFIG_FILE, `${JSON.stringify(config, null, 2)}\n`);
}

function warnOfOverrides(given: Settings, changes: Changes, terminal: Terminal): void {
  const variables = Object.entries(changes)
    .flatMap(([section, values]) =>
      Object.entries(values).map(
        ([key, value]) => [variableFor(`${section}.${key}`), String(value)] as const,
      ),
    )
    .flatMap(([variable, value]) =>
      process.env[variable] && process.env[variable] !== value ? variable : [],
    );
  if (variables.length > 0)
    terminal.warn(`${variables.join(", ")} will override this choice. Unset that, in the shell and in .env.`);
  const settings = withChanges(given, changes);
  if (changes.area && !pointsWanted(settings).grid && settings.open_meteo.points.length > 0)
    terminal.warn(
      "open_meteo.points keeps the forecasts where they were. Empty it to have them follow the area.",
    );
}

/** Writes the settings that most users change first, none of them secret. Says whether there was no file. */
async function writeStarter(
  { lake, tables, area, open_meteo }: Settings,
  changes: Changes,
): Promise<boolean> {
  const inFolder = isAbsolute(lake) ? relative(process.cwd(), lake) : "..";
  const { points, grid_step } = open_meteo;
  const starter = {
    lake: inFolder.startsWith("..") || isAbsolute(inFolder) ? lake : `./${inFolder}`,
    tables: { folder: tables.folder ?? TABLES_FOLDER },
    area,
    opensky: { enabled: true },
    readsb: { url: [] },
    open_meteo: { points, grid_step },
    metar: { enabled: true },
    sigmet: { enabled: true },
  };
  try {
    await writeFile(CONFIG_FILE, `${JSON.stringify(withChanges(starter, changes), null, 2)}\n`, {
      flag: "wx",
    });
    return true;
  } catch (error) {
    if (hasCode(error, "EEXIST")) return false;
    throw error;
  }
}
