import { backlog } from "../../engine/backlog.ts";
import { InputError } from "../../errors.ts";
import { count } from "../../log.ts";
import { INDICATORS } from "../../subjects/catalogue.ts";
import { ingestedAirlines, ingestedAirports } from "../../subjects/reference/tables.ts";
import {
  type Answer,
  type Answers,
  computeIndicators,
  type IndicatorOptions,
} from "../../subjects/routes/answers.ts";
import type { Indicator } from "../../subjects/routes/indicators.ts";
import { routes } from "../../subjects/routes/tables.ts";
import { didYouMean } from "../../suggest.ts";
import { isoTime } from "../../time.ts";
import type { Handler } from "../action.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import { type Cell, textTable } from "../text-table.ts";

/** Among all eight, a long answer shows only its start. */
const OVERVIEW_ROWS = 12;

export const indicatorsHandler: Handler<{ at?: number }> = async (session, { at }, [name]) => {
  const indicators = name === undefined ? undefined : [findIndicator(name)];
  warnIfNoLake(session);
  for (const table of [routes, ingestedAirports, ingestedAirlines]) {
    if ((await backlog(session, table)) !== 0)
      session.terminal.warn(
        'Some ingested files are not counted yet. "skysafe run --offline" takes them in.',
      );
  }
  await printIndicators(session, { at, indicators });
};

/** Prints the indicators as tables, or as one document under `--json`. */
async function printIndicators(session: Session, options: IndicatorOptions): Promise<void> {
  const { terminal } = session;
  const found = await computeIndicators(session, options);
  if (terminal.json(asDocument(found, options.indicators ?? INDICATORS))) return;
  if (!found)
    return terminal.print('There are no routes yet. Add some with "skysafe ingest routes <files>".');

  const { asOf, flightsInProgress, answers } = found;
  terminal.print(`${count(flightsInProgress, "flight")} in progress at ${isoTime(asOf)}.`);
  if (flightsInProgress === 0) {
    const { span } = (await session.lake.snapshot(routes)).totals;
    return terminal.print(`The lake's sightings run from ${isoTime(span.from)} to ${isoTime(span.to - 1)}.`);
  }
  const most = answers.length > 1 ? OVERVIEW_ROWS : Number.POSITIVE_INFINITY;
  for (const answer of answers) terminal.print(`\n${asText(answer, flightsInProgress, most)}`);
}

function findIndicator(name: string): Indicator {
  const wanted = name.toLowerCase().replaceAll("-", "_");
  const found = INDICATORS.find((indicator) => indicator.key === wanted || indicator.table.name === wanted);
  if (found) return found;
  const keys = INDICATORS.map(({ key }) => key);
  throw new InputError(
    `There is no indicator "${name}".${didYouMean(wanted, keys)} They are ${keys.join(", ")}.`,
  );
}

function asDocument(found: Answers | undefined, indicators: readonly Indicator[]): object {
  const answers =
    found?.answers ?? indicators.map((indicator) => ({ indicator, rows: [], flightsLeftOut: 0 }));
  const withIsoTimes = (row: object): object =>
    Object.fromEntries(
      Object.entries(row).map(([name, value]) => [
        name,
        value instanceof Date ? isoTime(value.getTime()) : value,
      ]),
    );
  return {
    as_of: found ? isoTime(found.asOf) : null,
    flights_in_progress: found?.flightsInProgress ?? 0,
    indicators: Object.fromEntries(
      answers.map(({ indicator, rows, flightsLeftOut }) => [
        indicator.key,
        { flights_left_out: flightsLeftOut, rows: rows.map(withIsoTimes) },
      ]),
    ),
  };
}

function asText({ indicator, rows, flightsLeftOut }: Answer, flights: number, most: number): string {
  const { title, key, answer, lacking } = indicator;
  const table = textTable(
    answer.map(({ name }) => name),
    rows.slice(0, most).map((row) => Object.values(row).map(asCell)),
    answer.map(({ type }) => type !== "text" && type !== "timestamp"),
  );
  const lines = [title, rows.length > 0 ? table : "No answer."];
  if (rows.length > most) lines.push(`${count(rows.length - most, "more row")}: skysafe indicators ${key}`);
  const why = flightsLeftOut > 0 ? ` (${lacking})` : "";
  lines.push(`Left out: ${count(flightsLeftOut)} of ${count(flights, "flight")}${why}.`);
  return lines.join("\n");
}

function asCell(value: Answer["rows"][number][string]): Cell {
  if (value instanceof Date) return isoTime(value.getTime());
  return typeof value === "number" ? count(Math.round(value)) : value;
}
