import { EXIT, InputError } from "../../errors.ts";
import type { Arrival } from "../../pipeline/raw/arrivals.ts";
import { withdraw } from "../../pipeline/raw/withdraw.ts";
import type { DatasetName } from "../../sources/datasets.ts";
import type { Session } from "../session.ts";

/** `ingest --withdraw` */
export async function withdrawFiles(
  session: Session,
  dataset: DatasetName,
  arrivals: Arrival[],
): Promise<number> {
  const { terminal } = session;
  const files: object[] = [];
  let exitCode: number = EXIT.done;
  for (const arrival of arrivals) {
    const { name } = arrival;
    try {
      const [{ raw_id, path } = {}] = await withdraw(session, dataset, arrival);
      files.push({ name, outcome: "withdrawn", raw_id, path });
      terminal.report(`${name}: withdrawn. The next run removes its rows; its bytes stay at ${path}.`);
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
