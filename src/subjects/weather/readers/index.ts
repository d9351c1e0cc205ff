import { InputError } from "../../../errors.ts";
import { type Input, openInput } from "../../../input/input.ts";
import { isObject } from "../../../input/json.ts";
import { withoutEnvelope } from "../../../input/json-table.ts";
import type { Reader } from "../../../input/reader.ts";
import type { Row, Table } from "../../../input/rows.ts";
import { type Layout, readRows } from "../../../input/table.ts";
import { WEATHER } from "../shape.ts";
import { forecastRows, isForecast } from "./open-meteo.ts";
import { SeriesPicker, WEATHER_COLUMNS } from "./open-meteo-series.ts";

export { WEATHER_VARIABLES } from "./open-meteo-series.ts";

const NO_SECTION =
  "it has neither current nor hourly values. Ask Open-Meteo for current= or hourly= variables.";

/** Reads Open-Meteo's JSON replies, for one place or many, and its CSV download. */
export const readWeather: Reader = async (path, options) => {
  const input = await openInput(path, options);
  const { format, rowsOf } = await recognise(input);
  const table: Table = {
    format,
    columns: WEATHER_COLUMNS,
    async *rows() {
      const picker = new SeriesPicker(options);
      let total = 0;
      for await (const rows of rowsOf(picker)) {
        total += rows.length;
        yield rows;
      }
      if (total === 0) throw new InputError(NO_SECTION);
      picker.report(input.note);
    },
  };
  const layout: Layout = {
    shape: WEATHER,
    provider: "open_meteo",
    holds: "weather",
    fields: Object.fromEntries(WEATHER_COLUMNS.map((name) => [name, []])),
    required: [],
    finish: (record) => (options.at === undefined ? record : { ...record, fetched_at: options.at }),
  };
  // The picker has already applied --map.
  return readRows(input, table, [layout], { ...options, map: {} });
};

async function recognise(
  input: Input,
): Promise<{ format: string; rowsOf(picker: SeriesPicker): AsyncIterable<Row[]> }> {
  const sample = input.sample.flatMap(withoutEnvelope);
  if (sample.some(isForecast))
    return { format: "Open-Meteo forecast", rowsOf: (picker) => forecastRows(input, picker) };
  if (input.kind === "csv") {
    const { downloadRows, findDownload } = await import("./open-meteo-csv.ts");
    const start = findDownload(input);
    if (start) return { format: "Open-Meteo CSV", rowsOf: (picker) => downloadRows(input, start, picker) };
  }
  const has = (key: string): boolean => sample.some((value) => isObject(value) && key in value);
  if (has("utc_offset_seconds")) throw new InputError(NO_SECTION);
  if (has("states")) throw new InputError("it is an OpenSky response. Ingest it as flights.");
  throw new InputError(
    'it is not from Open-Meteo. Give a JSON reply with "current" or "hourly", or the CSV download with its rows of places at the top.',
  );
}
