// Since 2024, OpenSky's aircraft database has had 'single quotes' around its cells.
import type { Input } from "../../../input/input.ts";
import { LIMITS } from "../../../input/limits.ts";

/** A spreadsheet keeps the quotes, and may change the separator. */
const HEADER = /^'icao24'([,;\t])/im;

/** The input as ordinary CSV, if its header is in single quotes. */
export function withDoubleQuotes(input: Input): Input {
  const separator = input.kind === "csv" && HEADER.exec(input.head)?.[1];
  if (!separator) return input;
  return {
    ...input,
    head: input.head.split("\n").map(lineRewriter(separator)).join("\n"),
    async *text() {
      const rewrite = lineRewriter(separator);
      let rest = "";
      for await (const chunk of input.text()) {
        const lines = (rest + chunk).split("\n");
        rest = lines.pop() ?? "";
        if (lines.length > 0) yield `${lines.map(rewrite).join("\n")}\n`;
        // The CSV reader refuses it, and says why.
        if (rest.length > LIMITS.csvLine) break;
      }
      yield rewrite(rest);
    },
  };
}

/** Makes a function that rewrites a file's lines in turn. A quoted cell may go on in the next line. */
function lineRewriter(separator: string): (line: string) => string {
  const end = `${separator}|\\r?$`;
  const needlessQuotes = new RegExp(`(^|${separator})'([^'"${separator}]*)'(?=${end})`, "g");
  // A quoted cell, with its closing quote if the line has one; or a bare cell.
  const anyCell = new RegExp(
    `(?<=^|${separator})(?:'((?:''|\\\\?'(?!${end})|[^'])*)('?)|([^${separator}\\r]+))`,
    "g",
  );
  let isOpen = false;
  const requote = (cell: string, quoted?: string, closing?: string, bare?: string): string => {
    isOpen = closing === "";
    if (quoted === undefined) return bare?.includes('"') ? `"${bare.replaceAll('"', '""')}"` : cell;
    return `"${quoted.replace(/['\\]'/g, "'").replaceAll('"', '""')}${isOpen ? "" : '"'}`;
  };
  return (line) => {
    // A line that starts like a record ends a cell that was never closed.
    if (isOpen && !/^'\w+'[,;\t]/.test(line)) return `'${line}`.replace(anyCell, requote).slice(1);
    isOpen = false;
    const plain = line.replace(needlessQuotes, "$1$2");
    return /['"]/.test(plain) ? line.replace(anyCell, requote) : plain;
  };
}
