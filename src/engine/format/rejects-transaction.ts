import { literal, startsIn } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { hull, instant, intersect, overlaps, type Range } from "../../lake/range.ts";
import type { Transaction } from "../../lake/transaction.ts";
import type { FormattedTable } from "../catalogue/relations.ts";
import type { Context } from "../context.ts";
import { isReadable } from "../raw/life-cycle.ts";
import { entryKey, type RawFile, rejected } from "../raw/raw-files.ts";

/** One formatted table's changes to `formatted.rejected`. A file's rejects all have the file's first time. */
export class RejectsTransaction {
  constructor(
    readonly context: Context,
    readonly table: FormattedTable,
    readonly transaction: Transaction,
  ) {}

  /** Files the rejects of the staged files that start within `clip`, and gives their number. */
  async file(workspace: Workspace, staged: readonly RawFile[], clip: Range): Promise<number> {
    const times = staged.map((file) => instant(file.data_from)).filter((time) => overlaps(time, clip));
    if (times.length === 0) return 0;
    const span = hull(times);
    // An attempt that was cut short may have filed them already.
    await this.#drop(span, isFrom(staged));
    for (const time of times) this.transaction.changed.push(time);

    return this.transaction.append(workspace, span, `from refused where ${startsIn(rejected, span)}`);
  }

  /** Drops the rejects of a range, but for those of its raw files that cannot be read again. */
  clear(range: Range, files: readonly RawFile[]): Promise<void> {
    return this.#drop(range, `not ${isFrom(files.filter((file) => !isReadable(file)))}`);
  }

  /** Drops the rejects of some files. */
  remove(files: readonly RawFile[]): Promise<void> {
    return this.#drop(hull(files.map((file) => instant(file.data_from))), isFrom(files));
  }

  async commit(marks: Record<string, number>): Promise<"committed" | "conflict"> {
    if (this.transaction.changed.length === 0) return "committed";
    return this.transaction.commit({ operation: "WRITE", marks });
  }

  async #drop(range: Range, which: string): Promise<void> {
    const doomed = `table_name = ${literal(this.table.name)} and ${which}`;
    for (const file of await this.transaction.files(range)) {
      const part = intersect(file, range);
      await this.context.lake.withWorkspace(async (workspace) => {
        await workspace.mount(this.transaction, part);
        if ((await workspace.number(`select count(*) from ${rejected.name} where ${doomed}`)) === 0) return;
        await this.transaction.replace(workspace, part, `from ${rejected.name} where not (${doomed})`);
        this.transaction.changed.push(part);
      });
    }
  }
}

/** An SQL condition: the reject is from one of the files. */
export function isFrom(files: readonly RawFile[]): string {
  const entries = ["", ...files.map(entryKey)];
  return `(raw_id || ' ' || epoch_ms(data_time)) in (${entries.map(literal).join(", ")})`;
}
