import type { Arrival } from "../../engine/raw/arrivals.ts";
import { EXIT, InputError, NeedsFlags } from "../../errors.ts";
import type { Session } from "../session.ts";
import { type IngestCall, printRefusal } from "./refusal.ts";

/** Handles the files in turn, and gives the exit code. A bad file is refused, and the rest go on. */
export async function forEachFile(
  session: Session,
  call: IngestCall,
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
      const refusal = {
        name,
        error: error.message,
        flags: error instanceof NeedsFlags ? error.flags : undefined,
      };
      printRefusal(session, call, refusal);
      files.push({ ...refusal, outcome: "refused" });
      exitCode = error.exitCode;
    }
  }
  session.terminal.json({ dataset: call.dataset, files });
  return exitCode;
}
