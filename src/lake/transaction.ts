import { type DataFile, extentOf, rowsOf } from "./delta/actions.ts";
import type { Commit, DeltaTable } from "./delta/delta-table.ts";
import { ROWS, type Snapshot } from "./delta/snapshot.ts";
import { selectFiles, selectValues, startsIn, typedColumns } from "./duckdb/sql-text.ts";
import type { Workspace } from "./duckdb/workspace.ts";
import { writeParquet } from "./duckdb/write-parquet.ts";
import { ALL_TIME, coalesce, contains, hull, intersect, overlaps, type Range } from "./range.ts";
import { untilCommitted } from "./retry.ts";
import type { ObjectStore } from "./store/object-store.ts";
import type { TableSpec } from "./table-spec.ts";
import { localFiles, type TableView } from "./table-view.ts";

/** A transaction's changes as plain data, which another process can commit. */
export interface Edits {
  add: DataFile[];
  remove: DataFile[];
  changed?: readonly Range[];
}

/** Does some work in a transaction on a table's newest version; and again, for as long as its commit meets a conflict. */
export function transact<T>(
  table: DeltaTable,
  work: (transaction: Transaction) => Promise<T | "conflict">,
): Promise<T> {
  return untilCommitted(table.spec.name, async () => work(await Transaction.begin(table)));
}

/**
 * Changes to one table, on top of one version, that become visible together or not at all.
 * Its files are stored as it goes; if it is never committed, they are garbage for `maintain`.
 */
export class Transaction implements TableView {
  isTruncated = false;
  /** The times that the table's readers must look at again. Rows that are only moved, or expire, are no change. */
  changed: Range[] = [];
  /** Where such a change has another reason than new data. */
  revised: readonly Range[] = [];
  readonly #added = new Map<string, DataFile>();
  readonly #removed = new Map<string, DataFile>();

  constructor(
    readonly table: DeltaTable,
    readonly base: Snapshot,
  ) {}

  static async begin(table: DeltaTable): Promise<Transaction> {
    return new Transaction(table, await table.snapshot());
  }

  get store(): ObjectStore {
    return this.table.storage.store;
  }

  get spec(): TableSpec {
    return this.table.spec;
  }

  get edits(): Edits {
    const [add, remove] = [[...this.#added.values()], [...this.#removed.values()]];
    return { add, remove, changed: coalesce(this.changed) };
  }

  async files(range = ALL_TIME): Promise<DataFile[]> {
    const kept = (await this.base.files(range)).filter((file) => !this.#removed.has(file.path));
    const added = [...this.#added.values()].filter((file) => overlaps(extentOf(file), range));
    return [...kept, ...added].sort((a, b) => a.from - b.from);
  }

  /**
   * Makes the query's rows that fall in the range the table's only rows there, and gives their number.
   * A file that reaches out of the range is written again with the rows that it has outside.
   *
   * The newest rows tend to be replaced again and again, so at the table's end they get a file of their own.
   * In one file with those before, it would grow for an hour.
   */
  async replace(workspace: Workspace, range: Range, query: string): Promise<number> {
    const old = (await this.files(range)).filter((file) => overlaps(file, range));
    const straddling = old.filter((file) => !contains(range, file));
    const inRange = startsIn(this.spec, range);
    let rows = `from (select ${typedColumns(this.spec.columns)} from (${query})) where ${inRange}`;
    let carried = 0;
    if (straddling.length > 0) {
      const outside = `from (${selectFiles(this.spec, await localFiles(this, straddling))}) where not (${inRange})`;
      carried = await workspace.number(`select count(*) ${outside}`);
      rows = `(${outside}) union all (${rows})`;
    }
    const span = hull([range, ...straddling]);
    const isAtEnd = range.to >= Math.max(span.to, this.base.totals.span.to);
    const cuts = isAtEnd && range.from > span.from ? [range.from] : [];
    const add = await writeParquet(this.table.storage, workspace, this.spec, rows, span, cuts);
    await this.apply({ add, remove: old });
    return rowsOf(add) - carried;
  }

  /** Removes every file unread, whatever columns it has. */
  async truncate(): Promise<void> {
    this.isTruncated = true;
    await this.apply({ add: [], remove: (await this.base.whole()).files, changed: [ALL_TIME] });
  }

  /** Removes the rows of a range. */
  async clear(range: Range): Promise<void> {
    const old = (await this.files(range)).filter((file) => overlaps(file, range));
    await this.apply({ add: [], remove: old.filter((file) => contains(range, file)) });
    for (const file of old.filter((each) => !contains(range, each))) {
      await this.table.storage.withWorkspace((workspace) =>
        this.replace(workspace, intersect(file, range), selectValues(this.spec.columns, [])),
      );
    }
  }

  /** Adds the query's rows, whose times are all within `span`, beside those already there. */
  async append(workspace: Workspace, span: Range, query: string): Promise<number> {
    const rows = `select ${typedColumns(this.spec.columns)} from (${query})`;
    const add = await writeParquet(this.table.storage, workspace, this.spec, rows, span);
    await this.apply({ add, remove: [] });
    return rowsOf(add);
  }

  async apply({ add, remove, changed = [] }: Edits): Promise<void> {
    this.table.storage.lastActive = performance.now();
    for (const range of changed) this.changed.push(range);
    for (const file of add) this.#added.set(file.path, file);
    for (const file of remove) {
      // No version will ever refer to a file that this transaction both wrote and removed.
      if (this.#added.delete(file.path)) await this.store.delete(`${this.spec.path}/${file.path}`);
      else this.#removed.set(file.path, file);
    }
  }

  /** Removes the files that it has stored, and throws any error. Only for a transaction whose commit was never tried. */
  async abandon(error?: unknown): Promise<void> {
    this.table.forget();
    await this.apply({ add: [], remove: this.edits.add }).catch(() => {});
    if (error) throw error;
  }

  /** A conflict means that the table has moved on from `base`: start again from its new version. */
  commit(commit: Omit<Commit, "add" | "remove">): Promise<"committed" | "conflict"> {
    const { add, remove } = this.edits;
    const revised = this.revised.length > 0 ? coalesce(this.revised) : undefined;
    const changes = {
      ...(this.changed.length > 0 && { [ROWS]: { ranges: coalesce(this.changed), revised } }),
      ...commit.changes,
    };
    return this.table.commit(this.base, { ...commit, add, remove, changes });
  }
}
