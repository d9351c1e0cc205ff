import { EDITION, isSince } from "../../../input/edition.ts";
import { type Input, openAnyInput } from "../../../input/input.ts";
import { isList, isObject, type JsonDocument } from "../../../input/json.ts";
import { withoutEnvelope } from "../../../input/json-table.ts";
import { checkFieldNames } from "../../../input/layout.ts";
import type { Reader } from "../../../input/reader.ts";
import { type RawRecord, type Reading, type ReadOptions, unreadable } from "../../../input/reader.ts";
import { givenValue } from "../../../input/row-reader.ts";
import { inBatches, lazyFlatMap } from "../../../input/rows.ts";
import { readLoneTime } from "../../../input/times.ts";
import { FLIGHTS } from "../shape.ts";
import { isDecodedMessage, jet1090Table } from "./jet1090.ts";
import { isStatesResponse, isStateVector, responseRecords, stateRecord } from "./opensky.ts";
import { isReceiverLine, isReceiverSnapshot, receiverLineRecord, receiverRecords } from "./readsb.ts";
import { reviewed } from "./review.ts";
import { namedPosition, readPositionTable } from "./table.ts";
import { isTrace, traceRecords } from "./trace.ts";
import { type Track, trackIn } from "./tracks.ts";
import { aircraftListIn } from "./virtual-radar.ts";

/** The JSON that providers write, whose names and units are fixed. Anything else is a track or a table. */
const REPLIES = [
  { matches: isStatesResponse, provider: "opensky", format: "OpenSky states" },
  { matches: isReceiverSnapshot, provider: "readsb", format: "readsb aircraft" },
  { matches: isTrace, provider: "readsb", format: "readsb trace" },
  { matches: isStateVector, provider: "opensky", format: "OpenSky state vectors" },
  { matches: isReceiverLine, provider: "readsb", format: "readsb JSON lines" },
];

/** So few records stay in the processor's cache until they are stored. */
const REPLY_BATCH = 500;

/** Reads aircraft positions from any source. */
export const readFlights: Reader = async (path, options) => {
  const input = await openAnyInput(path, options);
  const sample = input.sample
    .map(messageIn)
    .flatMap((value) => (isList(value) ? value.slice(0, 10) : [value]));
  const hasChoices = (options.units ?? options.map ?? options.timezone ?? options.dateFormat) !== undefined;
  // A receiver's lines are also a table, to which the user's choices can apply.
  const linesAreTable = hasChoices || !isSince(options, 2);
  const reply = REPLIES.find(
    ({ matches }) => !(linesAreTable && matches === isReceiverLine) && sample.some(matches),
  );
  if (!reply) {
    const reading = await readAsTable(input, sample, options);
    return { ...reading, batches: reviewed(reading.batches, input) };
  }
  const { provider, format } = reply;
  if (hasChoices) {
    input.note(
      `${format} have fixed names, units and times: --map, --units, --timezone and --date-format were not used.`,
    );
  }
  return {
    shape: FLIGHTS,
    provider,
    format,
    statedTime: sample.map(
      (value) => (isObject(value) && readLoneTime(value.time ?? value.now)) || undefined,
    )[0],
    batches: reviewed(replyRecords(input, options), input),
    notes: input.notes,
  };
};

async function readAsTable(input: Input, sample: unknown[], options: ReadOptions): Promise<Reading> {
  if (!isSince(options, 2)) return readPositionTable(input, options);
  if (input.kind === "kml") {
    const table = (await import("./kml.ts")).kmlTable(input, options);
    return { ...(await readPositionTable(input, withoutAddress(options), table)), provider: "kml" };
  }
  const log =
    input.kind === "csv" ? (await import("./basestation.ts")).baseStationTable(input, options) : undefined;
  if (log) {
    if (options.timezone === undefined) {
      input.note(
        "Its times have no zone, and were read as UTC. If the receiver keeps local time, give --timezone.",
      );
    }
    return { ...(await readPositionTable(input, options, log)), provider: "basestation" };
  }
  if (isSince(options, 3) && options.map === undefined && sample.some(isDecodedMessage)) {
    return { ...(await readPositionTable(input, options, jet1090Table(input))), provider: "jet1090" };
  }
  const track = sample.map((value) => rowsIn(value, options)).find((found) => found !== undefined);
  if (!track) return readPositionTable(input, options);
  const { provider, format } = track;
  return {
    ...(await readPositionTable(await flattened(input, options), withoutAddress(options))),
    provider,
    format,
  };
}

