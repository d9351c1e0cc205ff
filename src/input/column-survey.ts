import { DAY, isoTime } from "../time.ts";
import { isNullWord } from "./gaps.ts";
import { excerpt } from "./quote.ts";
import { type DateOrder, dateOrderOf, readTime } from "./times.ts";
import { type DecimalMark, decimalMarkOf, readBoolean, readNumber, readText } from "./values.ts";

export type ListType = "text" | "boolean" | "bigint" | "double" | "date" | "timestamp";

interface ColumnReader {
  type: ListType | undefined;
  read(cell: unknown): string | null;
}

/** What looks like a number, and is a code: a squawk with a leading zero, an address such as 3e1234, or many digits. */
const CODE = /^(0\d|\d+e\d+$|\d{16,}$)/i;
/** Columns that the lake's tables have as text. Their type must not hang on whether today's values have a letter. */
const CODE_HEADING =
  /(^|[^a-z])(icao ?(24)?|hex|address|mode.?s|squawk|call.?sign|registration|reg|tail|runway|code|type)[^a-z]*$/i;
/** A formula that failed, as a spreadsheet saves it in CSV. In a workbook its cell is read as empty too. */
const FORMULA_ERROR = /^#(DIV\/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)$/;
/** A column is meant to hold numbers when it has this many for each other value. */
const NUMBERS_PER_STRAY = 3;
/** Any other digits would pass for an epoch. */
const HAS_DATE =
  /^\d{1,4}([-/.])\d\d?\1\d{2,4}\b|^\d{4}-\d|^\d{8}T|[a-z]{3}.*\d{4}|^\d\d?[-. ][a-z]{3}[-. ]\d\d/i;

/** Finds the narrowest type that holds every value of a column, without loss. */
export class ColumnSurvey {
  readonly #fits: Set<ListType>;
  readonly #marks = new Set<DecimalMark | undefined>();
  readonly #orders = new Set<DateOrder | undefined>();
  readonly #gapWords = new Set<string>();
  #values = 0;
  #numbers = 0;
  /** The first value that is no number. */
  #stray: string | undefined;
  #hasCodes: boolean;
  /** Values that read two ways, unless the rest of the file settles which. */
  #openNumber: string | undefined;
  #openDate: string | undefined;

  constructor(readonly heading: string) {
    this.#hasCodes = CODE_HEADING.test(heading);
    this.#fits = new Set(this.#hasCodes ? [] : ["boolean", "bigint", "double", "date", "timestamp"]);
  }

  see(cell: unknown): void {
    const text = readText(cell, true);
    if (!text) return;
    if (isNullWord(text) || FORMULA_ERROR.test(text)) return void this.#gapWords.add(text);
    this.#values++;
    const fits = this.#fits;
    // A lone letter is as likely to be a class or a size.
    if (fits.has("boolean") && !(/^[a-z]{2}/i.test(text) && typeof readBoolean(text) === "boolean"))
      fits.delete("boolean");
    if (!this.#hasCodes) this.#seeNumber(text, String(cell).trim().startsWith('="'));
    if (fits.has("timestamp")) this.#seeTime(text);
  }

  #seeNumber(text: string, isQuoted: boolean): void {
    const isNumber = typeof readNumber(text, ".") === "number";
    if (isNumber) this.#numbers++;
    else this.#stray ??= text;
    this.#hasCodes = isNumber && (isQuoted || CODE.test(text));
    if (this.#hasCodes || !isNumber) this.#fits.delete("double");
    if (!this.#fits.has("double") || !/^[-+−]?[\d\s'’]+$/.test(text)) this.#fits.delete("bigint");
    if (!isNumber) return;
    this.#marks.add(decimalMarkOf(text));
    if (readNumber(text, ".") !== readNumber(text, ",") && text.includes(",")) this.#openNumber = text;
  }

  #seeTime(text: string): void {
    const [dayFirst, monthFirst] = (["dmy", "mdy"] as const).map((order) => readTime(text, { order }));
    const time = HAS_DATE.test(text) ? (dayFirst ?? monthFirst) : undefined;
    if (typeof time !== "number") this.#fits.delete("timestamp");
    if (typeof time !== "number" || time % DAY !== 0 || /(Z|UTC|:\d\d *[+-][\d:]+)$/i.test(text))
      this.#fits.delete("date");
    this.#orders.add(dateOrderOf(text));
    if (dayFirst !== monthFirst) this.#openDate = text;
  }

  /** How to read each column of a file, whose columns settle the decimal mark, the order of dates and the gaps together. */
  static readers(surveys: readonly ColumnSurvey[], note: (text: string) => void): ColumnReader[] {
    const only = <T>(type: ListType, found: (survey: ColumnSurvey) => Set<T | undefined>): T | undefined => {
      const all = new Set(surveys.flatMap((each) => (each.#fits.has(type) ? [...found(each)] : [])));
      all.delete(undefined);
      return all.size === 1 ? [...all][0] : undefined;
    };
    const mark = only("double", (each) => each.#marks);
    const order = only("timestamp", (each) => each.#orders);
    const types = surveys.map((survey): ListType | undefined => {
      if (survey.#values === 0) return survey.#gapWords.size > 0 ? "text" : undefined;
      const asText = (value: string, reason: string): ListType => {
        note(`Its column ${excerpt(survey.heading)} is kept as text, as ${excerpt(value)} ${reason}.`);
        return "text";
      };
      const strays = survey.#values - survey.#numbers;
      if (survey.#stray && !survey.#hasCodes && survey.#numbers >= NUMBERS_PER_STRAY * strays)
        return asText(
          survey.#stray,
          "is no number. If the column should hold numbers, correct or empty that cell",
        );
      const [type = "text"] = survey.#fits;
      const isTime = type === "date" || type === "timestamp";
      const open = isTime ? !order && survey.#openDate : type === "double" && !mark && survey.#openNumber;
      if (!open) return type;
      const remedy = isTime
        ? "dates like 2026-02-01"
        : "numbers without thousands separators, or with decimal points";
      return asText(open, `reads two ways. Write ${remedy}`);
    });
    // `NA` is a gap in a file that has it among its numbers, and elsewhere a continent.
    const gaps = new Set(
      surveys.flatMap((each, index) => (types[index] === "text" ? [] : [...each.#gapWords])),
    );
    return types.map((type) => ({
      type,
      read(cell) {
        const text = readText(cell, true);
        if (!text || gaps.has(text)) return null;
        if (type === "boolean") return String(readBoolean(text));
        if (type === "bigint" || type === "double") return String(readNumber(text, mark));
        if (type !== "date" && type !== "timestamp") return text;
        return isoTime(readTime(text, { order: order ?? "dmy" }) ?? 0).slice(
          0,
          type === "date" ? 10 : undefined,
        );
      },
    }));
  }
}
