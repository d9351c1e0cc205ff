const COMMENT = String.raw`--.*|/\*[\s\S]*?\*/`;
const QUOTED = String.raw`\b[eE]'(?:\\.|[^'\\])*'|'[^']*'|"[^"]*"|\$(\w*)\$[\s\S]*?\$\1\$`;
const TOKEN = new RegExp(`(?:${COMMENT})|(?:${QUOTED})|['"][\\s\\S]*|;`, "g");
const PREAMBLE = new RegExp(String.raw`^(?:\s|${COMMENT})*`);

/** The statements that end in a semicolon, and the text after them; each without the comments before it. */
export function splitStatements(sql: string): { complete: string[]; rest: string } {
  const complete: string[] = [];
  let start = 0;
  for (const { 0: token, index } of sql.matchAll(TOKEN)) {
    if (token !== ";") continue;
    complete.push(sql.slice(start, index).replace(PREAMBLE, ""));
    start = index + 1;
  }
  return { complete: complete.filter(Boolean), rest: sql.slice(start).replace(PREAMBLE, "") };
}
