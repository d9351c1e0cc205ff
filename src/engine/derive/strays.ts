import { SkysafeError } from "../../errors.ts";
import { identifier, startsIn } from "../../lake/duckdb/sql-text.ts";
import { type Range, widen } from "../../lake/range.ts";
import { ceilTo, DAY, HOUR, isoTime, MINUTE, readDuration } from "../../time.ts";
import { isZone } from "../../zones.ts";
import { isIncremental } from "../catalogue/declare.ts";
import { type DerivedTable, isCustom, type Job } from "../catalogue/relations.ts";
import { type Grained, grainAt, wholeGrains } from "../grain.ts";
import { withoutLayout } from "../sql-files.ts";
import { describeRows } from "./checks.ts";

// A row outside its range is dropped, so one that no other range can give would be lost unnoticed.

const TIMES_READ = 1000;

/** Throws if a user's query gives such a row. Gives a query for the same rows. */
export async function withTimesChecked(job: Job, table: DerivedTable, query: string): Promise<string> {
  if (!isCustom(table) || !isIncremental(table)) return query;
  const { workspace, range } = job;
  const time = identifier(table.time ?? "");
  await workspace.table("result", query);
  const undated = await describeRows(workspace, `from result where ${time} is null`);
  if (undated) {
    throw new SkysafeError(
      `${table.sql.path}: ${table.time} is NULL in ${undated}\nThe time column needs a value: filter such rows out.`,
    );
  }
  // Rows that last are read with every range that they touch, however long ago they began.
  if (table.inputs.some((input) => input.table.until)) return "from result";
  const reach = Math.max(...table.inputs.map(({ lookBack, lookAhead }) => lookBack + lookAhead));
  const read = widen(range, reach, reach);
  const isStray = `not (${startsIn(table, wholeGrains(read, table))})`;
  const strays = await describeRows(workspace, `from result where ${isStray}`);
  if (!strays) return "from result";
  const rows = await workspace.rows<{ ms: number }>(
    `select epoch_ms(${time}) as ms from result group by ${time} order by ${isStray} desc, 1 limit ${TIMES_READ}`,
  );
  throw new SkysafeError(
    `${table.sql.path}: computing ${isoTime(range.from)} to ${isoTime(range.to)} gave a value of ${table.time} ` +
      `outside those times in ${strays}\n${remedyFor(
        table,
        read,
        rows.map(({ ms }) => ms),
      )}`,
  );
}

/** The zone that a query names, as in `at time zone 'Europe/Paris'`. */
export function zoneNamedIn({ sql }: DerivedTable): string | undefined {
  const texts = withoutLayout(sql.text).match(/(?<=')[\w+-]+\/[\w/+-]+(?=')/g) ?? [];
  return texts.find(isZone);
}

/**
 * Another line than the right one can silence the error and leave the rows wrong. So this finds what explains the times
 * that the query gave from the input of a range, among the zones and durations that it names.
 */
function remedyFor(table: DerivedTable, read: Range, times: readonly number[]): string {
  const text = withoutLayout(table.sql.text).toLowerCase();
  const isRoundedTo = (grains: Grained): boolean =>
    times.every((time) => grainAt(time, grains).from === time);
  const isWithin = ({ from, to }: Range): boolean => times.every((time) => time >= from && time < to);
  if (/'(week|month|quarter|year)s?'/.test(text) && isRoundedTo({ ...table, grain: DAY }))
    return "A row can cover at most a day. Store days in this table, and sum longer periods in a view.";

  const grains = [...durationsIn(text), DAY, HOUR].filter(
    (grain) => grain >= table.grain && DAY % grain === 0,
  );
  const zone = table.timezone ? undefined : zoneNamedIn(table);
  if (zone) {
    // Without the line, a local time that has no zone is taken for UTC.
    const localGrain = grains.find(
      (grain) => isRoundedTo({ grain, timezone: zone }) || isRoundedTo({ grain }),
    );
    const also = localGrain && localGrain !== table.grain ? `, and "-- grain: ${written(localGrain)}"` : "";
    return `The query goes by the clocks of ${zone}. Add the line "-- timezone: ${zone}"${also}.`;
  }
  const grain = grains.find((each) => {
    const coarser = { ...table, grain: each };
    return isRoundedTo(coarser) && isWithin(wholeGrains(read, coarser));
  });
  const shifts = durationsIn(text.match(/[-+] *(interval +\S+ *\w+)/g)?.join(" ") ?? "");
  if (grain && (shifts.length === 0 || /\b(date_trunc|time_bucket|date)\b/.test(text)))
    return `The query rounds times. Declare that with the line "-- grain: ${written(grain)}".`;

  const early = read.from - Math.min(...times);
  const seen = early > 0 ? early - table.grain + 1 : Math.max(...times) - read.to + 1;
  const shift = shifts.findLast((each) => each >= seen) ?? ceilTo(seen, MINUTE);
  const [way, key] = early > 0 ? ["earlier", "look_ahead"] : ["later", "look_back"];
  return `The query dates its rows ${way} than their input. Add the line "-- ${key}: ${written(shift)}", or more if it can be further.`;
}

/** The durations that a query spells out, the longest first. */
function durationsIn(text: string): number[] {
  const matches = text.matchAll(/(?:(\d+)'? *|')(minute|hour|day)s?\b|\bdate\b/g);
  const durations = [...matches].map(
    ([, amount = "1", unit = "day"]) => readDuration(amount + unit.charAt(0)) ?? 0,
  );
  return durations.sort((a, b) => b - a);
}

function written(duration: number): string {
  const [size, unit] =
    duration % DAY === 0 ? [DAY, "d"] : duration % HOUR === 0 ? [HOUR, "h"] : [MINUTE, "m"];
  return `${duration / size}${unit}`;
}
