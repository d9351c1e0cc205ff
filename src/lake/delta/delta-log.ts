import { mapConcurrently } from "../../concurrency.ts";
import { messageOf, SkysafeError } from "../../errors.ts";
import type { Storage } from "../storage.ts";
import { sha256OfText } from "../store/hash.ts";
import { jsonIn, type StoredObject } from "../store/object-store.ts";
import type { TableSpec } from "../table-spec.ts";
import { type Action, PROTOCOL } from "./actions.ts";
import { checkpointActions, readCheckpoint, writeCheckpoint } from "./checkpoint.ts";
import { type TableState, type WholeState, wholeState } from "./state.ts";

export interface LogEntry extends StoredObject {
  version: number;
  /** A spare is a second copy of the checkpoint that a trimmed log starts from. */
  kind: "commit" | "checkpoint" | "spare";
}

const CACHED_COMMITS = 16;
const ENTRY = /\/(?:(\d{20})\.(json|checkpoint\.parquet)|_skysafe_spare_(\d+))$/;

/** A random number that each commit sets. It ties a checkpoint to the history that it was made of. */
export const COMMIT_MARK = "skysafe.commit";

/** The files of one table's `_delta_log`. Only its commits are believed: all else is checked against them, and may be lost. */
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
      throw this.damaged(`${key} is not valid JSON (${messageOf(error)})`);
    }
    const needs = actions.find((action) => action.protocol)?.protocol;
    if (needs && needs.minReaderVersion > PROTOCOL.minReaderVersion) {
      throw this.damaged(`another program raised it to Delta reader version ${needs.minReaderVersion}`);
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
      const [, version, ending, spare] = ENTRY.exec(object.key) ?? [];
      if (version)
        entries.push({ ...object, version: +version, kind: ending === "json" ? "commit" : "checkpoint" });
      if (spare) entries.push({ ...object, version: +spare, kind: "spare" });
    }
    return entries.sort((a, b) => a.version - b.version);
  }

  /** The whole state at a version, from the last sound checkpoint before it and the commits since. */
  async replay(version: number): Promise<WholeState> {
    for await (const { key, version: start } of this.#checkpointsUpTo(version)) {
      const checkpoint = await this.#readCheckpoint(key, start);
      // A checkpoint holds no commit time, so its own commit is read too. Applying it again changes nothing.
      if (checkpoint)
        return {
          ...wholeState(this.spec, version, [...checkpoint, ...(await this.#commits(start, version))]),
          checkpoint: key,
        };
    }
    return wholeState(this.spec, version, await this.#commits(0, version));
  }

  /** The version that other Delta readers start from. */
  async lastCheckpoint(): Promise<number | undefined> {
    const version = (await this.#getJson("_last_checkpoint"))?.version;
    return Number.isSafeInteger(version) ? (version as number) : undefined;
  }

  checkpointKey(version: number): string {
    return this.#key(version, "checkpoint.parquet");
  }

  /** Writes the checkpoint of the newest version. */
  async checkpoint(version: number): Promise<void> {
    const size = await this.#writeCheckpoint(version, [this.checkpointKey(version)]);
    await this.#putJson("_last_checkpoint", { version, size });
  }

  /** Comes before removing the commits before a version. Its checkpoint is then the only record of them, so it gets a spare. */
  async prepareTrim(version: number): Promise<void> {
    const spare = this.#file(`_skysafe_spare_${version}`);
    await this.#writeCheckpoint(version, [spare, this.checkpointKey(version)]);
  }

  /** The abridged state that a writer left after its commit. It may be behind the log, or missing. */
  async readHead(): Promise<TableState | undefined> {
    const { digest, ...state } = (await this.#getJson("_skysafe_head")) ?? {};
    return digest === digestOf(state) ? (state as unknown as TableState) : undefined;
  }

  writeHead(abridged: TableState): Promise<void> {
    return this.#putJson("_skysafe_head", { ...abridged, digest: digestOf(abridged) });
  }

  /** The time of a commit that a writer found missing from the end of the log. It stays until the user deletes it. */
  async readLoss(): Promise<number | undefined> {
    const time = (await this.#getJson("_skysafe_lost"))?.time;
    return typeof time === "number" ? time : undefined;
  }

  writeLoss(time: number): Promise<void> {
    return this.#putJson("_skysafe_lost", { time }, { durable: true });
  }

  /** Newest first. The log is listed only if the one that the pointer names will not do. */
  async *#checkpointsUpTo(version: number): AsyncIterable<{ key: string; version: number }> {
    const last = await this.lastCheckpoint();
    const pointed = last !== undefined && last <= version ? this.checkpointKey(last) : undefined;
    if (pointed) yield { key: pointed, version: last as number };
    for (const entry of (await this.list()).reverse())
      if (entry.kind !== "commit" && entry.version <= version && entry.key !== pointed) yield entry;
  }

  /** Nothing, if it is missing or damaged, or was left by another history, as after a restore. */
  async #readCheckpoint(key: string, version: number): Promise<Action[] | undefined> {
    const markIn = (actions: Action[]): number | undefined =>
      actions.find(({ txn }) => txn?.appId === COMMIT_MARK)?.txn?.version;
    const commit = await this.read(version);
    const actions = await this.storage.store
      .localFile(key, { fresh: true })
      .then((file) => readCheckpoint(this.storage, file))
      .catch(() => undefined);
    const isSound = commit && actions?.some(({ metaData }) => metaData) && markIn(actions) === markIn(commit);
    return isSound ? actions : undefined;
  }

  async #commits(from: number, to: number): Promise<Action[]> {
    const versions = Array.from({ length: to - from + 1 }, (_, index) => from + index);
    const commits = await mapConcurrently(versions, 16, async (version) => {
      const actions = await this.read(version);
      if (!actions)
        throw this.damaged(
          `${this.#key(version, "json")} is missing, and no sound checkpoint comes after it`,
        );
      return actions;
    });
    return commits.flat();
  }

  async #writeCheckpoint(version: number, keys: readonly string[]): Promise<number> {
    const { store, scratch, now, tombstoneLife } = this.storage;
    const kept = { from: now() - tombstoneLife, to: now() };
    const actions = checkpointActions(this.spec, await this.replay(version), kept);
    for (const key of keys) {
      const file = await scratch.path();
      await writeCheckpoint(this.storage, actions, file);
      await store.upload(key, file);
    }
    return actions.length;
  }

  /** A hint that a power cut tore is as good as none. */
  async #getJson(name: string): Promise<Record<string, unknown> | undefined> {
    return jsonIn(await this.storage.store.get(this.#file(name)));
  }

  #putJson(name: string, value: object, options?: { durable: boolean }): Promise<void> {
    return this.storage.store.put(this.#file(name), Buffer.from(JSON.stringify(value)), options);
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

  damaged(cause: string): SkysafeError {
    return new SkysafeError(
      `The log of ${this.spec.name} is damaged: ${cause}. Restore it from a backup; or, for any table but ` +
        `raw.files, delete ${this.storage.store.url}/${this.spec.path} and run "skysafe rebuild", which brings back every row whose raw file has not expired.`,
    );
  }
}

function digestOf(state: object): string {
  return sha256OfText(JSON.stringify(state)).slice(0, 16);
}
