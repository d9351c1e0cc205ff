import { InputError, NeedsFlags } from "../errors.ts";
import type { RawRecord, Reader, Reading, ReadOptions } from "./reader.ts";

/** Flags are missing. With `trial` in their place the file can be read on, to see what else it lacks. */
export class Unsettled extends NeedsFlags {
  constructor(
    message: string,
    flags: string[],
    readonly trial: ReadOptions = {},
  ) {
    super(message, flags);
  }
}

/** What stands for `--at` in a trial. */
export const ANY_TIME = Date.UTC(2020, 0);

/** A reader that refuses a file once, with every flag that it needs. */
export function namingAllFlags(read: Reader): Reader {
  return async (path, options) => {
    const whole = async (error: unknown): Promise<unknown> =>
      error instanceof Unsettled ? allNeeds(error, options, (trial) => read(path, trial)) : error;
    async function* batches(reading: Reading): AsyncIterable<RawRecord[]> {
      try {
        yield* reading.batches;
      } catch (error) {
        throw await whole(error);
      }
    }
    const reading = await read(path, options).catch(async (error) => {
      throw await whole(error);
    });
    const question = (await whole(reading.question)) as Reading["question"];
    return { ...reading, batches: batches(reading), question };
  };
}

async function allNeeds(
  first: Unsettled,
  options: ReadOptions,
  read: (trial: ReadOptions) => Promise<Reading>,
): Promise<InputError> {
  // By the first flag of each. What the values show replaces what the header left open.
  const needs = new Map<string | undefined, InputError>();
  const tried = new Set<string>();
  let trial = options;
  for (let need: unknown = first; need instanceof InputError; ) {
    needs.set(need instanceof NeedsFlags ? need.flags[0] : undefined, need);
    if (!(need instanceof Unsettled) || tried.has(need.message)) break;
    tried.add(need.message);
    trial = { ...trial, ...need.trial };
    try {
      const { question, batches } = await read(trial);
      if (question instanceof NeedsFlags) needs.set(question.flags[0], question);
      for await (const _ of batches);
      break;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      need = error;
    }
  }
  const all = [...needs.values()];
  return new NeedsFlags(
    all.map(({ message }) => message).join(" Also, "),
    all.flatMap((need) => (need instanceof NeedsFlags ? need.flags : [])),
  );
}
