import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import manifest from "../../../package.json" with { type: "json" };
import type { TableFile } from "../../engine/catalogue/catalogue.ts";
import type { Counts } from "../../engine/report.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { Range } from "../../lake/range.ts";
import type { Edits } from "../../lake/transaction.ts";
import { packagePath } from "../../package-path.ts";
import { RULES } from "../../subjects/settings.ts";
import type { Settings } from "../settings.ts";

// What passes between the process that plans and commits, and the executors. All of it is JSON, none secret.

/** Some partitions of one table to compute. The same task always gives the same rows. */
export interface Task {
  release: string;
  lake: string;
  settings: SharedSettings;
  table: string;
  ranges: Range[];
  /** The version of the table and of each of its inputs, by name. */
  pins: Record<string, Pin>;
  /** The version of the saved model, for a table that has one. */
  modelVersion?: number;
  /** For a custom table, the files of `tables.folder`. Executors need no copy of it. */
  tableFiles?: readonly TableFile[];
}

export interface Pin {
  version: number;
  /** Tells this lake from another of the same name, as on a different S3 server. */
  commitId?: string | undefined;
}

export interface TaskResult {
  edits: Edits;
  /** For a formatted table, those of `formatted.rejected`. */
  rejects?: Edits;
  counts: Counts;
  warnings: string[];
}

/** Runs tasks somewhere, each at least once, and gives one result for each, in their order. */
export interface Cluster {
  run(table: string, tasks: Task[]): Promise<TaskResult[]>;
}

export interface SharedSettings {
  rules: Partial<Settings>;
  engine: Omit<Settings["engine"], "threads">;
}

/** The settings that decide the rows, and the memory to take. Addresses and keys are in other sections. */
export function sharedSettings(settings: Settings): SharedSettings {
  const sections = Object.keys(RULES) as (keyof Settings)[];
  const { threads: _, ...engine } = settings.engine;
  return { rules: Object.fromEntries(sections.map((name) => [name, settings[name]])), engine };
}

/** An executor's own settings, overruled by the task's. */
export function settingsFor(task: Task, own: Settings): Settings {
  const { rules, engine } = task.settings;
  return { ...own, ...rules, lake: task.lake, engine: { ...own.engine, ...engine } };
}

export function pinsOf(snapshots: readonly Snapshot[]): Record<string, Pin> {
  return Object.fromEntries(
    snapshots.map(({ spec, version, state }) => [spec.name, { version, commitId: state.commitId }]),
  );
}

/** The version, with a hash of the SQL: an edited rule counts as another release. */
export function release(): string {
  const names = readdirSync(packagePath("sql"), { recursive: true, encoding: "utf8" });
  const hash = createHash("sha256");
  for (const name of names.filter((each) => each.endsWith(".sql")).sort())
    hash.update(readFileSync(packagePath(`sql/${name}`)));
  return `${manifest.version}+sql.${hash.digest("hex").slice(0, 8)}`;
}
