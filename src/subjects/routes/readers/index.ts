import { errorReply, type Input, openInput } from "../../../input/input.ts";
import type { JsonDocument } from "../../../input/json.ts";
import { plainName } from "../../../input/layout.ts";
import { ANY_TIME, Unsettled } from "../../../input/missing-flags.ts";
import { listOf } from "../../../input/quote.ts";
import type { RawRecord, Reader, ReadOptions } from "../../../input/reader.ts";
import { readTable, type TableReading } from "../../../input/table.ts";
import { count } from "../../../log.ts";
import { apiErrorIn, FEED_CAPS, type Reply, replyIn } from "./flightradar24.ts";
import { isExport, routeLayout } from "./table.ts";

/** Reads sightings of flights: Flightradar24's replies, or a table with their usual column names. */
export const readRoutes: Reader = async (path, options) => {
  const input = await openInput(path, options);
  const errors = input.sample.map(apiErrorIn);
  if (errors[0] !== undefined && !errors.includes(undefined)) throw errorReply(errors[0]);
  const format = input.sample.map(replyIn).find((reply) => reply !== undefined)?.format;
  const reading = await readTable(format ? await flattened(input) : input, [routeLayout(options)], options);
  const question = format ? undefined : unitsQuestion(reading, options);
  if (question) input.note(`It was read in aviation units, though ${question}`);
  return {
    ...reading,
    format: format ?? reading.format,
    batches: reviewed(reading.batches, input),
    question: question && new Unsettled(question, ["--units", "aviation"]),
  };
};

/** Flightradar24's names are in feet and knots, and the lake's own are metric. A table with only some of those may be either. */
function unitsQuestion({ columns }: TableReading, { units }: ReadOptions): string | undefined {
  const own = ["baro_altitude", "velocity"].filter((field) => columns[field] === plainName(field));
  if (own.length === 0 || units !== undefined || isExport(columns)) return undefined;
  return `nothing in it tells the units of ${listOf(own)}. Give --units metric for metres and m/s, or --units aviation for feet and knots.`;
}

/** The same file with each reply replaced by its rows. */
async function flattened(input: Input): Promise<Input> {
  async function* documents(): AsyncIterable<JsonDocument[]> {
    for await (const batch of input.documents()) {
      yield batch.flatMap((document): JsonDocument[] => {
        const reply = "value" in document ? replyIn(document.value) : undefined;
        if (!reply) return [document];
        noteIfCut(input, reply);
        return reply.rows.map((value) => ({ value }));
      });
    }
  }
  // Replies without any flight are an empty table, not one that lacks its columns.
  for await (const batch of documents())
    if (batch.some((document) => "value" in document)) return { ...input, documents };
  return { ...input, documents, sample: [] };
}

function noteIfCut(input: Input, { rows, caps, worldCount = 0 }: Reply): void {
  if (caps.includes(rows.length)) input.note(cutAt(rows.length));
  if (rows.length === 0 && worldCount > 0) {
    input.note("A reply lists no flights. Unless its area was empty, the provider failed: fetch it again.");
  }
}

function cutAt(flights: number): string {
  return `It looks cut at the provider's cap of ${count(flights, "flight")}, so the indicators may miss some. Fetch smaller areas.`;
}

/** Passes the records on, and then judges the file as a whole. */
async function* reviewed(batches: AsyncIterable<RawRecord[]>, input: Input): AsyncIterable<RawRecord[]> {
  let [records, dated, undated] = [0, 0, 0];
  for await (const batch of batches) {
    records += batch.length;
    for (const { problem, flight_id, sighting_time } of batch) {
      if (problem !== undefined || flight_id == null) continue;
      if (sighting_time == null) undated++;
      else dated++;
    }
    yield batch;
  }
  if (undated > 0 && dated === 0) {
    throw new Unsettled(
      "its flights have no time. Say when they were seen with --at, such as --at 2026-02-09T18:30:00Z, or name a column with --map sighting_time=<column>.",
      ["--at", "<time>"],
      { at: ANY_TIME },
    );
  }
  if (undated > 0)
    input.note(`${count(undated, "flight")} without a time will be rejected. --at dates them.`);
  if (FEED_CAPS.includes(records)) input.note(cutAt(records));
}
