import { homedir } from "node:os";
import { join } from "node:path";
import { boolean, number, optionalText, type SettingsOf, section, text } from "../config/fields.ts";
import { memoryShare } from "../lake/duckdb/resources.ts";

export const ENGINE_SETTINGS = {
  lake: text("lake"),
  /** Holds what must not be in the lake: copies of S3 objects, parsed files, and tokens. */
  cache_folder: text(join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "skysafe")),

  /** The endpoint, region and credentials are not here: they come from the usual `AWS_*` variables. */
  s3: section({
    /** With a custom endpoint, whether the bucket goes in the path (as MinIO expects) or in the host name. */
    path_style: boolean(true),
    /** The local cache of the lake's files. Those in use are kept even beyond this size. */
    cache_size_mb: number(2048),
    /** DuckDB's extension for reading S3 in place: `auto` (if it is installed), `off`, or its file. */
    httpfs: text("auto"),
  }),

  engine: section({
    /** 0 to suit the number of threads. */
    memory_mb: number(0, { whole: true }),
    /** 0 for every core. */
    threads: number(0, { max: 1024, whole: true }),
    /** Enough for an hour of 11,500 rows a minute, which then needs no compaction; less on a small machine. */
    chunk_rows: number(Math.round(800_000 * memoryShare()), { min: 1, whole: true }),
  }),

  tables: section({
    /** The user's own tables: each SQL, CSV, Parquet or Excel file there is `custom.<name>`. */
    folder: optionalText,
  }),
};

/** The settings that the engine reads itself. */
export type Settings = SettingsOf<typeof ENGINE_SETTINGS>;
