import type { DataFile } from "../../lake/delta/actions.ts";
import { localFiles, type TableView } from "../../lake/delta/snapshot.ts";
import { selectFiles, touches } from "../../lake/duckdb/sql-text.ts";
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
  /** The query that thins out the input's rows of a range. */
  thin(range: Range): string;
}

interface Digest {
  table: string;
  /** What it stands for: these files' rows from this time on. */
  files: DataFile[];
  from: number;
}

let made = 0;

/**
 * Look-backs, thinned out and kept in memory, so that a process that stays up reads each file of the past
 * once. A file never changes, so a digest holds for as long as the table lists the files that it was made of.
 */
export class Digests {
  readonly #digests = new Map<string, Digest>();

  /** Like `Workspace.show`, with a digest in place of the earlier files. */
  async show(workspace: Workspace, lookBack: LookBack): Promise<void> {
    const { input, reach, before } = lookBack;
    const files = await input.files(reach);
    const past = files.filter((file) => file.until <= before);
    const digest = past.length > 0 ? await this.#update(workspace, lookBack, past) : undefined;
    await showBeside(
      workspace,
      lookBack,
      digest,
      files.filter((file) => file.until > before),
    );
  }

  async #update(workspace: Workspace, lookBack: LookBack, past: DataFile[]): Promise<Digest> {
    const { id, reach } = lookBack;
    const known = this.#digests.get(id);
    const digested = known?.files.filter((file) => file.until > reach.from) ?? [];
    const holds =
      known && known.from <= reach.from && digested.every((file, at) => file.path === past[at]?.path);
    if (holds && digested.length === past.length) return known;

    const table = known?.table ?? `memory.main.digest_${made++}`;
    await showBeside(workspace, lookBack, holds ? known : undefined, past.slice(holds ? digested.length : 0));
    await workspace.run(
      `create or replace table ${table} as ${lookBack.thin({ from: reach.from, to: hull(past).to })}`,
    );
    const digest = { table, files: past, from: reach.from };
    this.#digests.set(id, digest);
    return digest;
  }
}

async function showBeside(
  workspace: Workspace,
  { input, reach }: LookBack,
  digest: Digest | undefined,
  files: DataFile[],
): Promise<void> {
  const { spec } = input;
  const parts = [
    selectFiles(spec, await localFiles(input, files)),
    ...(digest ? [`from ${digest.table}`] : []),
  ];
  await workspace.view(
    spec.name,
    `from (${parts.join(" union all by name ")}) where ${touches(spec, reach)}`,
  );
}
