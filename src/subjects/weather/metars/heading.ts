import { DAY, HOUR, MINUTE } from "../../../time.ts";

/** The station and the time, which every report starts with. */
export const HEADING =
  /\b(?:(?:METAR|SPECI) +)?(?<correction>COR +)?(?<station>[A-Z][A-Z\d]{2,3}) +(?<late>COR +)?(?<day>\d\d)(?<hour>\d\d)(?<minute>\d\d)Z/;

/** A TAF says so, or has its period after the time: `1006/1112`, or `100612` and `0612` until 2008. */
const TAF =
  /^TAF\b|^(?:COR )?\w{3,4} (?:\d{6}Z )?(?:(?:AMD|COR|CC[A-Z]) )?(?:(?:\d\d){2,3} (?:VRB|\d{3})[\dG]+(?:KT|MPS)|\d{4}\/\d{4}\b)/;
export const FORECAST = "a forecast (TAF), not an observation";

export interface Heading {
  station: string;
  isCorrection: boolean;
  /** A report states no month or year. */
  day: number;
  timeOfDay: number;
  /** What follows the heading. */
  body: string;
}

export function isForecast(report: string): boolean {
  return TAF.test(report);
}

export function headingOf(report: string): Heading | undefined {
  const match = HEADING.exec(report);
  if (match?.index !== 0) return undefined;
  const { correction, late, station = "", day, hour, minute } = match.groups ?? {};
  if (Number(hour) > 23 || Number(minute) > 59) return undefined;
  return {
    station,
    isCorrection: Boolean(correction ?? late),
    day: Number(day),
    timeOfDay: Number(hour) * HOUR + Number(minute) * MINUTE,
    body: report.slice(match[0].length),
  };
}

/** All that a report says of its time. */
export type DayAndTime = Pick<Heading, "day" | "timeOfDay">;

/** The report's time in the month of `anchor`, or some months later; undefined if that month lacks the day. */
export function timeInMonth(
  { day, timeOfDay }: DayAndTime,
  anchor: number,
  monthsLater = 0,
): number | undefined {
  const date = new Date(anchor);
  const midnight = Date.UTC(date.getUTCFullYear(), date.getUTCMonth() + monthsLater, day);
  return new Date(midnight).getUTCDate() === day ? midnight + timeOfDay : undefined;
}

/** The report's time in the month that puts it within `days` of `anchor`, if one does. */
export function timeNear(heading: DayAndTime, anchor: number, days: number): number | undefined {
  return [0, -1, 1]
    .map((monthsLater) => timeInMonth(heading, anchor, monthsLater))
    .find((time) => time !== undefined && Math.abs(time - anchor) <= days * DAY);
}
