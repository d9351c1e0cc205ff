import type { Arrival } from "../../engine/raw/arrivals.ts";
import { type Preview, preview } from "../../engine/raw/preview.ts";
import { count } from "../../log.ts";
import { isoTime } from "../../time.ts";
import type { Session } from "../session.ts";
import { type Cell, textTable } from "../text-table.ts";
import { forEachFile } from "./each-file.ts";
import type { IngestCall } from "./refusal.ts";

const LONGEST_CELL = 28;

/** `ingest --dry-run` */
export function previewFiles(session: Session, call: IngestCall, arrivals: Arrival[]): Promise<number> {
  const { terminal } = session;
  return forEachFile(session, call, arrivals, async (arrival) => {
    const { name } = arrival;
    const { times, isUnwanted, ...found } = await preview(session, call.dataset, arrival);
    if (isUnwanted) {
      terminal.report(`${name}: outside the area`);
      return { outcome: "outside_area" };
    }
    const span = times && { data_from: isoTime(times.first), data_until: isoTime(times.last) };
    if (!terminal.flags.json) {
      const when = span ? `, ${span.data_from} to ${span.data_until}` : "";
      terminal.print(`${name}: ${found.format}, ${count(found.records, "record")} for ${found.table}${when}`);
      if (found.rows.length > 0) terminal.print(sideways(found.rows));
      for (const note of found.notes) terminal.warn(`${name}: ${note}`);
    }
    return { outcome: "recognised", ...span, ...found };
  });
}

/** A record to a column, as there are more fields than a terminal is wide. */
function sideways(rows: Preview["rows"]): string {
  const fields = Object.keys(rows[0] ?? {}).filter((field) => rows.some((row) => row[field] !== null));
  const lines = fields.map((field) => [
    field === "reason" ? "(rejected)" : field,
    ...rows.map((row) => cell(row[field])),
  ]);
  return textTable(["column", ...rows.map((_, index) => `record ${index + 1}`)], lines);
}

function cell(value: unknown): Cell {
  if (value instanceof Date) return isoTime(value.getTime());
  if (typeof value === "number") return Number(value.toPrecision(9));
  const text = String(value ?? "");
  return text.length > LONGEST_CELL ? `${text.slice(0, LONGEST_CELL - 1)}…` : text;
}
