import { mapConcurrently } from "../../concurrency.ts";
import { ALL_TIME, overlaps } from "../range.ts";
import type { ObjectStore } from "../store/object-store.ts";
import type { TableSpec } from "../table-spec.ts";
import type { TableView } from "../table-view.ts";
import { type Change, commitInfoOf, type DataFile, extentOf, fromAdd } from "./actions.ts";
import type { DeltaLog } from "./delta-log.ts";
import { listsAllOf, type TableState, totals, type Unlisted, type WholeState } from "./state.ts";

/** The topic under which a table reports changes to its rows, unless it has finer ones. */
export const ROWS = "rows";

export function changeMark(topic: string): string {
  return `skysafe.changed.${topic}`;
}

export function changeIdMark(topic: string): string {
  return `skysafe.change_id.${topic}`;
}

/** A table at one version. It never changes. */
export class Snapshot implements TableView {
  #whole: Promise<WholeState> | undefined;

  constructor(
    readonly log: DeltaLog,
    readonly state: TableState,
  ) {}

  get store(): ObjectStore {
    return this.log.storage.store;
  }

  get spec(): TableSpec {
    return this.log.spec;
  }

  /** -1 for a table that has no commit yet. */
  get version(): number {
    return this.state.version;
  }

  get totals(): Omit<Unlisted, "covers"> {
    return totals(this.state);
  }

  /** A number that writers keep with the table's commits, such as how far an input has been read. */
  mark(name: string): number | undefined {
    return this.state.marks[name];
  }

  /** The version that last changed the topic, or -1. Compaction is no change. */
  lastChange(topic = ROWS): number {
    return this.mark(changeMark(topic)) ?? -1;
  }

  /** Tells the last change from any other of its version, as in a table that was restored or made anew. */
  lastChangeId(topic = ROWS): number | undefined {
    return this.mark(changeIdMark(topic));
  }

  property(name: string): string | undefined {
    return this.state.metaData?.configuration[name];
  }

  async files(range = ALL_TIME): Promise<DataFile[]> {
    const { files } = listsAllOf(this.state, range) ? this.state : await this.whole();
    return files.filter((file) => overlaps(extentOf(file), range)).sort((a, b) => a.from - b.from);
  }

  whole(): Promise<WholeState> {
    this.#whole ??= this.log.replay(this.version).catch((error) => {
      this.#whole = undefined;
      throw error;
    });
    return this.#whole;
  }

  /** The files of an earlier version, found by undoing the commits since; `undefined` if some are trimmed. */
  async earlier(version: number): Promise<TableView | undefined> {
    const { log, store, spec } = this;
    const since = Array.from({ length: this.version - version }, (_, index) => version + 1 + index);
    const commits = await mapConcurrently(since, 16, (each) => log.read(each));
    if (commits.includes(undefined)) return undefined;
    const actions = commits.flatMap((commit) => commit ?? []);
    const added = new Set(actions.flatMap(({ add }) => (add ? decodeURIComponent(add.path) : [])));
    const removed = actions.flatMap(({ remove }) => (remove ? fromAdd(spec, remove) : []));
    const files = async (range = ALL_TIME): Promise<DataFile[]> =>
      [...(await this.files(range)), ...removed.filter((file) => overlaps(extentOf(file), range))]
        .filter((file) => !added.has(file.path))
        .sort((a, b) => a.from - b.from);
    return { store, spec, files };
  }

  /** Whether the log still reaches back to a version. */
  async reaches(version: number): Promise<boolean> {
    return version > this.version || (await this.log.read(Math.max(version, 0))) !== undefined;
  }

  /**
   * The topic's changes after the one with this version and id, oldest first. `undefined` when the log cannot
   * tell: it has been trimmed, or it never held that change.
   */
  async changesSince(version: number, topic = ROWS, id?: number): Promise<Change[] | undefined> {
    const changes: Change[] = [];
    let [at, idAt] = [this.lastChange(topic), this.lastChangeId(topic)];
    while (at > version) {
      const change = commitInfoOf((await this.log.read(at)) ?? [])?.skysafeChanges?.[topic];
      if (!change) return undefined;
      changes.push(change);
      [at, idAt] = [change.previous, change.previousId];
    }
    return at === version && isSameChange(id, idAt) ? changes.reverse() : undefined;
  }
}

/** Whether two changes of one version are the same. Those of format 1 have no id, and are taken to be. */
export function isSameChange(id: number | undefined, other: number | undefined): boolean {
  return !id || !other || id === other;
}
