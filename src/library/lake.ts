import { resolve } from "node:path";
import pLimit from "p-limit";
import { publicRelations } from "../engine/catalogue/catalogue.ts";
import { withStoredTables } from "../engine/custom/index.ts";
import type { Arrival } from "../engine/raw/arrivals.ts";
import { ingest } from "../engine/raw/ingest.ts";
import { isLakeTime } from "../engine/raw/records-file.ts";
import { InputError, messageOf, SkysafeError } from "../errors.ts";
import { type Context, openContext } from "../jobs/context.ts";
import { loadSettings } from "../jobs/load-settings.ts";
import { configuredSinks } from "../jobs/publish/index.ts";
import { run } from "../jobs/run.ts";
import { settingNames } from "../jobs/settings.ts";
import { describeColumns, describeRelation } from "../jobs/upkeep/table-facts.ts";
import { silentLog } from "../log.ts";
import { DATASETS, type DatasetName, datasetArrivals } from "../subjects/datasets.ts";
import { didYouMean } from "../suggest.ts";
import type * as Api from "./api.d.ts";
import { queryLake } from "./query.ts";

export async function open({
  lake,
  folder = ".",
  settings = {},
  onWarning,
}: Api.LakeOptions): Promise<Api.Lake> {
  const log = { ...silentLog, warn: (message: string) => onWarning?.(message) };
  const known = settingNames();
  const unknown = Object.keys(settings).find((name) => !known.includes(name));
  if (unknown) throw new InputError(`"${unknown}" is not a setting.${didYouMean(unknown, known)}`);
  // On a copy of the environment, which is the host program's.
  const sources = {
    flags: { ...settings, ...(lake !== undefined && { lake }) },
    env: { ...process.env },
    folder: resolve(folder),
    log,
  };
  const context = await openContext(loadSettings(sources), { log }).catch(asLakeError);

  const turn = pLimit(1);
  let closing: Promise<void> | undefined;
  const inTurn = async <T>(work: () => Promise<T>): Promise<T> => {
    if (closing) throw new InputError("The lake has been closed. Open it again.");
    return turn(async () => {
      context.lake.refresh();
      return work().finally(() => context.lake.store.release());
    }).catch(asLakeError);
  };
  return {
    ingest: (dataset, files, options = {}) =>
      inTurn(() => ingestFiles(context, dataset, [files].flat(), options)),
    run: (options = {}) => inTurn(() => runOnce(context, options)),
    query: ((sql: string, options = {}) =>
      inTurn(() => queryLake(context, sql, options))) as Api.Lake["query"],
    tables: () => inTurn(() => listTables(context)),
    close: () => (closing ??= turn(() => context.lake.close())),
  };
}

function asLakeError(error: unknown): never {
  throw error instanceof SkysafeError ? error : new SkysafeError(messageOf(error), { cause: error });
}

async function ingestFiles(
  context: Context,
  dataset: DatasetName,
  files: readonly Api.Source[],
  { at, dateFormat, timezone, units, encoding, map, set, sheet }: Api.IngestOptions,
): Promise<Api.IngestedFile[]> {
  if (!DATASETS.includes(dataset))
    throw new InputError(`"${dataset}" is not a dataset. They are ${DATASETS.join(", ")}.`);
  if (at !== undefined && !(at instanceof Date && isLakeTime(at.getTime())))
    throw new InputError('"at" must be a Date in the years 1900 to 2099.');
  if (units !== undefined && units !== "metric" && units !== "aviation")
    throw new InputError('"units" must be "metric" or "aviation".');
  const options = { at: at?.getTime(), dateFormat, timezone, units, encoding, map, set, sheet };
  const arrivals: Arrival[][] = [];
  const paths: string[] = [];
  for (const [index, file] of files.entries()) {
    if (typeof file !== "string")
      arrivals.push([{ name: file.name, options, content: Buffer.from(file.content) }]);
    else {
      // Paths that follow one another go together, as they may be the parts of one archive.
      paths.push(resolve(file));
      if (typeof files[index + 1] !== "string")
        arrivals.push(await datasetArrivals(dataset, paths.splice(0), options, context.log));
    }
  }
  return (await ingest(context, dataset, arrivals.flat())).map((result) => {
    if (result.outcome === "refused")
      return { name: result.name, outcome: result.outcome, error: result.error };
    const { name, outcome, notes, file } = result;
    return { name, outcome, rawId: file.raw_id, records: file.records, notes };
  });
}

async function runOnce(context: Context, { offline }: Api.RunOptions): Promise<Api.RunResult> {
  const { sources, steps, errors } = await run(context, {
    command: "run",
    live: !offline,
    keepsUp: true,
    sinks: configuredSinks(context.settings),
  });
  return {
    sources: sources.map(({ source, outcome, message }) => ({ source, outcome, message })),
    steps: steps.map(({ milliseconds: _, ...counts }) => counts),
    errors,
  };
}

async function listTables(given: Context): Promise<Api.TableInfo[]> {
  const context = await withStoredTables(given);
  return Promise.all(
    publicRelations(context.catalogue).map(async (relation) => {
      const {
        name,
        kind,
        description,
        rows = null,
        location = null,
      } = await describeRelation(context, relation);
      return { name, kind, description, columns: describeColumns(relation), rows, location };
    }),
  );
}
