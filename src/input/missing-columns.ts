import { InputError } from "../errors.ts";
import { type Choices, fieldOf, type Match, namesOf, unusedColumns, wordsOf } from "./layout.ts";
import { ANY_TIME, Unsettled } from "./missing-flags.ts";
import { listOf } from "./quote.ts";
import type { Table } from "./rows.ts";

/** A date with a time of day, or epoch seconds or milliseconds. */
const TIME = /^(?:\d{1,4}[./-]\d\d?[./-]\d{1,4}[T ]\d\d?:\d\d|1\d{9}(?:\d{3})?(?:\.\d+)?$)/;
const ROWS_LOOKED_AT = 50;

/** The refusal of a table that lacks columns, with a flag for each. */
export async function missingColumns(match: Match, table: Table, choices: Choices): Promise<Unsettled> {
  const rows = await firstRows(table);
  const { columns } = table;
  const { layout, missing } = match;
  const unused = unusedColumns(match, columns);
  const flags: string[] = [];
  const remedies: string[] = [];
  const trial: Choices & { at?: number } = {};
  for (const field of missing) {
    const names = namesOf(layout, field, choices);
    const form = field === layout.shape.time ? TIME : fieldOf(layout, field).looksLike;
    const fits = (name: string): boolean =>
      2 * rows.filter((row) => form?.test(String(row[columns.indexOf(name)]))).length > rows.length;
    // By a word of its name, as `gps_lat` and `FixTime` have; or else by its values.
    const column =
      onlyOf(unused.filter((name) => wordsOf(name).some((word) => names.includes(word)))) ??
      onlyOf(unused.filter(fits));
    if (column !== undefined) {
      unused.splice(unused.indexOf(column), 1);
      trial.map = { ...choices.map, ...trial.map, [field]: column };
      flags.push("--map", `${field}=${column}`);
    } else if (field === layout.shape.time) {
      trial.at = ANY_TIME;
      flags.push("--at", "<time>");
    } else {
      const isText = layout.shape.fields[field] === "text";
      trial.set = { ...choices.set, ...trial.set, [field]: isText ? "any" : "1" };
      flags.push(
        ...(isText || unused.length === 0 ? ["--set", `${field}=<value>`] : ["--map", `${field}=<column>`]),
      );
    }
  }
  const other = missing.find((field) => field !== layout.shape.time);
  if (other !== undefined) {
    remedies.push(
      `Check the dataset, name the column with --map ${other}=<column>, or give one value for all rows with --set ${other}=<value>.`,
    );
  }
  if (missing.some((field) => field === layout.shape.time)) {
    remedies.push(
      `Date the whole file with --at, or name the column with --map ${layout.shape.time}=<column>, or two with <date>+<time>.`,
    );
  }
  return new Unsettled(
    `it does not hold ${layout.holds}: it has no column for ${missing.join(", ")}. Its columns are ${listOf(columns)}. ${remedies.join(" ")}`,
    flags,
    trial,
  );
}

function onlyOf(columns: readonly string[]): string | undefined {
  return columns.length === 1 ? columns[0] : undefined;
}

async function firstRows(table: Table): Promise<unknown[][]> {
  try {
    for await (const batch of table.rows())
      return batch.slice(0, ROWS_LOOKED_AT).filter((row) => Array.isArray(row));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return [];
}
