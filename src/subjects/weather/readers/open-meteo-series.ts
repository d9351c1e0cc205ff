import { InputError } from "../../../errors.ts";
import { isNullWord } from "../../../input/gaps.ts";
import { checkFieldNames, plainName } from "../../../input/layout.ts";
import { excerpt, listOf } from "../../../input/quote.ts";
import type { ReadOptions } from "../../../input/reader.ts";
import { WEATHER } from "../shape.ts";

export const WEATHER_VARIABLES = [
  "temperature_2m",
  "relative_humidity_2m",
  "wind_speed_10m",
  "wind_gusts_10m",
  "wind_direction_10m",
  "precipitation",
  "rain",
  "cloud_cover",
  "weather_code",
  "visibility",
];

/** The JSON and the CSV form are both laid out as rows of these columns. */
export const WEATHER_COLUMNS = Object.keys(WEATHER.fields);

/** The names in `current_weather`. Other old names, such as `windspeed_10m`, differ only in their underscores. */
const LEGACY_NAMES = new Map([
  ["temperature", "temperature2m"],
  ["windspeed", "windspeed10m"],
  ["winddirection", "winddirection10m"],
]);

/** How model names begin, which tells `rain_icon_d2` from `rain_sum`. Earlier ones are preferred. */
const MODEL_FAMILIES = (
  "bestmatch ecmwf icon dwd gfs ncep meteofrance arpege arome ukmo gem cmc jma metno knmi dmi meteoswiss " +
  "italiameteo geosphere kma bom cma era5 cerra"
).split(" ");

export const QUARTER_HOUR_SECONDS = 900;
const DAY_SECONDS = 86_400;

export interface Place {
  latitude: unknown;
  longitude: unknown;
  elevation: unknown;
  utcOffsetSeconds: unknown;
}

export interface Column {
  name: string;
  unit: unknown;
}

export interface Moment {
  place: Place;
  kind: "current" | "hourly";
  time: unknown;
  intervalSeconds: unknown;
  /** The time of the place's `current` section, if it has one. */
  currentTime: unknown;
}

/** Picks the kept variables out of a file's series, and remembers what it took and left. */
export class SeriesPicker {
  readonly #map: Record<string, string>;
  readonly #unused = new Set<string>();
  readonly #models = new Map<string, Set<string>>();
  readonly #mapped = new Set<string>();

  constructor({ map = {} }: ReadOptions) {
    checkFieldNames("--map", map, WEATHER_VARIABLES);
    this.#map = map;
  }

  /** Makes the function that lays out one moment of a section with these columns. */
  forSection(columns: readonly Column[]): (moment: Moment, cells: readonly unknown[]) => unknown[] {
    const choices = WEATHER_VARIABLES.map((variable) => ({
      variable,
      sources: this.#sourcesOf(variable, columns),
    }));
    const used = new Set(choices.flatMap(({ sources }) => sources.map(({ position }) => position)));
    for (const [position, { name }] of columns.entries()) {
      if (!used.has(position) && !/^(?:|time|interval|locationid|currentweathertime)$/.test(plainName(name)))
        this.leave(name);
    }
    return ({ place, kind, time, intervalSeconds, currentTime }, cells) => {
      const row: Record<string, unknown> = {
        ...place,
        weather_time: withOffset(time, place),
        weather_kind: kind,
        fetched_at: withOffset(currentTime, place),
        interval_seconds: intervalSeconds,
      };
      for (const { variable, sources } of choices) {
        const source = sources.find(({ position }) => hasValue(cells[position]));
        if (!source) continue;
        row[variable] = cells[source.position];
        row[`${variable}_unit`] = columns[source.position]?.unit;
        if (source.model !== "")
          this.#models.set(variable, (this.#models.get(variable) ?? new Set()).add(source.model));
      }
      return WEATHER_COLUMNS.map((name) => row[name] ?? null);
    };
  }

