import { mapConcurrently } from "../../concurrency.ts";
import { messageOf, SkysafeError } from "../../errors.ts";
import type { Storage } from "../storage.ts";
import type { StoredObject } from "../store/object-store.ts";
import type { TableSpec } from "../table-spec.ts";
import { type Action, PROTOCOL } from "./actions.ts";
import { checkpointActions, readCheckpoint, writeCheckpoint } from "./checkpoint.ts";
import { type TableState, type WholeState, wholeState } from "./state.ts";

export interface LogEntry extends StoredObject {
  version: number;
  kind: "commit" | "checkpoint";
}

const CACHED_COMMITS = 16;

/** The files of one table's `_delta_log`. */
export class DeltaLog {
  readonly #recent = new Map<number, Action[]>();

  constructor(
    readonly storage: Storage,
    readonly spec: TableSpec,
  ) {}

  /** A commit's actions; `undefined` when it is not made yet, or was trimmed. */
  async read(version: number): Promise<Action[] | undefined> {
    const cached = this.#recent.get(version);
    if (cached) return cached;
    const key = this.#key(version, "json");
    const lines = (await this.storage.store.get(key))?.toString().trim().split("\n");
    if (!lines) return undefined;
    let actions: Action[];
    try {
      actions = lines.map((line) => JSON.parse(line));
    } catch (error) {
      throw this.#damaged(`${key} is not valid JSON (${messageOf(error)})`);
    }
    const needs = actions.find((action) => action.protocol)?.protocol;
    if (needs && needs.minReaderVersion > PROTOCOL.minReaderVersion) {
      throw this.#damaged(`another program raised it to Delta reader version ${needs.minReaderVersion}`);
    }
    return this.#remember(version, actions);
  }

  forget(): void {
    this.#recent.clear();
  }

  /** Makes a commit, unless another writer has made that version. */
  async write(version: number, actions: Action[]): Promise<"created" | "exists"> {
    const lines = actions.map((action) => `${JSON.stringify(action)}\n`).join("");
    const outcome = await this.storage.store.create(this.#key(version, "json"), Buffer.from(lines));
    if (outcome === "created") this.#remember(version, actions);
    return outcome;
  }

  /** Commits and checkpoints, oldest first. Listing costs as much as the log is long. */
  async list(): Promise<LogEntry[]> {
    const entries: LogEntry[] = [];
    for await (const object of this.storage.store.list(this.#file(""))) {
      const [, version, ending] = /\/(\d{20})\.(json|checkpoint\.parquet)$/.exec(object.key) ?? [];
      if (version)
        entries.push({ ...object, version: +version, kind: ending === "json" ? "commit" : "checkpoint" });
    }
    return entries.sort((a, b) => a.version - b.version);
  }

  /** The whole state at a version, from the checkpoint before it and the commits since. */
  async replay(version: number): Promise<WholeState> {
    let start = await this.lastCheckpoint();
    if (start === undefined || start > version) {
      const usable = (entry: LogEntry) => entry.kind === "checkpoint" && entry.version <= version;
      start = (await this.list()).findLast(usable)?.version;
    }
    // A checkpoint holds no commit time, so its own commit is read too. Applying it again changes nothing.
    const versions = Array.from({ length: version - (start ?? 0) + 1 }, (_, index) => (start ?? 0) + index);
    const commits = await mapConcurrently(versions, 16, async (each) => {
      const actions = await this.read(each);
      if (!actions) throw this.#damaged(`${this.#key(each, "json")} is missing`);
      return actions;
    });
    const checkpoint = start === undefined ? [] : await this.#readCheckpoint(start);
    return wholeState(this.spec, version, [...checkpoint, ...commits.flat()]);
  }

  async lastCheckpoint(): Promise<number | undefined> {
    return (await this.#readHint<{ version: number }>("_last_checkpoint"))?.version;
  }

  async checkpoint(version: number): Promise<void> {
    const { store, scratch, now, tombstoneLife } = this.storage;
    const actions = checkpointActions(this.spec, await this.replay(version), now() - tombstoneLife);
    const file = await scratch.path();
    await writeCheckpoint(this.storage, actions, file);
    await store.upload(this.#key(version, "checkpoint.parquet"), file);
    await this.#writeHint("_last_checkpoint", { version, size: actions.length });
  }

  /** The abridged state that a writer left after its commit. It may be behind the log, or missing. */
  readHead(): Promise<TableState | undefined> {
    return this.#readHint("_skysafe_head");
  }

  writeHead(state: TableState): Promise<void> {
    return this.#writeHint("_skysafe_head", state);
  }

  async #readCheckpoint(version: number): Promise<Action[]> {
    const key = this.#key(version, "checkpoint.parquet");
    // A lake made anew at the same address has other checkpoints under the same names.
    const file = await this.storage.store.localFile(key, { fresh: true });
    return readCheckpoint(this.storage, file).catch((error) => {
      throw this.#damaged(`${key} cannot be read (${messageOf(error)})`);
    });
  }

  async #readHint<T>(name: string): Promise<T | undefined> {
    const bytes = await this.storage.store.get(this.#file(name));
    try {
      return bytes && JSON.parse(bytes.toString());
    } catch {
      // A hint that a power cut tore is as good as none.
      return undefined;
    }
  }

  #writeHint(name: string, value: object): Promise<void> {
    return this.storage.store.put(this.#file(name), Buffer.from(JSON.stringify(value)));
  }

  #remember(version: number, actions: Action[]): Action[] {
    this.#recent.set(version, actions);
    for (const old of [...this.#recent.keys()].slice(0, -CACHED_COMMITS)) this.#recent.delete(old);
    return actions;
  }

  #file(name: string): string {
    return `${this.spec.path}/_delta_log/${name}`;
  }

  #key(version: number, ending: string): string {
    return this.#file(`${String(version).padStart(20, "0")}.${ending}`);
  }

  #damaged(cause: string): SkysafeError {
    return new SkysafeError(
      `The log of ${this.spec.name} is damaged: ${cause}. Restore it from a backup; or, for any table but ` +
        `raw.files, delete ${this.storage.store.url}/${this.spec.path} and run "skysafe rebuild", which brings back every row whose raw file has not expired.`,
    );
  }
}
