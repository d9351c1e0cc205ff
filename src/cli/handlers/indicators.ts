import { backlog } from "../../engine/backlog.ts";
import { isDerived } from "../../engine/catalogue/relations.ts";
import { InputError } from "../../errors.ts";
import { count } from "../../log.ts";
import { flightsInProgress, INDICATORS, legs } from "../../subjects/catalogue.ts";
import { flights } from "../../subjects/formatted.ts";
import {
  type Answer,
  type Answers,
  computeIndicators,
  describeReasons,
  remedyFor,
} from "../../subjects/routes/answers.ts";
import type { Indicator } from "../../subjects/routes/indicators.ts";
import { didYouMean } from "../../suggest.ts";
import { isoTime } from "../../time.ts";
import type { Handler } from "../action.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import { type Cell, textTable } from "../text-table.ts";

/** Among all eight, a long answer shows only its start. */
const OVERVIEW_ROWS = 12;

/** By `routes.source`. */
const NOTHING_YET = {
  auto: 'There are no routes yet, and no positions. Add some with "skysafe ingest flights <files>" or "skysafe ingest routes <files>".',
  sightings: 'There are no routes yet. Add some with "skysafe ingest routes <files>".',
  positions: 'There are no positions yet. Add some with "skysafe ingest flights <files>".',
};

export const indicatorsHandler: Handler<{ at?: number }> = async (session, { at }, [name]) => {
  const indicators = name === undefined ? undefined : [findIndicator(name)];
  warnIfNoLake(session);
  const { terminal } = session;
  const found = await computeIndicators(session, { at, indicators });
  if (await isBehind(session, found))
    terminal.warn('Some ingested files are not counted yet. "skysafe run --offline" takes them in.');
  if (!terminal.json(asDocument(found, indicators ?? INDICATORS))) terminal.print(asReport(session, found));
};

/** Whether files that would change the answers await a run. Positions do not where sightings answer. */
async function isBehind(session: Session, found: Answers | undefined): Promise<boolean> {
  const tables = flightsInProgress.inputs
    .map(({ table }) => table)
    .filter((table) =>
      found?.source === "sightings" ? !isDerived(table) && table !== flights : table !== legs,
    );
  return (await Promise.all(tables.map((table) => backlog(session, table)))).some(Boolean);
}

function asReport({ settings }: Session, found: Answers | undefined): string {
  if (!found) return NOTHING_YET[settings.routes.source];
  const { source, span, asOf, flightsInProgress: inProgress, answers } = found;
  const heading = `${count(inProgress, source === "positions" ? "airline flight" : "flight")} in progress at ${isoTime(asOf)}.`;
  if (inProgress === 0)
    return `${heading}\nThe lake's ${source} run from ${isoTime(span.from)} to ${isoTime(span.to - 1)}.`;
  return [heading, ...answers.map((answer) => asText(answer, found))].join("\n\n");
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
    found?.answers ??
    indicators.map(
      (indicator): Answer => ({ indicator, title: "", rows: [], flightsLeftOut: 0, reasons: [] }),
    );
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
      answers.map((answer) => [
        answer.indicator.key,
        {
          flights_left_out: answer.flightsLeftOut,
          ...(found?.source === "positions" && {
            reasons: answer.reasons,
            remedy: remedyFor(answer, found.source),
          }),
          rows: answer.rows.map(withIsoTimes),
        },
      ]),
    ),
  };
}

function asText(found: Answer, { source, answers, flightsInProgress: inProgress }: Answers): string {
  const { indicator, title, rows, flightsLeftOut } = found;
  const { key, answer } = indicator;
  const most = answers.length > 1 ? OVERVIEW_ROWS : Number.POSITIVE_INFINITY;
  const table = textTable(
    answer.map(({ name }) => name),
    rows.slice(0, most).map((row) => Object.values(row).map(asCell)),
    answer.map(({ type }) => type !== "text" && type !== "timestamp"),
  );
  const lines = [title, rows.length > 0 ? table : `No answer. ${remedyFor(found, source) ?? ""}`.trim()];
  if (rows.length > most) lines.push(`${count(rows.length - most, "more row")}: skysafe indicators ${key}`);
  const why = flightsLeftOut > 0 ? ` (${describeReasons(found)})` : "";
  lines.push(`Left out: ${count(flightsLeftOut)} of ${count(inProgress, "flight")}${why}.`);
  return lines.join("\n");
}

function asCell(value: Answer["rows"][number][string]): Cell {
  if (value instanceof Date) return isoTime(value.getTime());
  return typeof value === "number" ? count(Math.round(value)) : value;
}
