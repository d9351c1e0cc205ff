import { EDITION, isSince } from "../../../input/edition.ts";
import { type Input, openAnyInput } from "../../../input/input.ts";
import { isList, isObject, type JsonDocument } from "../../../input/json.ts";
import { withoutEnvelope } from "../../../input/json-table.ts";
import { checkFieldNames } from "../../../input/layout.ts";
import { type RawRecord, type Reading, type ReadOptions, unreadable } from "../../../input/reader.ts";
import { givenValue } from "../../../input/row-reader.ts";
import { inBatches, lazyFlatMap } from "../../../input/rows.ts";
import { namingStrays } from "../../strays.ts";
import { FLIGHTS } from "../shape.ts";
import { isStatesResponse, isStateVector, responseRecords, stateRecord } from "./opensky.ts";
import { isReceiverLine, isReceiverSnapshot, receiverLineRecord, receiverRecords } from "./readsb.ts";
import { isStandIn } from "./stand-ins.ts";
import { namedPosition, readPositionTable } from "./table.ts";
import { trackIn } from "./tracks.ts";

/** The JSON that providers write, whose names and units are fixed. Anything else is a track or a table. */
const REPLIES = [
  { matches: isStatesResponse, provider: "opensky", format: "OpenSky states" },
  { matches: isReceiverSnapshot, provider: "readsb", format: "readsb aircraft" },
  { matches: isStateVector, provider: "opensky", format: "OpenSky state vectors" },
  { matches: isReceiverLine, provider: "readsb", format: "readsb JSON lines" },
];

/** Reads aircraft positions from any source. */
export const readFlights = namingStrays("flights", async (path, options) => {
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
    return { ...reading, batches: notingStandIns(reading.batches, input) };
  }
  const { provider, format } = reply;
  if (hasChoices) {
    input.note(
      `${format} have fixed names, units and times: --map, --units, --timezone and --date-format were not used.`,
    );
  }
  return { shape: FLIGHTS, provider, format, batches: replyRecords(input, options), notes: input.notes };
});

async function readAsTable(input: Input, sample: unknown[], options: ReadOptions): Promise<Reading> {
  if (!isSince(options, 2)) return readPositionTable(input, options);
  const address = options.set?.icao24;
  if (input.kind === "kml") {
    const table = (await import("./kml.ts")).kmlTable(input, address);
    return { ...(await readPositionTable(input, withoutAddress(options), table)), provider: "kml" };
  }
  const log = input.kind === "csv" ? (await import("./basestation.ts")).baseStationTable(input) : undefined;
  if (log) {
    if (options.timezone === undefined) {
      input.note(
        "Its times have no zone, and were read as UTC. If the receiver keeps local time, give --timezone.",
      );
    }
    return { ...(await readPositionTable(input, options, log)), provider: "basestation" };
  }
  const track = sample.map((value) => trackIn(value)).find((found) => found !== undefined);
  if (!track) return readPositionTable(input, options);
  const { provider, format } = track;
  return {
    ...(await readPositionTable(await flattened(input, address), withoutAddress(options))),
    provider,
    format,
  };
}

/** The options without `--set icao24`, for a table whose rows were already given that address. */
function withoutAddress({ set: { icao24: _, ...set } = {}, ...options }: ReadOptions): ReadOptions {
  return { ...options, set };
}

/** The same file with each track replaced by its rows. */
async function flattened(input: Input, address: string | undefined): Promise<Input> {
  const rowsOf = (document: JsonDocument): Iterable<JsonDocument> => {
    const track = "value" in document ? trackIn(messageIn(document.value), address) : undefined;
    return track ? lazyFlatMap(track.rows, (value) => [{ value }]) : [document];
  };
  async function* documents(): AsyncIterable<JsonDocument[]> {
    for await (const batch of input.documents()) yield* inBatches(lazyFlatMap(batch, rowsOf));
  }
  // Tracks without any point are an empty table, not one that lacks its columns.
  for await (const _ of documents()) return { ...input, documents };
  return { ...input, documents, sample: [] };
}

async function* notingStandIns(
  batches: AsyncIterable<RawRecord[]>,
  input: Input,
): AsyncIterable<RawRecord[]> {
  let standIn: RawRecord[string];
  for await (const batch of batches) {
    standIn ??= batch.find(({ icao24 }) => isStandIn(icao24))?.icao24;
    yield batch;
  }
  if (standIn)
    input.note(
      `Its track has no address, so ${standIn} stands in. If you know it, give --set icao24=<address>.`,
    );
}

/**
 * The records of one parsed JSON value: a provider's reply, a track, a state vector, an object with named fields,
 * or a list of those. `at` dates what has no time of its own. Bad input gives unreadable records, never an error.
 */
export function flightRecords(value: unknown, at?: number): RawRecord[] {
  return [...eachFlightRecord(value, at)];
}

/** The same, made one at a time. */
export function eachFlightRecord(value: unknown, at?: number, edition = EDITION): Iterable<RawRecord> {
  const message = messageIn(value);
  if (isStatesResponse(message)) return responseRecords(message, at, edition);
  if (isReceiverSnapshot(message)) return receiverRecords(message, at);
  if (edition === 1 && isObject(message)) return [namedPosition(message, at, edition)];
  if (isReceiverLine(message)) return [receiverLineRecord(message, at)];
  // AirLabs lists its aircraft under `response`.
  const list = isObject(message) && "request" in message ? message.response : message;
  if (isList(list)) return lazyFlatMap(list, (item) => eachFlightRecord(item, at, edition));
  const track = trackIn(message);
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
    for (const batch of inBatches(lazyFlatMap(documents, recordsOf))) {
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
