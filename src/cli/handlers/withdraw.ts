import type { Arrival } from "../../engine/raw/arrivals.ts";
import { withdraw } from "../../engine/raw/withdraw.ts";
import type { DatasetName } from "../../subjects/datasets.ts";
import type { Session } from "../session.ts";
import { forEachFile } from "./each-file.ts";

/** `ingest --withdraw` */
export function withdrawFiles(session: Session, dataset: DatasetName, arrivals: Arrival[]): Promise<number> {
  return forEachFile(session, dataset, arrivals, async (arrival) => {
    const [{ raw_id, path } = {}] = await withdraw(session, dataset, arrival);
    session.terminal.report(
      `${arrival.name}: withdrawn. The next run removes its rows; its bytes stay at ${path}.`,
    );
    return { outcome: "withdrawn", raw_id, path };
  });
}
