import { type Choices, type Match, namesOf, unusedColumns, wordsOf } from "./layout.ts";
import { ANY_TIME, Unsettled } from "./missing-flags.ts";
import { listOf } from "./quote.ts";

/** The refusal of a table that lacks columns, with a flag for each. */
export function missingColumns(match: Match, columns: readonly string[], choices: Choices): Unsettled {
  const { layout, missing } = match;
  const unused = unusedColumns(match, columns);
  const flags: string[] = [];
  const remedies: string[] = [];
  const trial: Choices & { at?: number } = {};
  for (const field of missing) {
    const column = likelyColumn(namesOf(layout, field, choices), unused);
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

/** The only column that has one of a field's names as a word, as `gps_lat` and `FixTime` do. */
function likelyColumn(names: readonly string[], columns: readonly string[]): string | undefined {
  const found = columns.filter((column) => wordsOf(column).some((word) => names.includes(word)));
  return found.length === 1 ? found[0] : undefined;
}
