// Gives reports their months, from their order and from `--at`.
import { InputError } from "../../../errors.ts";
import { DAY, floorTo, isoTime } from "../../../time.ts";
import { timeInMonth, timeNear } from "./heading.ts";
import { groupsOf, type Report, type Series, seriesOf } from "./order.ts";

export const NO_SUCH_DAY = "no such day in the month";
/** So long after `--at`, a report is the month before's. */
const WEEKS = 14 * DAY;
const CLOSE = 2 * DAY;
const DAYS_AROUND_TURN = 7;
const MOST_YEARS = 20;
const REMEDY = "give --at a time just after its last report";

interface Span {
  first: number;
  last: number;
}

/** One way to lay a series on the calendar. */
interface Placing extends Span {
  /** Which of the series' months is that of `--at`. */
  named: number;
  /** Its days that their months lack. A stray mistyped day does not count. */
  impossibleDays: number;
  hasEveryDay: boolean;
  /** The share of its reports in the month of `--at`. */
  share: number;
}

/**
 * The time of each report; undefined if its month has no such day.
 *
 * No file starts two weeks or more after `--at`, so reports of the 31st with `--at 2026-02-01T00:05` are January's. With
 * a time of day, the file does not end weeks later either, unless the lengths of its months leave no choice. A report
 * that is out of order is dated within the time that the file covers, or else by `--at` alone.
 */
export function timesOf(
  reports: readonly Report[],
  at: number,
  note: (text: string) => void,
): (number | undefined)[] {
  const times = new Map<Report, number | undefined>();
  let span: Span | undefined;
  for (const series of seriesOf(reports, new Date(at).getUTCDate()).sort((a, b) => b.length - a.length)) {
    const { named, first, last } = span ? placeBeside(span, series, at) : placeAt(at, series);
    for (const { report, month } of series) times.set(report, timeInMonth(report, at, month - named));
    span = { first: Math.min(first, span?.first ?? first), last: Math.max(last, span?.last ?? last) };
  }
  const timeAlone = loneDating(reports, at);
  let neighbour = times.get(reports.find((report) => times.has(report)) as Report) ?? at;
  const dated = reports.map((report) => {
    if (!times.has(report)) return (span && timeWithin(span, report, neighbour)) ?? timeAlone(report);
    neighbour = times.get(report) ?? neighbour;
    return times.get(report);
  });
  const { first, last } = spanOf(dated.filter((time) => time !== undefined));
  const isInDoubt = (time: number): boolean => Math.abs(time - at) > CLOSE && monthsFrom(at, time) !== 0;
  if (first <= last && [first, last].some(isInDoubt)) {
    note(
      `Its reports name no month, and were dated ${isoTime(first)} to ${isoTime(last)}. If that is wrong, ${REMEDY}.`,
    );
  }
  return dated;
}

/** Reports of a month's last and first days, with none between, lie on both sides of its end. */
export function spansTurnOfMonth(days: readonly number[]): boolean {
  const early = days.filter((day) => day <= DAYS_AROUND_TURN).length;
  const late = days.filter((day) => day > 31 - DAYS_AROUND_TURN).length;
  return early > 0 && late > 0 && early + late === days.length;
}

/** A bare date may name the month that a file goes on to fill. A time of day is when the file was saved. */
function isBareDate(at: number): boolean {
  return at % DAY === 0;
}

/** `--at` lies in one of the series' months, or else in the next. The calendar decides first, and then nearness to either end. */
function placeAt(at: number, series: Series): Placing {
  const place = placer(series, at);
  const months = monthsIn(series);
  const endsLate = ({ last }: Span): boolean => !isBareDate(at) && last >= at + WEEKS;
  const placings = range(0, months)
    .map(place)
    .filter(({ first }) => first < at + WEEKS);
  if (placings.every(endsLate)) placings.push(place(months));
  const chosen = best(placings, (placing) => [
    placing.impossibleDays,
    endsLate(placing),
    Math.max(placing.first - at, at - placing.last, CLOSE),
    !placing.hasEveryDay,
    Math.min(daysFrom(at, placing.last), daysFrom(at, placing.first), 3),
    placing.share < 0.9,
    placing.first,
  ]);
  if (chosen.named === months && chosen.impossibleDays > 0 && isBareDate(at)) {
    throw new InputError(
      `its reports would start weeks after --at, and do not fit the month before. To date them, ${REMEDY}.`,
    );
  }
  return chosen;
}

