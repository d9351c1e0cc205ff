import type { DataFile } from "../../lake/delta/actions.ts";
import type { TableView } from "../../lake/delta/snapshot.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { hull, type Range } from "../../lake/range.ts";

/** One table's look back into one of its inputs. */
export interface LookBack {
  /** The same from one run to the next. */
  id: string;
  input: TableView;
  reach: Range;
  /** Only files that end by this time are digested. */
  before: number;
  /** The query for the digest of a range, from what there is of it. */
  digest(parts: Parts, range: Range): Promise<string>;
}

/** A look-back as the table that holds its digest, if it has one, and the files that come after. */
export interface Parts {
  digest: string | undefined;
  files: DataFile[];
}

interface Digest {
  table: string;
  /** What it stands for: these files' rows from this time on. */
  files: DataFile[];
  from: number;
}

let made = 0;

/**
 * Look-backs, thinned out or summed up and kept in memory, so that a process that stays up reads each file of the
 * past once. A file never changes, so a digest holds for as long as the table lists the files that it was made of.
 */
export class Digests {
  readonly #digests = new Map<string, Digest>();

  async partsOf(workspace: Workspace, lookBack: LookBack): Promise<Parts> {
    const { input, reach, before } = lookBack;
    const files = await input.files(reach);
    const past = files.filter((file) => file.until <= before);
    return {
      digest: past.length > 0 ? await this.#update(workspace, lookBack, past) : undefined,
      files: files.filter((file) => file.until > before),
    };
  }

  async #update(workspace: Workspace, lookBack: LookBack, past: DataFile[]): Promise<string> {
    const { id, reach } = lookBack;
    const known = this.#digests.get(id);
    const digested = known?.files.filter((file) => file.until > reach.from) ?? [];
    const holds =
      known && known.from <= reach.from && digested.every((file, at) => file.path === past[at]?.path);
    if (holds && digested.length === past.length) return known.table;

    const table = known?.table ?? `memory.main.digest_${made++}`;
    const parts = holds
      ? { digest: table, files: past.slice(digested.length) }
      : { digest: undefined, files: past };
    const query = await lookBack.digest(parts, { from: reach.from, to: hull(past).to });
    await workspace.run(`create or replace table ${table} as ${query}`);
    this.#digests.set(id, { table, files: past, from: reach.from });
    return table;
  }
}
