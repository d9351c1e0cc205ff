import type { Range } from "../../lake/range.ts";
import type { DatasetName } from "../../sources/datasets.ts";
import type { Context } from "../context.ts";
import type { Ingested } from "../raw/ingest.ts";

export interface LiveRequest {
  /** One dataset, asked for by name; by default, every source that is switched on. */
  dataset?: DatasetName;
  /** Past weather to fetch instead of the present. */
  backfill?: Range;
  /** Fetch now even if the source is not due. A spent quota still holds. */
  force?: boolean;
}

export interface SourceReport {
  source: string;
  dataset: DatasetName;
  outcome: "fetched" | "skipped" | "quota" | "failed";
  /** For people: what was fetched, or why not. */
  message: string;
  ingested: Ingested[];
}

export interface SourceStatus {
  source: string;
  lastSuccess?: number;
  /** Why the last attempt failed, if it did. */
  error?: string;
  creditsLeft?: number;
  /** Nothing is sent before this time. */
  blockedUntil?: number;
}

/** Polls the sources in parallel, and stores their replies. One that fails is reported, not thrown. */
export async function ingestLive(_context: Context, _request: LiveRequest = {}): Promise<SourceReport[]> {
  return [];
}

/** The sources that have been polled for this lake. */
export async function sourceStatuses(_context: Context): Promise<SourceStatus[]> {
  return [];
}
