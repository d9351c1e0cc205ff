import { InputError } from "../../../errors.ts";
import { type Input, openInput } from "../../../input/input.ts";
import { isList, isObject } from "../../../input/json.ts";
import { withoutEnvelope } from "../../../input/json-table.ts";
import { type RawRecord, type Reader, type ReadOptions, unreadable } from "../../../input/reader.ts";
import { inBatches } from "../../../input/rows.ts";
import { isForecast } from "../../weather/readers/open-meteo.ts";
import { FLIGHTS } from "../shape.ts";
import { isStatesResponse, isStateVector, responseRecords, stateRecord } from "./opensky.ts";
import { isReceiverSnapshot, receiverRecords } from "./readsb.ts";
import { readPositionTable } from "./table.ts";

/** The JSON that providers write, whose names and units are fixed. Anything else is a table. */
const REPLIES = [
  { matches: isStatesResponse, provider: "opensky", format: "OpenSky states" },
  { matches: isReceiverSnapshot, provider: "readsb", format: "readsb aircraft" },
  { matches: isStateVector, provider: "opensky", format: "OpenSky state vectors" },
];

/** Reads aircraft positions from any source. */
export const readFlights: Reader = async (path, options) => {
  const input = await openInput(path, options);
  const sample = input.sample
    .map(messageIn)
    .flatMap((value) => (isList(value) ? value.slice(0, 10) : [value]));
  const reply = REPLIES.find(({ matches }) => sample.some(matches));
  if (!reply) {
    if (sample.some(isForecast)) throw new InputError("it is an Open-Meteo reply. Ingest it as weather.");
    return readPositionTable(input, options);
  }
  const { provider, format } = reply;
  if (options.units ?? options.map ?? options.timezone ?? options.dateFormat) {
    input.note(
      `${format} have fixed names, units and times: --map, --units, --timezone and --date-format were not used.`,
    );
  }
  return { shape: FLIGHTS, provider, format, batches: replyRecords(input, options), notes: input.notes };
};

/**
 * The records of one parsed JSON value: a provider's reply, a state vector, an object with named fields, or a
 * list of those. `at` dates what has no time of its own. Bad input gives unreadable records, never an error.
 */
export function flightRecords(value: unknown, at?: number): RawRecord[] {
  const message = messageIn(value);
  if (isStatesResponse(message)) return responseRecords(message, at);
  if (isReceiverSnapshot(message)) return receiverRecords(message, at);
  if (isList(message)) return message.flatMap((item) => flightRecords(item, at));
  if (typeof message === "object" && message !== null) return [stateRecord(message, at)];
  return [unreadable("not a position", message)];
}

async function* replyRecords(input: Input, { at }: ReadOptions): AsyncIterable<RawRecord[]> {
  for await (const documents of input.documents()) {
    const records: RawRecord[] = [];
    for (const document of documents) {
      if ("broken" in document) records.push(unreadable("not JSON", document.broken));
      else for (const record of flightRecords(document.value, at)) records.push(record);
    }
    yield* inBatches(records);
  }
}

/** Collectors often save a reply under a key of their own, beside the time of the fetch. */
function messageIn(value: unknown): unknown {
  const message = withoutEnvelope(value);
  if (!isObject(message) || isStatesResponse(message)) return message;
  return Object.values(message).find((part) => isStatesResponse(part) || isReceiverSnapshot(part)) ?? message;
}
