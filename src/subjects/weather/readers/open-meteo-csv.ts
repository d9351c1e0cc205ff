import { type CsvRow, csvRows, SEPARATORS, splitLine } from "../../../input/csv.ts";
import type { Input } from "../../../input/input.ts";
import { plainName } from "../../../input/layout.ts";
import { checkColumns } from "../../../input/limits.ts";
import { inBatches, type Row } from "../../../input/rows.ts";
import {
  hourlyInterval,
  type Moment,
  type Place,
  QUARTER_HOUR_SECONDS,
  type SeriesPicker,
  splitUnit,
  stepBetween,
} from "./open-meteo-series.ts";

// The download is several tables in one file: the places, then one for each section that was asked for.
// Nothing names a section, so its kind shows only in the step from one row to the next.

const DAILY_NAME = /(?:max|min|sum|mean|dominant|sunrise|sunset)$/;

/** The separator of an Open-Meteo CSV download and the line that it starts on; undefined for other files. */
export function findDownload(input: Input): { separator: string; skip: number } | undefined {
  for (const [skip, line] of input.head.split("\n", 50).entries()) {
    const separator = SEPARATORS.find((candidate) =>
      isPlaceHeader(splitLine(line, candidate)?.map(plainName) ?? []),
    );
    if (separator !== undefined) return { separator, skip };
  }
  return undefined;
}

export async function* downloadRows(
  input: Input,
  { separator, skip }: { separator: string; skip: number },
  picker: SeriesPicker,
): AsyncIterable<Row[]> {
  const download = new Download(picker, input.note);
  for await (const lines of csvRows(input, separator, skip)) {
    yield* inBatches(lines.flatMap((line) => download.take(line)));
  }
  yield download.endSection();
}

function isPlaceHeader(names: string[]): boolean {
  return (
    ["latitude", "longitude", "utcoffsetseconds"].every((name) => names.includes(name)) &&
    !names.includes("time")
  );
}

class Download {
  readonly #picker: SeriesPicker;
  readonly #note: (text: string) => void;
  readonly #places = new Map<string, Place & { currentTime?: unknown }>();
  /** The plain names of the present table's columns, without their units. */
  #names: string[] = [];
  #header: string[] = [];
  /** A section's first row waits here for the second. */
  #first: string[] | undefined;
  #read: ((cells: string[]) => Row[]) | undefined;

  constructor(picker: SeriesPicker, note: (text: string) => void) {
    this.#picker = picker;
    this.#note = note;
  }

  take(cells: CsvRow): Row[] {
    if (typeof cells === "string") return [{ problem: "unbalanced quotes", original: cells }];
    if (cells.some((cell) => /^\s*(?:latitude|time|current.?weather.?time)\s*$/i.test(cell)))
      return this.#begin(cells);
    if (
      cells.length < this.#names.length ||
      cells.slice(this.#names.length).some((cell) => cell.trim() !== "")
    ) {
      return [{ problem: "cells do not match the columns", original: cells }];
    }
    if (this.#read) return this.#read(cells);
    if (this.#first) return this.endSection(cells);
    this.#first = cells;
    return [];
  }

  /** Settles the kind of the present section from its first two rows, or from its only one. */
  endSection(second?: string[]): Row[] {
    const first = this.#first;
    if (!first) return [];
    this.#first = undefined;
    const isSeries = second !== undefined && this.#idOf(second) === this.#idOf(first);
    const step = isSeries ? stepBetween(this.#timeOf(first), this.#timeOf(second)) : undefined;
    const isDaily =
      this.#names.some((name) => DAILY_NAME.test(name)) || !/:|^\d{9}/.test(this.#timeOf(first));
    if (step === QUARTER_HOUR_SECONDS || (isDaily && !step)) {
      this.#picker.leave(step ? "minutely_15" : "daily");
      this.#read = () => [];
    } else if (step === undefined && this.#places.get(this.#idOf(first))?.currentTime === undefined) {
      this.#note(
        "A section with one row for each place was read as current weather, summed over 15 minutes.",
      );
      this.#read = this.#reader("current", QUARTER_HOUR_SECONDS);
    } else {
      this.#read = this.#reader("hourly", hourlyInterval(step ?? 0));
    }
    return (second ? [first, second] : [first]).flatMap(this.#read);
  }

  #begin(header: string[]): Row[] {
    const rows = this.endSection();
    checkColumns(header.length);
    this.#header = header.slice(0, header.findLastIndex((cell) => cell.trim() !== "") + 1);
    this.#names = this.#header.map((cell) => plainName(splitUnit(cell).name));
    this.#read = undefined;
    if (isPlaceHeader(this.#names)) {
      this.#places.clear();
      this.#read = (cells) => {
        const [latitude, longitude, elevation, utcOffsetSeconds] = [
          "latitude",
          "longitude",
          "elevation",
          "utcoffsetseconds",
        ].map((name) => this.#cell(cells, name));
        this.#places.set(this.#idOf(cells), { latitude, longitude, elevation, utcOffsetSeconds });
        return [];
      };
    }
    return rows;
  }

  #reader(kind: Moment["kind"], intervalSeconds: number): (cells: string[]) => Row[] {
    const layOut = this.#picker.forSection(this.#header.map(splitUnit));
    return (cells) => {
      const place = this.#places.get(this.#idOf(cells));
      if (!place) return [{ problem: "unknown location_id", original: cells }];
      const time = this.#timeOf(cells);
      if (kind === "current") place.currentTime = time;
      return [layOut({ place, kind, time, intervalSeconds, currentTime: place.currentTime }, cells)];
    };
  }

  #cell(cells: string[], name: string): string | undefined {
    return cells[this.#names.indexOf(name)]?.trim();
  }

  #idOf(cells: string[]): string {
    return this.#cell(cells, "locationid") ?? "0";
  }

  #timeOf(cells: string[]): string {
    return this.#cell(cells, "time") ?? this.#cell(cells, "currentweathertime") ?? "";
  }
}