/** The stations of one file cover much the same time. */
function placeBeside(span: Span, series: Series, at: number): Placing {
  const placings = range(-monthsFrom(at, span.last) - 1, monthsIn(series) - monthsFrom(at, span.first) + 1);
  return best(placings.map(placer(series, at)), ({ first, last, impossibleDays }) => [
    Math.round((Math.max(span.first - first, 0) + Math.max(last - span.last, 0)) / CLOSE),
    impossibleDays,
    Math.min(Math.abs(first - span.first), Math.abs(last - span.last)),
  ]);
}

/** Makes the placing in which a given month of the series is that of `--at`. */
function placer(series: Series, at: number): (named: number) => Placing {
  if (monthsIn(series) > 12 * MOST_YEARS) {
    throw new InputError(
      `its day numbers run through more than ${MOST_YEARS} years, which is the limit for reports without dates. Cut it into parts.`,
    );
  }
  const days = groupsOf(series, ({ report, month }) => `${month} ${report.day}`).map((same) => ({
    ...(same[0] as Series[number]),
    reports: same.length,
  }));
  const isUsual = ({ reports }: { reports: number }): boolean => 2 * reports * days.length > series.length;
  return (named) => {
    const lacking = days.filter(({ report, month }) => timeInMonth(report, at, month - named) === undefined);
    const { first, last } = spanOf(
      days.map(
        ({ report, month }) =>
          (timeInMonth({ ...report, day: 1 }, at, month - named) ?? 0) + (report.day - 1) * DAY,
      ),
    );
    return {
      named,
      first,
      last,
      impossibleDays: lacking.filter(isUsual).length,
      hasEveryDay: daysFrom(first, last) < days.length,
      share: days.reduce((sum, day) => sum + (day.month === named ? day.reports : 0), 0) / series.length,
    };
  };
}

/** A straggler comes late rather than early, and from the time that the file covers. */
function timeWithin({ first, last }: Span, report: Report, neighbour: number): number | undefined {
  const times = [1, 0, -1].flatMap((months) => timeInMonth(report, neighbour, months) ?? []);
  const within = (slack: number): number[] =>
    times.filter((time) => time > first - slack && time < last + slack);
  return (
    within(CLOSE).find((time) => time < neighbour + CLOSE) ?? within(CLOSE).at(-1) ?? within(WEEKS / 2).at(-1)
  );
}

/** Dates a report whose place in the file says nothing. */
function loneDating(reports: readonly Report[], at: number): (report: Report) => number | undefined {
  const days = [...new Set(reports.map(({ day }) => day))];
  const isAtTurn = spansTurnOfMonth(days);
  const namedDay = new Date(at).getUTCDate();
  // Beside reports of the very day, one that is over a week ahead is sooner three weeks old.
  const daysAhead = reports.some((report) => timeNear(report, at, 1)) ? DAYS_AROUND_TURN + 1 : WEEKS / DAY;
  const reach = isAtTurn ? WEEKS / DAY : isBareDate(at) ? 0 : 1;
  return (report) => {
    const isLate = report.day - namedDay >= daysAhead;
    return timeNear(report, at, reach) ?? timeInMonth(report, at, isLate ? -1 : 0);
  };
}

/** The placing with the fewest faults of the first kind, then of the second, and so on. */
function best(placings: Placing[], faultsOf: (placing: Placing) => (number | boolean)[]): Placing {
  return placings.reduce((held, placing) => {
    const faults = faultsOf(held);
    const differences = faultsOf(placing).map((fault, index) => Number(fault) - Number(faults[index]));
    return (differences.find(Boolean) ?? 0) < 0 ? placing : held;
  });
}

function spanOf(times: number[]): Span {
  return {
    first: times.reduce((a, b) => Math.min(a, b), Infinity),
    last: times.reduce((a, b) => Math.max(a, b), -Infinity),
  };
}

function monthsIn(series: Series): number {
  return series.reduce((most, { month }) => Math.max(most, month), 0) + 1;
}

function daysFrom(from: number, to: number): number {
  return Math.abs(floorTo(to, DAY) - floorTo(from, DAY)) / DAY;
}

function monthsFrom(from: number, to: number): number {
  const [a, b] = [new Date(from), new Date(to)];
  return 12 * (b.getUTCFullYear() - a.getUTCFullYear()) + b.getUTCMonth() - a.getUTCMonth();
}

function range(from: number, until: number): number[] {
  return Array.from({ length: until - from }, (_, index) => from + index);
}
