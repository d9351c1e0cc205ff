import { asJson } from "../../src/cli/sql/text-formats.ts";
import type { Catalogue } from "../../src/engine/catalogue/catalogue.ts";
import { QuerySession } from "../../src/engine/query/query-session.ts";
import { ingest } from "../../src/engine/raw/ingest.ts";
import { rawFiles } from "../../src/engine/raw/raw-files.ts";
import { type UpdateOptions, update } from "../../src/engine/update.ts";
import type { ReadOptions } from "../../src/input/reader.ts";
import { openContext } from "../../src/jobs/context.ts";
import { loadSettings } from "../../src/jobs/load-settings.ts";
import type { ObjectStore } from "../../src/lake/store/object-store.ts";
import { catalogue as builtIn } from "../../src/subjects/catalogue.ts";
import type { DatasetName } from "../../src/subjects/datasets.ts";
import { SAFE_ENV } from "./cli.ts";
import { afterFile, temporaryFolder } from "./temporary.ts";

export interface TestLakeOptions {
  /** By name, such as `{ "risk.high_from": 50 }`. */
  settings?: Record<string, unknown>;
  store?: ObjectStore;
  now?: () => number;
  catalogue?: Catalogue;
}

/** A real lake in a temporary folder, driven in this process. */
export async function testLake({ settings: flags, store, now, catalogue = builtIn }: TestLakeOptions = {}) {
  const folder = temporaryFolder();
  const warnings: string[] = [];
  const log = { info() {}, progress() {}, warn: (message: string) => void warnings.push(message) };
  const settings = loadSettings({
    flags: { cache_folder: "cache", ...flags },
    env: { ...SAFE_ENV },
    folder,
    log,
  });
  const context = { ...(await openContext(settings, { log, store, now })), catalogue };
  let closing: Promise<void> | undefined;
  const close = () => (closing ??= context.lake.close());
  afterFile(close);

  /** Ingests each file, given as bytes, text or a JSON value. None may be refused. */
  async function add(dataset: DatasetName, files: unknown[], options: ReadOptions = {}) {
    const arrivals = files.map((file, index) => ({ name: `file-${index}`, options, content: bytesOf(file) }));
    const results = await ingest(context, dataset, arrivals);
    for (const result of results) if (result.outcome === "refused") throw new Error(result.error);
    return results;
  }

  /** The rows of a query, as `skysafe sql --json` gives them. */
  function query(sql: string, asOf?: number): Promise<Record<string, never>[]> {
    return context.lake.withWorkspace(async (workspace) => {
      let text = "";
      for await (const part of asJson(await (await QuerySession.open(context, workspace, asOf)).stream(sql)))
        text += part;
      return JSON.parse(text);
    });
  }

  /** Every table but `raw.files`, as sorted lines: without `extracted_at`, and without the last bits of numbers. */
  function contents(
    isCompared = (_table: string, _column: string) => true,
  ): Promise<Record<string, string[]>> {
    context.lake.refresh();
    return context.lake.withWorkspace(async (workspace) => {
      const tables: Record<string, string[]> = {};
      for (const table of catalogue.tables.filter((each) => each !== rawFiles)) {
        const snapshot = await context.lake.snapshot(table);
        if (snapshot.totals.rows === 0) continue;
        await workspace.mount(snapshot);
        const values = table.columns
          .filter(({ name }) => name !== "extracted_at" && isCompared(table.name, name))
          .map(
            ({ name, type }) =>
              `"${name}" := ${type === "double" ? `round("${name}" * 1.0123456789, 4) + 0` : `"${name}"`}`,
          );
        const rows = await workspace.rows<{ line: string }>(
          `select struct_pack(${values.join(", ")})::varchar as line from ${table.name} order by line`,
        );
        tables[table.name] = rows.map((row) => row.line);
      }
      return tables;
    });
  }

  const run = (options?: UpdateOptions) => update(context, options);
  return { context, lake: context.lake, folder: settings.lake, warnings, add, run, query, contents, close };
}

export type TestLake = Awaited<ReturnType<typeof testLake>>;

export function bytesOf(file: unknown): Buffer {
  if (Buffer.isBuffer(file)) return file;
  return Buffer.from(typeof file === "string" ? file : JSON.stringify(file));
}
