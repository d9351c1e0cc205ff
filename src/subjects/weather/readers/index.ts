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

const NO_SECTION =
  "it has neither current nor hourly values. Ask Open-Meteo for current= or hourly= variables.";

/** Reads Open-Meteo's JSON replies, for one place or many, its CSV download, and flat tables with its names. */
export const readWeather: Reader = async (path, options) => {
  const input = await openInput(path, options);
  const found = await recognise(input);
  if (!found) return (await import("./table.ts")).readWeatherTable(input, options);
  const { format, rowsOf } = found;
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
): Promise<{ format: string; rowsOf(picker: SeriesPicker): AsyncIterable<Row[]> } | undefined> {
  const sample = input.sample.flatMap(withoutEnvelope);
  if (sample.some(isForecast))
    return { format: "Open-Meteo forecast", rowsOf: (picker) => forecastRows(input, picker) };
  if (input.kind === "csv") {
    const { downloadRows, findDownload } = await import("./open-meteo-csv.ts");
    const start = findDownload(input);
    if (start) return { format: "Open-Meteo CSV", rowsOf: (picker) => downloadRows(input, start, picker) };
  }
  const isBare = (value: unknown): boolean =>
    isObject(value) && "utc_offset_seconds" in value && !("time" in value || "date" in value);
  if (sample.some(isBare)) throw new InputError(NO_SECTION);
  return undefined;
}
