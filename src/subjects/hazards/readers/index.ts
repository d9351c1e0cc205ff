import { InputError } from "../../../errors.ts";
import { isSince } from "../../../input/edition.ts";
import { type Input, openInput } from "../../../input/input.ts";
import { isObject, type JsonObject } from "../../../input/json.ts";
import { withoutEnvelope } from "../../../input/json-table.ts";
import { type RawRecord, type Reader, unreadable } from "../../../input/reader.ts";
import { inBatches, lazyFlatMap } from "../../../input/rows.ts";
import { readTable } from "../../../input/table.ts";
import { readLoneTime } from "../../../input/times.ts";
import { readNumber, readText } from "../../../input/values.ts";
import { SIGMETS } from "../shape.ts";
import { areaOfCoords, areaOfGeometry, BadArea } from "./areas.ts";
import { exportLayout, isExport } from "./table.ts";

/** Each field's key in an international reply, then in a US one. */
const KEYS: Record<string, string[]> = {
  product: ["airSigmetType"],
  issuer: ["icaoId"],
  fir_id: ["firId"],
  fir_name: ["firName"],
  series: ["seriesId"],
  hazard: ["hazard"],
  qualifier: ["qualifier"],
  valid_from: ["validTimeFrom"],
  valid_to: ["validTimeTo"],
  received_at: ["receiptTime"],
  base: ["base", "altitudeLow1"],
  base_2: ["altitudeLow2"],
  top: ["top", "altitudeHi1"],
  top_2: ["altitudeHi2"],
  raw_text: ["rawSigmet", "rawAirSigmet"],
};

const WANTED =
  "Give aviationweather.gov's isigmet or airsigmet reply, asked for with format=json or format=geojson.";

/** Reads aviationweather.gov's international and US SIGMETs, as JSON or GeoJSON. A list may be empty. */
export const readSigmets: Reader = async (path, options) => {
  const input = await openInput(path, options);
  if (isSince(options, 2) && isExport(input)) return readTable(input, [exportLayout], options);
  if (input.kind !== "json") throw new InputError(`it is not JSON. ${WANTED}`);
  const items = input.sample.flatMap(itemsIn).map(propertiesOf);
  const isBlank = (item: unknown): boolean => isObject(item) && Object.keys(item).length === 0;
  if (!items.some(isWarning) && !items.every(isBlank)) throw new InputError(`it holds no SIGMETs. ${WANTED}`);
  if (options.units ?? options.map ?? options.set ?? options.timezone ?? options.dateFormat) {
    input.note(
      "SIGMETs have fixed names, units and times: --map, --set, --units, --timezone and --date-format were not used.",
    );
  }
  return {
    shape: SIGMETS,
    provider: "aviationweather",
    format: "aviationweather.gov SIGMETs",
    batches: records(input),
    notes: input.notes,
  };
};

async function* records(input: Input): AsyncIterable<RawRecord[]> {
  for await (const documents of input.documents()) {
    yield* inBatches(
      lazyFlatMap(documents, (document) =>
        "broken" in document
          ? [unreadable("not JSON", document.broken)]
          : lazyFlatMap(itemsIn(document.value), (item) => [recordOf(item)]),
      ),
    );
  }
}

/** The warnings in a value, which may be under a key of the collector's own, such as `data`. */
function itemsIn(value: unknown): unknown[] {
  const message = withoutEnvelope(value);
  if (Array.isArray(message)) return message.flatMap(itemsIn);
  if (!isObject(message) || isWarning(propertiesOf(message))) return [message];
  if (Array.isArray(message.features)) return message.features;
  const lists = Object.values(message)
    .filter((part) => typeof part === "object")
    .map(itemsIn)
    .filter((items) => items.map(propertiesOf).some(isWarning));
  return lists.length > 0 ? lists.flat() : [message];
}

function propertiesOf(item: unknown): unknown {
  return isObject(item) && isObject(item.properties) ? item.properties : item;
}

function isWarning(item: unknown): item is JsonObject {
  if (!isObject(item)) return false;
  return "rawSigmet" in item || "rawAirSigmet" in item || ("hazard" in item && "validTimeFrom" in item);
}

function recordOf(item: unknown): RawRecord {
  const warning = propertiesOf(item);
  if (!isObject(item) || !isWarning(warning)) return unreadable("not a SIGMET", item);
  const record: RawRecord = {};
  for (const [field, keys] of Object.entries(KEYS)) {
    const value = readField(
      field,
      keys.map((key) => warning[key]).find((cell) => cell != null),
    );
    if (value === undefined) return unreadable(`unreadable ${field}`, item);
    record[field] = value;
  }
  try {
    record.geometry = isObject(item.geometry) ? areaOfGeometry(item.geometry) : areaOfCoords(warning.coords);
  } catch (error) {
    if (error instanceof BadArea) return unreadable(error.message, item);
    throw error;
  }
  return record;
}

function readField(field: string, cell: unknown): string | number | null | undefined {
  const type = SIGMETS.fields[field];
  if (type === "time") return readLoneTime(cell);
  return type === "number" ? readNumber(cell, ".") : readText(cell, true);
}
