import { stat } from "node:fs/promises";
import { posix } from "node:path";
import { InputError } from "../errors.ts";
import { DAY, SECOND } from "../time.ts";
import { checkColumns, checkExpansion, LIMITS, MB } from "./limits.ts";
import { excerpt, listOf } from "./quote.ts";
import { archiveRefusal } from "./text.ts";
import { type XmlElement, xmlElements } from "./xml.ts";
import { type ZipMember, zipMembers } from "./zip.ts";

// An Excel workbook (ECMA-376) is a zip archive of XML. Its sheet is streamed, as it may not fit in memory.

const WORKBOOK = "xl/workbook.xml";
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
/** The built-in number formats that show a date or a time. */
const TIME_FORMAT_IDS = /^(?:1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

/** What the cells of every sheet refer to. */
interface Book {
  texts: string[];
  /** By a cell's style, whether its number is a time. */
  isTime: boolean[];
  epoch: number;
}

/** Whether a zip archive is a spreadsheet of any kind, and so one file to its user. */
export function isSpreadsheet(members: readonly ZipMember[]): boolean {
  return members.some(({ name }) => /^(?:xl\/workbook\.(?:xml|bin)|META-INF\/manifest\.xml)$/.test(name));
}

/** Makes the function that streams a sheet as CSV: the named one, or else the largest that is not hidden. */
export async function sheetAsCsv(
  path: string,
  wanted: string | undefined,
  note: (text: string) => void,
): Promise<() => AsyncIterable<string>> {
  const members = await zipMembers(path);
  const part = (name: string): ZipMember | undefined => members.find((member) => member.name === name);
  if (!isSpreadsheet(members)) throw new InputError(archiveRefusal("zip"));
  if (!part(WORKBOOK))
    throw new InputError("it is an OpenDocument or binary Excel file. Save it as .xlsx or CSV.");

  const targets = new Map<string | undefined, string>();
  await visit(part("xl/_rels/workbook.xml.rels"), ({ attributes: { Id, Target } }) => {
    if (Target) targets.set(Id, posix.resolve("/xl", Target).slice(1));
  });
  const book: Book = { texts: [], isTime: [], epoch: EPOCHS[1900] };
  const sheets: { name: string; isHidden: boolean; member: ZipMember }[] = [];
  await visit(part(WORKBOOK), ({ name, attributes }) => {
    if (/^(?:1|true)$/.test(attributes.date1904 ?? "")) book.epoch = EPOCHS[1904];
    if (name !== "sheet") return;
    const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
    const member = part(targets.get(id) ?? "");
    if (member)
      sheets.push({ name: attributes.name ?? "", isHidden: /hidden/i.test(attributes.state ?? ""), member });
  });
  const shown = sheets.filter(({ isHidden }) => !isHidden);
  const sheet =
    wanted === undefined
      ? shown.toSorted((a, b) => b.member.size - a.member.size)[0]
      : sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase());
  if (!sheet) {
    const cause = wanted === undefined ? "it shows no sheet" : `it has no sheet ${excerpt(wanted)}`;
    throw new InputError(
      `${cause}. Give --sheet with one of its sheets: ${listOf(sheets.map(({ name }) => name))}.`,
    );
  }
  const others = shown.filter((other) => other !== sheet).map(({ name }) => name);
  if (others.length > 0) {
    note(
      `Only the sheet ${excerpt(sheet.name)} was read, and not ${listOf(others)}. To choose, give --sheet.`,
    );
  }
  await readTexts(part("xl/sharedStrings.xml"), book);
  await readStyles(part("xl/styles.xml"), book);
  const { size } = await stat(path);
  return () => csvOf(sheet.member, book, size);
}

async function* elementsOf(member: ZipMember): AsyncIterable<XmlElement[]> {
  async function* text(): AsyncIterable<string> {
    const decoder = new TextDecoder();
    for await (const chunk of member.content()) yield decoder.decode(chunk, { stream: true });
  }
  yield* xmlElements(text());
}

