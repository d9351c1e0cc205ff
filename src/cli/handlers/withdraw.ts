import type { Arrival } from "../../engine/raw/arrivals.ts";
import { withdraw } from "../../engine/raw/withdraw.ts";
import type { Session } from "../session.ts";
import { forEachFile } from "./each-file.ts";
import type { IngestCall } from "./refusal.ts";

/** `ingest --withdraw` */
export function withdrawFiles(session: Session, call: IngestCall, arrivals: Arrival[]): Promise<number> {
  return forEachFile(session, call, arrivals, async (arrival) => {
    const [{ raw_id, path } = {}] = await withdraw(session, call.dataset, arrival);
    session.terminal.report(
      `${arrival.name}: withdrawn. The next run removes its rows; its bytes stay at ${path}.`,
    );
    return { outcome: "withdrawn", raw_id, path };
  });
}
