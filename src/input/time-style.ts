import { InputError } from "../errors.ts";
import { DAY, SECOND } from "../time.ts";
import { zoneNamed } from "../zones.ts";
import { isSince } from "./edition.ts";
import { excerpt } from "./quote.ts";
import type { ReadOptions } from "./reader.ts";
import type { RepeatedHour } from "./repeated-hour.ts";
import { type DateOrder, readTime, type TimeStyle } from "./times.ts";

const ORDERS: readonly DateOrder[] = ["dmy", "mdy", "ymd"];
const EXCEL_EPOCH = Date.UTC(1899, 11, 30);
/** Luxon's token for each of strftime's. */
const STRFTIME: Readonly<Record<string, string>> = {
  Y: "yyyy",
  y: "yy",
  m: "MM",
  b: "MMM",
  B: "MMMM",
  d: "dd",
  j: "ooo",
  a: "EEE",
  A: "EEEE",
  H: "HH",
  I: "hh",
  M: "mm",
  S: "ss",
  f: "u",
  p: "a",
  z: "ZZZ",
};

/** The style that `--date-format` and `--timezone` describe. */
export async function timeStyleOf(options: ReadOptions, repeated: RepeatedHour): Promise<TimeStyle> {
  const style: TimeStyle = { allowsLateFraction: isSince(options, 3) };
  if (options.timezone !== undefined) style.fromLocal = zoneRule(options.timezone, repeated);
  const format = options.dateFormat;
  if (format === undefined) return style;
  const fromLocal = style.fromLocal ?? ((wall: number) => wall);
  if (format.toLowerCase() === "excel") {
    style.parse = (text) => {
      // A day that was joined with the time in another column.
      const [, day, clock] = /^(\d{5}) (.+)$/.exec(text) ?? [];
      if (day !== undefined) {
        const date = new Date(EXCEL_EPOCH + Number(day) * DAY).toISOString().slice(0, 10);
        return readTime(`${date} ${clock}`, { fromLocal }) ?? undefined;
      }
      if (!/^\d{5}(?:[.,]\d+)?$/.test(text)) return undefined;
      return fromLocal(EXCEL_EPOCH + Math.round((Number(text.replace(",", ".")) * DAY) / SECOND) * SECOND);
    };
    return style;
  }
  style.order = ORDERS.find((order) => order === format.toLowerCase());
  if (style.order) return style;

  const pattern = luxonPattern(format);
  const letters = [...new Set(pattern.replace(/'[^']*'|[^dMy]/g, ""))].join("").toLowerCase();
  if (!letters.includes("y")) {
    throw new InputError(
      `--date-format ${excerpt(format)} has no year. Give dmy, mdy, ymd, excel, or a pattern such as "dd/MM/yyyy HH:mm" or "%d/%m/%Y %H:%M".`,
    );
  }
  const { DateTime } = await import("luxon");
  const settings = { zone: "utc", locale: "en-US" };
  const parser = DateTime.buildFormatParser(pattern, settings);
  const hasZone = /[Zz]/.test(pattern.replace(/'[^']*'/g, ""));
  style.order = ORDERS.find((order) => order === letters);
  style.parse = (text) => {
    let time: number;
    try {
      time = DateTime.fromFormatParser(text, parser, settings).toMillis();
    } catch {
      throw new InputError(`--date-format ${excerpt(format)} contradicts itself. Use HH, or hh with a.`);
    }
    return Number.isNaN(time) ? undefined : hasZone ? time : fromLocal(time);
  };
  return style;
}

/** Accepts strftime, and the `DD/MM/YYYY` or `dd/mm/yyyy` that people type. */
function luxonPattern(format: string): string {
  if (format.includes("%")) {
    return format.replace(/%-?(.)|[a-z]+/gi, (text, code?: string) => STRFTIME[code ?? ""] ?? `'${text}'`);
  }
  const pattern = format
    .replaceAll("Y", "y")
    .replaceAll("D", "d")
    .replace(/(h+:)MM(:SS)?/i, (_, h, s) => `${h}mm${s ? ":ss" : ""}`);
  return pattern.includes("M") ? pattern : pattern.replace(/(?<![:Hh])m+/, (month) => month.toUpperCase());
}

function zoneRule(name: string, repeated: RepeatedHour): (wall: number) => number | undefined {
  const zone = zoneNamed(name);
  return (wall) => {
    const [first, second] = zone.offsetsOf(wall);
    if (first === undefined) return undefined;
    if (second !== undefined) repeated.add(wall - first, first - second);
    return wall - first;
  };
}