/** For the parts that are kept in memory. */
async function visit(member: ZipMember | undefined, take: (element: XmlElement) => void): Promise<void> {
  if (!member) return;
  if (member.size > LIMITS.workbookTexts) {
    throw new InputError(
      `its texts or styles take more than ${LIMITS.workbookTexts / MB} MB, which is the limit. Save the sheet as CSV.`,
    );
  }
  for await (const elements of elementsOf(member)) elements.forEach(take);
}

/** A text may be in several runs, and may have a guide to its pronunciation. */
function runIn({ name, text, parent }: XmlElement): string {
  if (name !== "t" || parent?.name === "rPh") return "";
  return text.replace(/_x([0-9A-F]{4})_/g, (_, code) => String.fromCharCode(Number.parseInt(code, 16)));
}

async function readTexts(member: ZipMember | undefined, { texts }: Book): Promise<void> {
  let text = "";
  await visit(member, (element) => {
    text += runIn(element);
    if (element.name !== "si") return;
    texts.push(text);
    text = "";
  });
}

async function readStyles(member: ZipMember | undefined, { isTime }: Book): Promise<void> {
  const ownFormats = new Map<string, boolean>();
  await visit(member, ({ name, parent, attributes: { numFmtId = "", formatCode = "" } }) => {
    if (name === "numFmt") {
      const letters = formatCode.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, "");
      ownFormats.set(numFmtId, /[dmyhs]/i.test(letters));
    }
    if (name === "xf" && parent?.name === "cellXfs")
      isTime.push(ownFormats.get(numFmtId) ?? TIME_FORMAT_IDS.test(numFmtId));
  });
}

async function* csvOf(sheet: ZipMember, book: Book, storedSize: number): AsyncIterable<string> {
  let cells: string[] = [];
  let [value, lines, column, width, written] = ["", "", 0, 0, 0];
  for await (const elements of elementsOf(sheet)) {
    for (const element of elements) {
      value += element.name === "v" ? element.text : runIn(element);
      if (element.name === "c") {
        column = columnOf(element.attributes.r) ?? column + 1;
        const text = cellText(element.attributes, value, book);
        value = "";
        if (text === "") continue;
        checkColumns(column);
        written += text.length;
        checkCell(text);
        checkExpansion(written, storedSize, "save the sheet as CSV");
        cells[column - 1] = /[",\r\n]/.test(text)
          ? `"${text.replaceAll('"', '""').replaceAll("\r", "")}"`
          : text;
      } else if (element.name === "row") {
        // A sheet leaves out a row's empty cells.
        width = Math.max(width, cells.length);
        if (cells.length > 0) cells.length = width;
        written += cells.length;
        lines += `${cells.join(",")}\n`;
        [cells, column] = [[], 0];
        if (lines.length < MB) continue;
        yield lines;
        lines = "";
      }
    }
  }
  yield lines;
}

/** Excel itself allows no more. */
function checkCell({ length }: string): void {
  if (length > 32_767)
    throw new InputError(
      "it has a cell of more than 32,767 characters, which is the limit. Save the sheet as CSV.",
    );
}

/** The column of a cell such as `AB12`, from 1. */
function columnOf(reference: string | undefined): number | undefined {
  const letters = /^[A-Z]+/.exec(reference ?? "")?.[0];
  return letters ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) : undefined;
}

function cellText({ t: type = "n", s: style }: XmlElement["attributes"], value: string, book: Book): string {
  if (value === "" || type === "e") return "";
  if (type === "s") return book.texts[Number(value)] ?? "";
  if (type === "b") return value === "1" ? "true" : "false";
  const number = Number(value);
  if (type !== "n" || !Number.isFinite(number)) return value;
  if (!book.isTime[Number(style ?? 0)] || !(number >= 0 && number < 1e6)) return String(number);
  // Days as a double are good to about a microsecond, but writers round them to fewer digits.
  const exact = number * DAY;
  const whole = Math.round(exact / SECOND) * SECOND;
  const time = new Date(book.epoch + (Math.abs(exact - whole) < 1 ? whole : Math.round(exact))).toISOString();
  return time.slice(number < 1 ? 11 : 0, time.endsWith(".000Z") ? -5 : -1);
}
