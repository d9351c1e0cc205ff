import { type Ingested, ingest } from "../../engine/raw/ingest.ts";
import type { RawFile } from "../../engine/raw/raw-files.ts";
import { EXIT, InputError } from "../../errors.ts";
import type { ReadOptions } from "../../input/reader.ts";
import { count } from "../../log.ts";
import { type DatasetName, datasetArrivals } from "../../subjects/datasets.ts";
import { wholeBoxOf } from "../../subjects/live/area.ts";
import { DAY, formatDuration, isoTime, parseTime } from "../../time.ts";
import { type Handler, rangeOf } from "../action.ts";
import type { Session } from "../session.ts";
import { printRefusal } from "./refusal.ts";

const FILES_NAMED = 5;

interface IngestFlags extends Omit<ReadOptions, "envelope" | "edition" | "onlyArea"> {
  onlyArea?: boolean;
  dryRun?: boolean;
  withdraw?: boolean;
  force?: boolean;
  from?: number;
  to?: string;
}

export const ingestHandler: Handler<IngestFlags> = async (session, flags, [name, ...paths]) => {
  const dataset = name as DatasetName;
  const { dryRun, withdraw, force, from, to, onlyArea, ...reading } = flags;
  if (onlyArea && dataset !== "flights") throw new InputError("--only-area is for flights. Leave it out.");
  const options = { ...reading, ...(onlyArea && { onlyArea: wholeBoxOf(session.settings) }) };
  const call = { dataset, paths, options };
  if (to === "kafka") {
    if (dataset !== "flights" || dryRun || withdraw)
      throw new InputError("--to kafka relays flights only, and has no --dry-run or --withdraw.");
    if (from !== undefined) session.log.warn("--from has no effect with --to kafka.");
    return (await import("./relay.ts")).relayFlights(
      session,
      await datasetArrivals(dataset, paths, options, session.log),
      force,
    );
  }
  if (paths.length === 0) {
    if (dryRun || withdraw || Object.keys(options).length > 0)
      throw new InputError("Those options are for files. Give a path, or - for stdin.");
    return fetchLive(session, dataset, flags);
  }
  if (force || from !== undefined || to !== undefined) {
    throw new InputError("--force, --from and --to are for live sources. Leave them, or the paths, out.");
  }
  const arrivals = await datasetArrivals(dataset, paths, options, session.log);
  if (withdraw) return (await import("./withdraw.ts")).withdrawFiles(session, call, arrivals);
  if (dryRun) return (await import("./preview.ts")).previewFiles(session, call, arrivals);

  const started = performance.now();
  const results = await ingest(session, dataset, arrivals);
  const { terminal } = session;
  for (const result of results) if (result.outcome === "refused") printRefusal(session, call, result);
  printNotes(session, results);
  const outside = arrivals.length - results.length;
  terminal.json({ dataset, files: results.map(toJson), ...(onlyArea && { outside_area: outside }) });
  terminal.report(
    `${dataset}: ${summary(results, outside)} in ${formatDuration(performance.now() - started)}`,
  );
  if (options.onlyArea && results.length === 0) {
    const { south, north, west, east } = options.onlyArea;
    terminal.warn(
      `No aircraft came into the area, which is ${south} to ${north}° north and ${west} to ${east}° east. "skysafe init --around <airport>" sets another.`,
    );
  }
  return results.some(({ outcome }) => outcome === "refused") ? EXIT.badInput : EXIT.done;
};

async function fetchLive(
  session: Session,
  dataset: DatasetName,
  { force, from, to }: IngestFlags,
): Promise<number> {
  const { terminal } = session;
  const isBackfill = from !== undefined || to !== undefined;
  if (isBackfill && (dataset !== "weather" || from === undefined)) {
    throw new InputError(
      'Only weather can be fetched for the past: "skysafe ingest weather --from <time> [--to <time>]".',
    );
  }
  const backfill = isBackfill ? rangeOf({ from, to: parseTime(to ?? "now") }) : undefined;
  const { ingestLive } = await import("../../jobs/live/ingest-live.ts");
  const reports = await ingestLive(session, { dataset, backfill, force });
  for (const { source, outcome, message } of reports) {
    if (outcome === "failed" || outcome === "quota") terminal.error(`${source}: ${message}`);
    else terminal.report(`${source}: ${message}`);
  }
  const sources = reports.map(({ source, outcome, message }) => ({ source, outcome, message }));
  terminal.json({ dataset, sources, files: reports.flatMap((report) => report.ingested.map(toJson)) });
  if (reports.some(({ outcome }) => outcome === "failed")) return EXIT.failed;
  return reports.some(({ outcome }) => outcome === "quota") ? EXIT.tryLater : EXIT.done;
}

/** What holds for many files is said once. */
function printNotes(session: Session, results: readonly Ingested[]): void {
  const names = new Map<string, string[]>();
  for (const result of results) {
    if (result.outcome === "refused") continue;
    for (const note of [...result.notes, ...futureNote(session, result.file)]) {
      const others = names.get(note) ?? [];
      names.set(note, others);
      others.push(result.name);
    }
  }
  for (const [note, files] of names) {
    const subjects =
      files.length > FILES_NAMED ? [`${files[0]} and ${count(files.length - 1)} more files`] : files;
    for (const subject of subjects) session.terminal.warn(`${subject}: ${note}`);
  }
}

/** Forecasts aside, data from the future is a misread time, and would stand as the lake's newest. */
function futureNote({ now }: Session, { dataset, data_until }: RawFile): string[] {
  if (dataset === "weather" || data_until < now() + DAY) return [];
  return [
    `its times run into the future, to ${isoTime(data_until)}. If they are wrong, ingest it again with the right options, or with --withdraw.`,
  ];
}

function summary(results: Ingested[], outside: number): string {
  const having = (outcome: Ingested["outcome"]): number =>
    results.filter((each) => each.outcome === outcome).length;
  const read = results.flatMap((each) =>
    each.outcome === "stored" || each.outcome === "corrected" ? each.file : [],
  );
  const records = read.reduce((sum, file) => sum + file.records, 0);
  return [
    `stored ${count(read.length, "file")} with ${count(records, "record")}`,
    having("corrected") && `${count(having("corrected"))} of them in place of an earlier reading`,
    having("duplicate") && `${count(having("duplicate"))} already there`,
    outside && `${count(outside)} outside the area`,
    having("refused") && `${count(having("refused"))} refused`,
  ]
    .filter(Boolean)
    .join(", ");
}

function toJson(result: Ingested): object {
  if (result.outcome === "refused") return result;
  const { name, outcome, notes, file } = result;
  const { raw_id, format, records, path } = file;
  const times = { data_from: isoTime(file.data_from), data_until: isoTime(file.data_until) };
  return { name, outcome, raw_id, format, records, path, ...times, notes };
}
