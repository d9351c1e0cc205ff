// How raw text was cut and dated before edition 3. Stored files depend on every detail, faults included.
import type { Input } from "../../../input/input.ts";
import { inBatches, type Row, type Table } from "../../../input/rows.ts";
import { HEADING, headingOf, timeInMonth, timeNear } from "./heading.ts";
import { NO_SUCH_DAY, spansTurnOfMonth } from "./months.ts";
import { dateBefore, noMonth } from "./text.ts";

/** Raw reports, one to a line or ended by `=`. An indented line carries on the report above it. */
export function textTableOfEdition2(input: Input, at: number | undefined): Table {
  const days = [...input.head.matchAll(new RegExp(HEADING, "g"))].map((match) => Number(match.groups?.day));
  const isAtTurn = spansTurnOfMonth(days);
  let stated: number | null | undefined;
  const rowsOf = (line: string): Row[] => {
    const [date, report] = dateBefore(line);
    if (report !== line) stated = date;
    if (report === "" || report.startsWith("#")) return [];
    const heading = headingOf(report.toUpperCase());
    if (!heading) return [{ problem: "not a METAR", original: report }];
    const anchor = stated ?? at;
    if (anchor === undefined) throw noMonth();
    const near = stated || isAtTurn ? timeNear(heading, anchor, 14) : undefined;
    const time = near ?? timeInMonth(heading, anchor);
    return [time === undefined ? { problem: NO_SUCH_DAY, original: report } : [report, time]];
  };
  return {
    format: "METAR text",
    columns: ["raw_text", "observed_at"],
    async *rows() {
      stated = undefined;
      let rest = "";
      for await (const chunk of input.text()) {
        const text = rest + chunk;
        // The last report may go on in the next chunk.
        let end = text.lastIndexOf("\n", text.length - 2);
        while (end > 0 && /[ \t]/.test(text.charAt(end + 1))) end = text.lastIndexOf("\n", end - 1);
        rest = text.slice(end + 1);
        yield* inBatches(linesOf(text.slice(0, end + 1)).flatMap(rowsOf));
      }
      yield* inBatches(linesOf(rest).flatMap(rowsOf));
    },
  };
}

function linesOf(text: string): string[] {
  const lines: string[] = [];
  for (const part of text.split(/\n|(?<==)/)) {
    const line = part.replace(/[\s"]+/g, " ").trim();
    const last = lines.at(-1);
    const carriesOn =
      /^\s/.test(part) && last && HEADING.test(last) && !last.endsWith("=") && !HEADING.test(line);
    if (carriesOn) lines[lines.length - 1] = `${last} ${line}`.trim();
    else lines.push(line);
  }
  return lines.map((line) => line.replace(/ ?=$/, ""));
}
