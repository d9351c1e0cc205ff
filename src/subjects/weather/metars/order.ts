// What the order of a file's reports says about their months.
import { DAY } from "../../../time.ts";
import type { DayAndTime } from "./heading.ts";

export interface Report extends DayAndTime {
  station: string;
}

/** Reports that belong together, each with its month counted from the earliest. */
export type Series = { report: Report; month: number }[];

/** Days and times go round like a clock's hand, and a short month only skips a little. */
const ROUND = 31;
/** A longer step, in days, against the file's direction is a gap of weeks, not an overlap. */
const LONGEST_STEP = 7;
/** Neighbours may be this many days out of order. */
const JITTER = 2;
/** How many stragglers may come in a row. */
const STRAGGLERS = 3;

/** The file as one series, or as one for each station if they come one after another. Stragglers are in none. */
export function seriesOf(reports: readonly Report[], namedDay: number): Series[] {
  if (isSnapshot(reports)) return [];
  const possible = reports.filter(({ day }) => day >= 1 && day <= ROUND);
  const newDays = possible.flatMap(({ day, station }, index) => {
    const before = possible[index - 1];
    return before && before.day !== day ? { isSameStation: before.station === station } : [];
  });
  const isByStation = 2 * newDays.filter(({ isSameStation }) => isSameStation).length > newDays.length;
  return groupsOf(possible, ({ station }) => (isByStation ? station : ""))
    .map((group) => follow(group, namedDay))
    .filter((series) => series.length > 0);
}

/** Each station's latest report: most are of one day, and the order of the stale ones means nothing. */
function isSnapshot(reports: readonly Report[]): boolean {
  const isMost = (count: number): boolean => 2 * count > reports.length;
  return (
    isMost(new Set(reports.map(({ station }) => station)).size) &&
    groupsOf(reports, ({ day }) => String(day)).some(({ length }) => isMost(length))
  );
}

function follow(all: Report[], namedDay: number): Series {
  const stretches = withoutStragglers(stretchesOf(all), namedDay);
  const reports = stretches.flat();
  const days = new Set(reports.map(({ day }) => day)).size;
  const direction = directionOf(stretches);
  const turnsBack = stepsIn(reports).filter((days) => days * direction < -JITTER).length;
  if (days < 3 || turnsBack > Math.max(1, reports.length / 10)) return unordered(all);

  let month = 0;
  let earliest = 0;
  let longGaps = 0;
  const series = reports.map((report, index) => {
    const before = reports[index - 1] ?? report;
    const isLongGap = step(before, report) * direction < -LONGEST_STEP;
    const moved = step(before, report) + (isLongGap ? direction * ROUND : 0);
    month += Math.round((moved - (report.day - before.day)) / ROUND);
    earliest = Math.min(earliest, month);
    if (isLongGap) longGaps++;
    return { report, month };
  });
  // If no day comes twice, the gaps may as well be one month's parts in the wrong order.
  const dates = new Set(series.map(({ report, month }) => month * ROUND + report.day)).size;
  if (longGaps > 1 && dates === days) return unordered(all);
  return series.map(({ report, month }) => ({ report, month: month - earliest }));
}

/** 1 for forwards and -1 for backwards: as the stretches run, or else whichever way makes the gaps between them shorter. */
function directionOf(stretches: Report[][]): number {
  const sum = (steps: number[]): number => steps.reduce((total, days) => total + days, 0);
  const steady = sum(stretches.map((stretch) => sum(stepsIn(stretch))));
  if (Math.abs(steady) >= 1) return Math.sign(steady);
  const gaps = stepsIn(stretches.flat()).filter((days) => Math.abs(days) > JITTER);
  return sum(gaps.map((days) => (days + ROUND) % ROUND)) <= (gaps.length * ROUND) / 2 ? 1 : -1;
}

/** Days in no order are a month at most, which starts after the widest gap between their numbers. A few far apart show nothing. */
function unordered(reports: Report[]): Series {
  const days = [...new Set(reports.map(({ day }) => day))].sort((a, b) => a - b);
  const gaps = days.map((day, index) => day - (days[index - 1] ?? Math.max(...days) - ROUND));
  const widest = Math.max(...gaps);
  if (days.length === 1 || (days.length <= LONGEST_STEP && widest < ROUND - LONGEST_STEP)) return [];
  const start = widest > JITTER ? (days[gaps.indexOf(widest)] ?? 1) : 1;
  return reports.map((report) => ({ report, month: report.day < start ? 1 : 0 }));
}

function stretchesOf(reports: Report[]): Report[][] {
  const stretches: Report[][] = [];
  for (const report of reports) {
    const stretch = stretches.at(-1);
    if (stretch && adjoins(stretch, [report])) stretch.push(report);
    else stretches.push([report]);
  }
  return stretches;
}

/** Leaves out a few short stretches among long ones, and any after which the file resumes where it was. */
function withoutStragglers(all: Report[][], namedDay: number): Report[][] {
  const longest = all.reduce((most, { length }) => Math.max(most, length), 0);
  // The user vouches for a first or last report of the day that they named.
  const vouched = [all[0], all.at(-1)].filter((end) => end?.some(({ day }) => day === namedDay));
  const long = all.filter(
    (each) => each.length > STRAGGLERS || 2 * each.length >= longest || vouched.includes(each),
  );
  const stretches = long.flat().length >= 0.75 * all.flat().length ? long : all;
  const kept: Report[][] = [];
  let resumesAt = 0;
  for (const [index, stretch] of stretches.entries()) {
    if (index < resumesAt) continue;
    kept.push(stretch);
    let skipped = 0;
    for (const [ahead, later] of stretches.slice(index + 1, index + 2 + STRAGGLERS).entries()) {
      if (adjoins(stretch, later) && skipped < Math.max(stretch.length, later.length)) {
        resumesAt = index + 1 + ahead;
        break;
      }
      skipped += later.length;
    }
  }
  return kept;
}

function adjoins(before: Report[], [next]: Report[]): boolean {
  const last = before.at(-1);
  return last !== undefined && next !== undefined && Math.abs(step(last, next)) <= JITTER;
}

/** The days from one report to another, by the shorter way round. */
function step(from: Report, to: Report): number {
  const days = to.day - from.day + (to.timeOfDay - from.timeOfDay) / DAY;
  return days - ROUND * Math.round(days / ROUND);
}

function stepsIn(reports: Report[]): number[] {
  return reports.map((report, index) => step(reports[index - 1] ?? report, report));
}

export function groupsOf<T>(items: readonly T[], keyOf: (item: T) => string): T[][] {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