/** The options without `--set icao24`, for a table whose rows were already given that address. */
function withoutAddress({ set: { icao24: _, ...set } = {}, ...options }: ReadOptions): ReadOptions {
  return { ...options, set };
}

/** The same file with each track replaced by its rows. */
async function flattened(input: Input, options: ReadOptions): Promise<Input> {
  const rowsOf = (document: JsonDocument): Iterable<JsonDocument> => {
    const track = "value" in document ? rowsIn(messageIn(document.value), options) : undefined;
    return track ? lazyFlatMap(track.rows, (value) => [{ value }]) : [document];
  };
  async function* documents(): AsyncIterable<JsonDocument[]> {
    for await (const batch of input.documents()) yield* inBatches(lazyFlatMap(batch, rowsOf));
  }
  // Tracks without any point are an empty table, not one that lacks its columns.
  for await (const _ of documents()) return { ...input, documents };
  return { ...input, documents, sample: [] };
}

/** The JSON that wraps a table's rows: a track, or a list of aircraft. */
function rowsIn(value: unknown, options: Pick<ReadOptions, "edition" | "set">): Track | undefined {
  return trackIn(value, options.set?.icao24) ?? (isSince(options, 3) ? aircraftListIn(value) : undefined);
}

/**
 * The records of one parsed JSON value: a provider's reply, a track, a state vector, an object with named fields,
 * or a list of those. `at` dates what has no time of its own. Bad input gives unreadable records, never an error.
 */
export function eachFlightRecord(value: unknown, at?: number, edition = EDITION): Iterable<RawRecord> {
  const message = messageIn(value);
  if (isStatesResponse(message)) return responseRecords(message, at, edition);
  if (isReceiverSnapshot(message)) return receiverRecords(message, at);
  if (edition === 1 && isObject(message)) return [namedPosition(message, at, edition)];
  if (isTrace(message)) return traceRecords(message);
  if (isReceiverLine(message)) return [receiverLineRecord(message, at)];
  // AirLabs lists its aircraft under `response`.
  const list = isObject(message) && "request" in message ? message.response : message;
  if (isList(list)) return lazyFlatMap(list, (item) => eachFlightRecord(item, at, edition));
  const track = rowsIn(message, { edition });
  if (track) return lazyFlatMap(track.rows, (row) => [namedPosition(row, at, edition)]);
  if (typeof message === "object" && message !== null) return [stateRecord(message, at, edition)];
  return [unreadable("not a position", message)];
}

async function* replyRecords(
  input: Input,
  { at, edition, set = {} }: ReadOptions,
): AsyncIterable<RawRecord[]> {
  checkFieldNames("--set", set, Object.keys(FLIGHTS.fields));
  const given = Object.entries(set).map(
    ([field, text]) => [field, givenValue(field, FLIGHTS.fields[field] ?? "text", text)] as const,
  );
  const recordsOf = (document: JsonDocument): Iterable<RawRecord> =>
    "broken" in document
      ? [unreadable("not JSON", document.broken)]
      : eachFlightRecord(document.value, at, edition);
  for await (const documents of input.documents()) {
    for (const batch of inBatches(lazyFlatMap(documents, recordsOf), REPLY_BATCH)) {
      for (const [field, value] of given)
        for (const record of batch) if (!record.problem) record[field] ??= value;
      yield batch;
    }
  }
}

/** Collectors often save a reply under a key of their own, beside the time of the fetch. */
function messageIn(value: unknown): unknown {
  const message = withoutEnvelope(value);
  if (!isObject(message) || isStatesResponse(message)) return message;
  return Object.values(message).find((part) => isStatesResponse(part) || isReceiverSnapshot(part)) ?? message;
}
