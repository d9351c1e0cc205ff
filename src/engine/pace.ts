import { closedGroups } from "../lake/compact.ts";
import { rowsOf } from "../lake/delta/actions.ts";
import { instant, widen } from "../lake/range.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { floorTo, MINUTE } from "../time.ts";
import type { DerivedTable } from "./catalogue/relations.ts";
import { clipSpans } from "./chunks.ts";
import type { Context } from "./context.ts";
import { reachOf } from "./derive/job.ts";

/** A table that may wait does so for this long for each chunk that it would read again, up to the longest. A busy run adds two minutes. */
const WAIT_FOR_A_CHUNK = 4 * MINUTE;
const LONGEST_WAIT = 5 * MINUTE;

/** Late reports rewrite the end of an hour for a while, which costs more once its files are merged. */
const SETTLING = 30 * MINUTE;
/** When every run is busy, an hour is merged this long after its end all the same. */
const LONGEST_SETTLING = 50 * MINUTE;

/** A run that has gone through this share of a chunk is busy. */
const BUSY_SHARE = 0.2;

/** Keeps the runs that follow a live feed short: large work that can wait is left to a run that has little else to do. */
export class Pace {
  #rows = 0;

  constructor(readonly context: Context) {}

  get #isBusy(): boolean {
    return this.#rows >= BUSY_SHARE * this.context.settings.engine.chunk_rows;
  }

  /** Counts rows that the run has written. */
  add(rows: number): void {
    this.#rows += rows;
  }

  /** Whether a table that may wait is left to a later run. If not, its work counts towards this one's. */
  async postpones(table: DerivedTable): Promise<boolean> {
    const { lake, now, settings } = this.context;
    let rows = 0;
    for (const input of table.inputs) {
      const snapshot = await lake.snapshot(input.table);
      if (snapshot.totals.rows === 0) continue;
      const read = reachOf(input, widen(instant(snapshot.totals.span.to), input.lookAhead, 0));
      rows += rowsOf(clipSpans(await snapshot.files(read), read));
    }
    const usual = Math.min(
      floorTo((WAIT_FOR_A_CHUNK * rows) / settings.engine.chunk_rows, MINUTE),
      LONGEST_WAIT,
    );
    const wait = usual > 0 && this.#isBusy ? usual + 2 * MINUTE : usual;
    const age = now() - (await lake.snapshot(table)).state.committed;
    if (age >= 0 && age < wait) return true;
    this.add(rows);
    return false;
  }

  /** How long after its end an hour of the table is merged in this run. That work counts towards the run's. */
  async settling(table: TableSpec, newest: number): Promise<number> {
    const snapshot = await this.context.lake.snapshot(table);
    const settling = this.#isBusy ? LONGEST_SETTLING : SETTLING;
    this.add(rowsOf(closedGroups(snapshot, newest, settling).flat()));
    return settling;
  }
}
