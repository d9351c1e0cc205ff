import type { Arrival } from "../../engine/raw/arrivals.ts";
import { EXIT, InputError } from "../../errors.ts";
import type { DatasetName } from "../../subjects/datasets.ts";
import type { Session } from "../session.ts";

/** Handles the files in turn, and gives the exit code. A bad file is refused, and the rest go on. */
export async function forEachFile(
  { terminal }: Session,
  dataset: DatasetName,
  arrivals: Arrival[],
  handle: (arrival: Arrival) => Promise<{ outcome: string }>,
): Promise<number> {
  const files: object[] = [];
  let exitCode: number = EXIT.done;
  for (const arrival of arrivals) {
    const { name } = arrival;
    try {
      files.push({ name, ...(await handle(arrival)) });
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      terminal.error(`${name}: ${error.message}`);
      files.push({ name, outcome: "refused", error: error.message });
      exitCode = error.exitCode;
    }
  }
  terminal.json({ dataset, files });
  return exitCode;
}
