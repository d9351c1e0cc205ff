// The report for programs and spreadsheets: every row, under SQL's names.
import { type QueryResult, resultOf } from "../../engine/query/result.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import type { Zone } from "../../zones.ts";
import { asJson, asNdjson } from "../sql/text-formats.ts";
import { TITLES } from "./report.ts";

export async function* reportJson(workspace: Workspace, zone: Zone): AsyncIterable<string> {
  for (const name of Object.keys(TITLES)) {
    const result = await resultOf(workspace, `from report.${name}`, zone);
    yield `${name === "summary" ? "{" : ","}"${name}":`;
    yield* name === "summary" ? asNdjson(result) : asJson(result);
  }
  yield "}\n";
}

export async function reportWorkbook(workspace: Workspace, zone: Zone): Promise<AsyncIterable<Uint8Array>> {
  const sheets: Record<string, QueryResult> = {};
  for (const [name, title] of Object.entries(TITLES))
    sheets[title] = await resultOf(workspace, `from report.${name}`, zone);
  return (await import("../sql/xlsx-format.ts")).asWorkbook(sheets);
}
