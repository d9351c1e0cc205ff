// A logger may write its own time before each line that it saves.

const TIME =
  /\b\d{9,19}(?:\.\d+)?\b|(\d{1,4}[-/.]\d\d?[-/.]\d{1,4})[T ,_]+(\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?(?:Z|[+-]\d\d:?\d\d))?)/;
const LONGEST = 100;
/** No quote comes before the JSON, as one does in a cell of CSV. */
const BEFORE_JSON = new RegExp(
  String.raw`\n(?=[^\n{"]{0,${LONGEST}}(?:\d:\d\d|\d{9}))[^\n{"]{1,${LONGEST}}(?=\{ ?")`,
  "g",
);

/** The date and time in what a logger wrote, if it has both. */
export function timeInStamp(stamp: string): string | undefined {
  const [whole, date, clock] = TIME.exec(stamp) ?? [];
  return date === undefined ? whole : `${date} ${clock}`;
}

/** Whether a text's first lines are each a stamp and a JSON object. */
export function isStampedJson(head: string): boolean {
  const lines = head.trimStart().split("\n", 3).filter(Boolean);
  return lines.length > 0 && lines.every((line) => `\n${line}`.search(BEFORE_JSON) === 0);
}

export async function* withoutStamps(
  chunks: AsyncIterable<string> | Iterable<string>,
): AsyncIterable<string> {
  let rest = "\n";
  for await (const chunk of chunks) {
    const text = rest + chunk;
    // A stamp that the chunk cuts waits for the next one.
    const last = text.lastIndexOf("\n");
    const end = last !== -1 && text.length - last <= 2 * LONGEST ? last : text.length;
    yield text.slice(0, end).replace(BEFORE_JSON, "\n");
    rest = text.slice(end);
  }
  yield rest.replace(BEFORE_JSON, "\n");
}
