import { distance } from "fastest-levenshtein";
import { InputError } from "../../errors.ts";
import { readDuration } from "../../time.ts";
import type { SqlFile } from "../sql-files.ts";

/** The header lines that any table may have, and whether each may be repeated. */
const KEYS = {
  time: "once",
  grain: "once",
  partition: "once",
  kind: "once",
  look_back: "repeatable",
  look_ahead: "repeatable",
  check: "repeatable",
  column: "repeatable",
  unique: "repeatable",
  timezone: "once",
  alert: "once",
} as const;

/**
 * In older files these words may begin a sentence of prose, which must go on working. So they count only with a value
 * of their form, and a near miss draws a warning instead of an error.
 */
const LATER_KEYS: Partial<Record<string, { form: RegExp; example: string; nearMiss: RegExp }>> = {
  unique: {
    form: /^\(?\s*[\p{L}\w"]+(\s*,\s*[\p{L}\w"]+)*\s*\)?$/u,
    example: "name, day",
    nearMiss: /^(unique_\w+|(primary_)?keys?|pk)$/,
  },
  timezone: { form: /^[\w/+:'"-]+$/, example: "America/New_York", nearMiss: /^(tz|zone)$/ },
  alert: { form: /^\w+$/, example: "normal", nearMiss: /^(alert_\w+|alarm|notify|priority)$/ },
};

/**
 * Those for built-in tables alone: a wrong claim in one of them would lose rows unnoticed. Their `column:` has a type,
 * as `<name> <type> (<unit>): <meaning>`. Their SQL can use `$range_start` and `$range_end`, and `$grain` and
 * `$look_back` in milliseconds.
 */
const BUILT_IN_KEYS = {
  ...KEYS,
  /** `a, b as c, d to h from <table>`: columns carried over from another table, or `*` for all. */
  columns: "repeatable",
  /**
   * `<layer>/steps/<name>`: an intermediate result, read as `<name>`. It becomes a common table expression. Add
   * `of <table, step or (query)> as <other>` for a step that works on any `$input`, so that one rule can serve several.
   */
  uses: "repeatable",
  /** `<name> = <number or duration>: <meaning>`: a threshold, written `$<name>` here and in the files that use this one. A duration is in milliseconds. */
  let: "repeatable",
  /** `<table>`: every row has the time of a row of that input. */
  rows_from: "once",
  /** `<table>`: there are no rows where that input has none. A `work` table does nothing at all until that input has had a row. */
  requires: "once",
  /** `<duration>`: the table is replaced whole, from that much of the newest data. */
  newest: "once",
  /** `hour`: the query sees the table's own earlier rows of the hour. */
  reads_own: "once",
  /** `by verify`: a run does not test its checks and keys. */
  checked: "once",
  // The rest are for formatted tables, which may also be of `kind: forecast` or `kind: newest_file`. See `FormattedTable`.
  path: "once",
  /** `<column>`: the end of a row that lasts. */
  until: "once",
  key: "once",
  prefer: "repeatable",
  tie_break: "repeatable",
  bookkeeping: "once",
  lookup: "once",
} as const;

type Key = keyof typeof BUILT_IN_KEYS;

export interface HeaderLine {
  key: Key;
  value: string;
  line: number;
}

const LEADING_COMMENTS = /^(?:\s|--.*|\/\*[\s\S]*?\*\/)*/;

/** A mistake in a table's file. */
export class DefinitionError extends InputError {
  constructor({ path }: Pick<SqlFile, "path">, line: number | undefined, problem: string) {
    super(`${path}${line === undefined ? "" : `, line ${line}`}: ${problem}`);
  }
}

/** The comments that an SQL file begins with: a sentence that describes it, and `key: value` lines. */
export class Header {
  readonly lines: HeaderLine[] = [];
  readonly description: string;
  /** On lines that were taken as prose, and may have been meant as more. */
  readonly warnings: string[] = [];

  constructor(
    readonly file: SqlFile,
    owner: "built-in" | "custom",
  ) {
    const keys: Partial<Record<string, string>> = owner === "custom" ? KEYS : BUILT_IN_KEYS;
    const comments = (LEADING_COMMENTS.exec(file.text)?.[0] ?? "").split("\n");
    const prose = comments.map((comment, index) => {
      const text = comment.replace(/^\s*(--+|\/?\*+(?!\/))|\*\/\s*$/g, "").trim();
      const [, word = "", value = ""] = /^([a-z]+(?:[ _-][a-z]+)?)\s*:\s*(.*)$/i.exec(text) ?? [];
      const key = word.toLowerCase().replace(/[ -]/, "_") as Key;
      const line = index + 1;
      if (!Object.hasOwn(keys, key) || LATER_KEYS[key]?.form.test(value) === false) {
        this.#checkProse(text, word, line, Object.keys(keys));
        return text;
      }
      if (value === "")
        throw this.error({ line }, `"${key}:" has no value. Give it one, or remove the line.`);
      if (keys[key] === "once" && this.get(key))
        throw this.error({ line }, `"${key}:" is given twice. Remove one.`);
      this.lines.push({ key, value, line });
      return "";
    });
    const [sentence = ""] = prose
      .join("\n")
      .trim()
      .split(/\.?\n\n|\.\n|\.$/);
    this.description = sentence.replaceAll("\n", " ");
  }

  get(key: Key): HeaderLine | undefined {
    return this.all(key)[0];
  }

  all(key: Key): HeaderLine[] {
    return this.lines.filter((line) => line.key === key);
  }

  /** A line's value, which must be one of the choices. */
  choice<const T extends string>(key: Key, choices: readonly T[]): T | undefined {
    const line = this.get(key);
    const choice = choices.find((each) => each === line?.value.toLowerCase());
    if (line && !choice) throw this.error(line, `"${key}:" must be ${choices.join(" or ")}.`);
    return choice;
  }

  duration(line: HeaderLine, text = line.value): number {
    const duration = readDuration(
      text.toLowerCase().replace(/(sec(ond)?|min(ute)?|hour|day)s?$/, (unit) => unit.charAt(0)),
    );
    if (duration !== undefined) return duration;
    throw this.error(line, `"${text}" is not a duration. Write it like 90s, 15m, 2h or 1d.`);
  }

  error(at: { line: number } | undefined, problem: string): DefinitionError {
    return new DefinitionError(this.file, at?.line, problem);
  }

  warn(at: { line: number } | undefined, problem: string): void {
    this.warnings.push(this.error(at, problem).message);
  }

  /** A mistyped look-back that passed for prose would give wrong rows. `word` is what stands before a colon. */
  #checkProse(text: string, word: string, line: number, keys: readonly string[]): void {
    const withoutColon = /^([a-z_]+)(?: *= *| +)([\w/]+(?:, *\w+)*)$/.exec(text)?.[1] ?? "";
    if (word === "" && withoutColon === "") return;
    const written = word.toLowerCase().replace(/[ -]/, "_");
    const isSwapped = (key: string): boolean =>
      key.length === written.length && [...written].sort().join() === [...key].sort().join();
    const isClose = (key: string): boolean => distance(written, key) <= (key.length > 6 ? 2 : 1);
    const meant = keys.find(
      (key) =>
        isClose(key) || isSwapped(key) || key === withoutColon || LATER_KEYS[key]?.nearMiss.test(written),
    );
    if (!meant) return;
    if (isClose(meant) && !LATER_KEYS[meant])
      throw this.error({ line }, `"${word}:" is not a header line. Did you mean "${meant}:"?`);
    const example = LATER_KEYS[meant]?.example ?? "…";
    this.warn(
      { line },
      `this is read as a comment. If it is a header line, write it like "${meant}: ${example}".`,
    );
  }
}
