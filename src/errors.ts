import { inspect } from "node:util";

export const EXIT = { done: 0, failed: 1, badInput: 2, tryLater: 75 } as const;

/** An expected failure. Its message is for the user: what it concerns, the cause and the remedy. */
export class SkysafeError extends Error {
  readonly exitCode: number = EXIT.failed;
}

/** Bad usage, settings or input. */
export class InputError extends SkysafeError {
  override readonly exitCode = EXIT.badInput;
}

/** A file can be read once the user has said more about it. */
export class NeedsFlags extends InputError {
  /** `flags` are the words to add to the command, as in `["--units", "aviation"]`. */
  constructor(
    message: string,
    readonly flags: string[],
  ) {
    super(message);
  }
}

/** The lake is busy or a quota is spent: the same command may succeed later. */
export class TryLaterError extends SkysafeError {
  override readonly exitCode = EXIT.tryLater;
}

/** What went wrong, in words. Threads and native code throw things that are not an `Error`. */
export function messageOf(error: unknown): string {
  if (typeof error !== "object" || error === null) return String(error);
  if ("message" in error && typeof error.message === "string" && error.message !== "") return error.message;
  if (error instanceof AggregateError) return error.errors.map(messageOf).join("; ");
  return error instanceof Error ? error.name : inspect(error, { breakLength: Number.POSITIVE_INFINITY });
}

export function exitCodeOf(error: unknown): number {
  return error instanceof SkysafeError ? error.exitCode : EXIT.failed;
}

/** Whether a system call failed with one of the given codes, such as `ENOENT`. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && "code" in error && codes.includes(String(error.code));
}

/** For `catch`: an error with one of the codes gives `undefined`, and any other is thrown on. */
export function ignoring(...codes: string[]): (error: unknown) => undefined {
  return (error) => {
    if (!hasCode(error, ...codes)) throw error;
  };
}

/** For `catch`: the same for input that is refused. */
export function ignoringRefusal(error: unknown): undefined {
  if (!(error instanceof InputError)) throw error;
}
