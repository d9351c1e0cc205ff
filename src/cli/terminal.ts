import { count, type Log } from "../log.ts";
import { formatDuration, SECOND } from "../time.ts";

/** Control characters, line separators, and the marks that reverse the direction of text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
const SHORT: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const BAR_WIDTH = 24;

function escaped(character: string): string {
  return SHORT[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

/** Text that a terminal can only show, on one line. */
export function printable(text: string): string {
  return text.replace(UNSAFE, escaped);
}

/** The same, but keeping its lines. JSON stays valid, and means the same. */
export function printableLines(text: string): string {
  return text.replace(UNSAFE, (character) => (character === "\n" ? character : escaped(character)));
}

export interface Flags {
  quiet?: boolean;
  json?: boolean;
}

/** Results go to stdout; all else to stderr. With `quiet`, only answers and errors are left. */
export class Terminal implements Log {
  readonly #started = new Map<string, number>();
  readonly #warned = new Set<string>();
  readonly #hidden = new Set<string>();
  #barShown = false;

  constructor(readonly flags: Flags) {}

  /** Part of what the user asked to see. */
  print(text: string): void {
    this.#write(process.stdout, text);
  }

  /** A line on the work done. It gives way to `quiet`, and to the one document of `json`. */
  report(text: string): void {
    if (!this.flags.quiet && !this.flags.json) this.print(text);
  }

  /** Prints the value if JSON was asked for, and says whether it did. */
  json(value: unknown): boolean {
    if (this.flags.json) this.print(JSON.stringify(value));
    return this.flags.json === true;
  }

  info(message: string): void {
    if (!this.flags.quiet) this.#write(process.stderr, message);
  }

  /** The warnings that `quiet` has hidden since the last call. */
  takeHidden(): string[] {
    const hidden = [...this.#hidden];
    this.#hidden.clear();
    return hidden;
  }

  warn(message: string): void {
    if (this.flags.quiet && this.#hidden.size < 100) this.#hidden.add(message);
    if (!this.#warned.has(message)) this.info(`warning: ${message}`);
    if (this.#warned.size > 100) this.#warned.clear();
    this.#warned.add(message);
  }

  error(message: string): void {
    this.#write(process.stderr, `error: ${message}`);
  }

  progress(label: string, done: number, total: number): void {
    if (this.flags.quiet || !process.stderr.isTTY) return;
    const started = this.#started.get(label) ?? performance.now();
    const elapsed = performance.now() - started;
    this.#started.set(label, started);
    this.#clearBar();
    if (done >= total) this.#started.delete(label);
    if (done >= total || elapsed < SECOND / 2) return;
    const bar = "█".repeat(Math.round((BAR_WIDTH * done) / total)).padEnd(BAR_WIDTH, "░");
    const left = formatDuration((elapsed * (total - done)) / done);
    const line = `${label} ${bar} ${count(done)}/${count(total)}, about ${left} left`;
    process.stderr.write(line.slice(0, (process.stderr.columns || 80) - 1));
    this.#barShown = true;
  }

  #write(stream: NodeJS.WriteStream, text: string): void {
    this.#clearBar();
    stream.write(`${printableLines(text)}\n`);
  }

  #clearBar(): void {
    if (this.#barShown) process.stderr.write("\r\x1b[K");
    this.#barShown = false;
  }
}
