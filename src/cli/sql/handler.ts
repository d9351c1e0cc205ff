import { readFile } from "node:fs/promises";
import { extname } from "node:path";
import { buffer } from "node:stream/consumers";
import { decodeText } from "../../config/files.ts";
import { warnIfFilesAwaitRun } from "../../engine/query/awaiting.ts";
import { QuerySession } from "../../engine/query/query-session.ts";
import type { QueryResult } from "../../engine/query/result.ts";
import { rawFiles } from "../../engine/raw/raw-files.ts";
import { InputError, messageOf } from "../../errors.ts";
import type { Handler } from "../action.ts";
import type { Format } from "../choices.ts";
import { instantOf, localTimes } from "../local-time.ts";
import { checkOutsideLake, writeOutput } from "../output-file.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import type { View } from "./table-format.ts";
import { asCsv, asJson, asNdjson } from "./text-formats.ts";

interface SqlFlags {
  file?: string;
  format?: Format;
  output?: string;
  asOf?: string;
  timezone?: string;
  defuse: boolean;
  maxRows?: number;
  records?: boolean;
}

const BY_EXTENSION: Record<string, Format> = {
  ".txt": "table",
  ".csv": "csv",
  ".json": "json",
  ".ndjson": "ndjson",
  ".jsonl": "ndjson",
  ".geojson": "geojson",
  ".parquet": "parquet",
  ".arrow": "arrow",
  ".arrows": "arrow",
  ".feather": "arrow",
  ".xlsx": "xlsx",
};

export const sqlHandler: Handler<SqlFlags> = async (session, given, [query]) => {
  const { lake, terminal } = session;
  const flags = { ...given, output: given.output === "-" ? undefined : given.output };
  const { output, file } = flags;
  const format = flags.format ?? formatFor(output) ?? (terminal.flags.json ? "json" : "table");
  if (query !== undefined && file !== undefined) throw new InputError("Give a query or --file, not both.");
  if (format !== "table" && (flags.records || flags.maxRows !== undefined))
    throw new InputError(
      `--records and --max-rows go with the table format. For ${format}, use LIMIT in the query.`,
    );
  if (output !== undefined) await checkOutsideLake(lake.store.url, output);
  else if (process.stdout.isTTY && ["parquet", "arrow", "xlsx"].includes(format)) {
    throw new InputError(`${format} is binary. Give --output <file>, or pipe it to another program.`);
  }
  warnIfNoLake(session);

  await lake.withWorkspace(async (workspace) => {
    const { zone } = await localTimes(workspace, flags);
    const asOf = instantOf(flags.asOf, zone);
    await (asOf === undefined ? warnIfFilesAwaitRun(session) : warnIfEmptyAt(session, asOf));
    const queries = await QuerySession.open(session, workspace, asOf);
    const answer = async (sql: string, view: View): Promise<void> =>
      writeOutput(
        output,
        await formatted(session, { ...(await queries.stream(sql)), zone }, format, flags, view),
      );
    const hints = { records: "--records", allRows: "--max-rows 0" };
    const view = { maxRows: flags.maxRows, records: flags.records ?? false, hints };
    if (query !== undefined || file !== undefined || !process.stdin.isTTY)
      return answer(query ?? (await readQuery(file)), view);
    const { prompt } = await import("./prompt.ts");
    return prompt(session, workspace, view, answer);
  });
};

async function warnIfEmptyAt({ lake, terminal }: Session, time: number): Promise<void> {
  const then = await lake
    .table(rawFiles)
    .asOf(time)
    .catch(() => undefined);
  if (then?.version === -1) {
    terminal.warn(
      "The lake was empty then. --as-of is a time on the clock; to pick the time of the data, use WHERE.",
    );
  }
}

function formatFor(output = ""): Format | undefined {
  const extension = extname(output).toLowerCase();
  if (extension === "" || extension in BY_EXTENSION) return BY_EXTENSION[extension];
  throw new InputError(
    `No format goes with "${extension}". Give --format, or use ${Object.keys(BY_EXTENSION).join(" ")}.`,
  );
}

async function formatted(
  { lake }: Session,
  result: QueryResult,
  format: Format,
  { output, defuse }: SqlFlags,
  view: View,
): Promise<AsyncIterable<string | Uint8Array>> {
  switch (format) {
    case "table":
      return (await import("./table-format.ts")).asTable(result, view, { toFile: output !== undefined });
    case "csv":
      return asCsv(result, { defuse, toTerminal: output === undefined && process.stdout.isTTY });
    case "json":
      return asJson(result);
    case "ndjson":
      return asNdjson(result);
    case "geojson":
      return (await import("./geojson-format.ts")).asGeoJson(result);
    case "parquet":
      return (await import("./parquet-format.ts")).asParquet(lake, result);
    case "xlsx":
      return (await import("./xlsx-format.ts")).asWorkbook({ Result: result });
    case "arrow":
      return (await import("../../engine/query/arrow.ts")).asArrow(
        result,
        !output || output.endsWith(".arrows") ? "stream" : "file",
      );
  }
}

async function readQuery(file = "-"): Promise<string> {
  try {
    return decodeText(await (file === "-" ? buffer(process.stdin) : readFile(file)));
  } catch (error) {
    throw new InputError(`${file} cannot be read: ${messageOf(error)}. Check the path after --file.`);
  }
}