  leave(name: string): void {
    this.#unused.add(name);
  }

  /** Call at the end of the file. */
  report(note: (text: string) => void): void {
    const absent = Object.values(this.#map).find((name) => !this.#mapped.has(name));
    if (absent !== undefined)
      throw new InputError(`--map names the series ${excerpt(absent)}, which it does not have.`);
    const models = [...this.#models].map(([variable, names]) => `${variable} from ${listOf([...names])}`);
    if (models.length > 0) {
      note(`It has several models. Taken: ${models.join("; ")}. To choose, give --map <variable>=<series>.`);
    }
    if (this.#unused.size > 0) note(`Not kept: ${listOf([...this.#unused])}.`);
  }

  /** The series that can give a variable, best first. */
  #sourcesOf(variable: string, columns: readonly Column[]): { position: number; model: string }[] {
    const mapped = this.#map[variable];
    const wanted = plainName(mapped ?? variable);
    const sources = columns.flatMap(({ name }, position) => {
      const plain = LEGACY_NAMES.get(plainName(name)) ?? plainName(name);
      if (plain === wanted) return [{ position, model: "", rank: -1 }];
      const rank = MODEL_FAMILIES.findIndex((family) => plain.startsWith(wanted + family));
      if (rank === -1 || mapped !== undefined) return [];
      return [
        { position, model: name.startsWith(`${variable}_`) ? name.slice(variable.length + 1) : name, rank },
      ];
    });
    if (mapped !== undefined && sources.length > 0) this.#mapped.add(mapped);
    return sources.sort((a, b) => a.rank - b.rank || (a.model < b.model ? -1 : 1));
  }
}

function hasValue(cell: unknown): boolean {
  return cell != null && !(typeof cell === "string" && isNullWord(cell.trim()));
}

/** Unix times are UTC. Written times are local to the reply's one offset, even across a clock change. */
function withOffset(time: unknown, { utcOffsetSeconds }: Place): unknown {
  if (
    typeof time !== "string" ||
    !hasValue(utcOffsetSeconds) ||
    !/:\d\d(?:\.\d+)?(?: ?[ap]m)?\s*$/i.test(time)
  )
    return time;
  if (/:\d\d(?:\.\d+)? ?[+-]\d\d:\d\d\s*$/.test(time)) return time;
  const minutes =
    typeof utcOffsetSeconds === "object" ? Number.NaN : Math.round(Number(utcOffsetSeconds) / 60);
  const pad = (part: number): string => String(Math.floor(part)).padStart(2, "0");
  return `${time.trim()}${minutes < 0 ? "-" : "+"}${pad(Math.abs(minutes) / 60)}:${pad(Math.abs(minutes) % 60)}`;
}

/** Seconds between two moments of a series, going by their time of day; 0 for daily series. */
export function stepBetween(first: unknown, second: unknown): number {
  const [from = 0, to = 0] = [first, second].map((time) => {
    if (typeof time !== "string") return typeof time === "number" ? time : 0;
    const [, hour, minute] = /(\d\d?):(\d\d)/.exec(time) ?? [];
    return hour === undefined ? Number(time) || 0 : (Number(hour) * 60 + Number(minute)) * 60;
  });
  const step = Math.abs(to - from) % DAY_SECONDS;
  return Math.min(step, DAY_SECONDS - step);
}

/** An `hourly` series sums over three or six hours when it was asked for at that resolution. */
export function hourlyInterval(step: number): number {
  return step === 3 * 3600 || step === 6 * 3600 ? step : 3600;
}

/** A header cell such as `temperature_2m (°C)`. */
export function splitUnit(cell: string): { name: string; unit: string | undefined } {
  const open = cell.indexOf("(");
  if (open === -1) return { name: cell.trim(), unit: undefined };
  return {
    name: cell.slice(0, open).trim(),
    unit: cell
      .slice(open + 1)
      .replace(")", "")
      .trim(),
  };
}
