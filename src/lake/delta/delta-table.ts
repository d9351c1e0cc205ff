import { randomInt, randomUUID } from "node:crypto";
import { InputError, messageOf } from "../../errors.ts";
import { CLOCK_SKEW, isoTime } from "../../time.ts";
import type { Storage } from "../storage.ts";
import type { TableSpec } from "../table-spec.ts";
import {
  type Action,
  type Change,
  commitInfoOf,
  type DataFile,
  PROTOCOL,
  toAdd,
  toRemove,
} from "./actions.ts";
import { COMMIT_MARK, DeltaLog } from "./delta-log.ts";
import { isDeclared, metaDataOf, type Properties } from "./metadata.ts";
import { changeIdMark, changeMark, Snapshot } from "./snapshot.ts";
import { abridge, applyActions, canApply, NO_TABLE } from "./state.ts";

export const CHECKPOINT_INTERVAL = 50;

export interface Commit {
  /** As `DESCRIBE HISTORY` shows it. `OPTIMIZE` says that no row changes. */
  operation: "CREATE TABLE" | "SET TBLPROPERTIES" | "WRITE" | "DELETE" | "OPTIMIZE";
  add?: readonly DataFile[];
  remove?: readonly DataFile[];
  marks?: Record<string, number>;
  /** Declares the table anew, with these properties among its own, unless that would change nothing. */
  properties?: Properties;
  /** What readers of the table must look at again, by topic. */
  changes?: Record<string, Pick<Change, "ranges" | "revised" | "detail">>;
}

/** One Delta table: finds its versions, and adds to them. */
export class DeltaTable {
  readonly log: DeltaLog;
  #known: Promise<Snapshot> | undefined;
  /** When the last commit was made that the head knows, if the log no longer has it. */
  #lost: number | undefined;

  constructor(
    readonly storage: Storage,
    readonly spec: TableSpec,
  ) {
    this.log = new DeltaLog(storage, spec);
  }

  /** The newest version that this process has seen. Only the first call after `forget` reads storage. */
  snapshot(): Promise<Snapshot> {
    this.#known ??= this.#load();
    return this.#known;
  }

  forget(): void {
    this.#known = undefined;
    this.log.forget();
  }

  /** When a commit was made that has since gone from the end of the log, as in a partial restore. */
  async lostCommit(): Promise<number | undefined> {
    await this.snapshot();
    return this.#lost ?? this.log.readLoss();
  }

  /** The table as it was at an instant. */
  async asOf(time: number): Promise<Snapshot> {
    const newest = await this.snapshot();
    const { committed } = newest.state;
    if ((this.isInFuture(committed) ? this.storage.now() - CLOCK_SKEW : committed) <= time) return newest;
    const entries = await this.log.list();
    const fromStart = entries[0]?.version === 0;
    const oldest = fromStart ? 0 : (entries.find((entry) => entry.kind === "checkpoint")?.version ?? 0);
    let [before, after] = [oldest - 1, newest.version];
    while (after - before > 1) {
      const middle = Math.floor((before + after) / 2);
      if ((await this.#timeOf(middle, newest.version)) <= time) before = middle;
      else after = middle;
    }
    if (before >= oldest) return this.atVersion(before);
    if (fromStart) return new Snapshot(this.log, NO_TABLE);
    const start = isoTime(await this.committedAt(oldest));
    throw new InputError(
      `The log of ${this.spec.name} has been trimmed: it goes back to ${start}. Ask for a later time.`,
    );
  }

  async atVersion(version: number): Promise<Snapshot> {
    return new Snapshot(this.log, version < 0 ? NO_TABLE : await this.log.replay(version));
  }

  /** Whether a time that a commit holds can only have come from a wrong clock. */
  isInFuture(time: number): boolean {
    return time > this.storage.now() + CLOCK_SKEW;
  }

  async committedAt(version: number): Promise<number> {
    return commitInfoOf((await this.log.read(version)) ?? [])?.timestamp ?? 0;
  }

  /** Another program may have turned on a feature that our commits, or our removing of files, would break. */
  checkWritable({ state: { protocol = PROTOCOL, metaData } }: Snapshot): void {
    const feature =
      protocol.minWriterVersion > PROTOCOL.minWriterVersion
        ? `Delta writer version ${protocol.minWriterVersion}`
        : metaData?.configuration["delta.appendOnly"] === "true" && "delta.appendOnly";
    if (feature) throw this.log.damaged(`another program gave it ${feature}, which skysafe cannot write`);
  }

  /** Makes the version after `base`. After a conflict nothing has changed, and `snapshot` reads storage again. */
  async commit(base: Snapshot, commit: Commit): Promise<"committed" | "conflict"> {
    this.checkWritable(base);
    await this.storage.beforeWriting();
    await this.#noteLoss();
    const actions = this.#actions(base, commit);
    // Whatever happens next, this process no longer knows the newest version.
    this.forget();
    if ((await this.log.write(base.version + 1, actions)) === "exists") return "conflict";
    const next = await this.#advance(base, actions);
    this.#known = Promise.resolve(next);
    try {
      await this.log.writeHead(next.state);
      if (next.version > 0 && next.version % CHECKPOINT_INTERVAL === 0)
        await this.log.checkpoint(next.version);
    } catch (error) {
      // The commit stands: these only spare readers some of the log.
      this.storage.log.warn(
        `${this.spec.name} is committed, but its summary was not saved: ${messageOf(error)}`,
      );
    }
    return "committed";
  }

  async rewriteHead(): Promise<void> {
    const { state } = await this.snapshot();
    await this.#noteLoss();
    await this.log.writeHead(state);
  }

  /** Comes before replacing the head, which is the only other sign of a lost commit. */
  async #noteLoss(): Promise<void> {
    if (this.#lost !== undefined) await this.log.writeLoss(this.#lost);
    this.#lost = undefined;
  }

  /** A commit that a wrong clock dated in the future counts as made with a sound one after it. */
  async #timeOf(version: number, newest: number): Promise<number> {
    for (let step = 0; ; step = 2 * step + 1) {
      const time = await this.committedAt(Math.min(version + step, newest));
      if (!this.isInFuture(time) || version + step >= newest) return time;
    }
  }

  #actions(
    base: Snapshot,
    { operation, add = [], remove = [], marks, properties, changes = {} }: Commit,
  ): Action[] {
    // Commit times rise even when clocks disagree a little. A time from a wrong clock is not carried on.
    const { committed } = base.state;
    const timestamp = Math.max(this.storage.now(), this.isInFuture(committed) ? 0 : committed + 1);
    const dataChange = operation !== "OPTIMIZE";
    const allMarks: Record<string, number> = { ...marks, [COMMIT_MARK]: randomId() };
    const skysafeChanges: Record<string, Change> = {};
    for (const [topic, change] of Object.entries(changes)) {
      skysafeChanges[topic] = {
        ...change,
        previous: base.lastChange(topic),
        previousId: base.lastChangeId(topic),
      };
      allMarks[changeMark(topic)] = base.version + 1;
      allMarks[changeIdMark(topic)] = randomId();
    }
    const { metaData } = base.state;
    const declares = base.version < 0 || (properties && !isDeclared(metaData, this.spec, properties));
    return [
      { commitInfo: { timestamp, operation, txnId: randomUUID(), engineInfo: "skysafe", skysafeChanges } },
      ...(base.version < 0 ? [{ protocol: PROTOCOL }] : []),
      ...(declares ? [{ metaData: metaDataOf(this.spec, properties ?? {}, metaData, timestamp) }] : []),
      ...Object.entries(allMarks).map(([appId, version]) => ({ txn: { appId, version } })),
      ...remove.map((file) => ({ remove: toRemove(this.spec, file, dataChange, timestamp) })),
      ...add.map((file) => ({ add: toAdd(this.spec, file, dataChange) })),
    ];
  }

  async #load(): Promise<Snapshot> {
    let snapshot = await this.#startingPoint();
    for (;;) {
      const actions = await this.log.read(snapshot.version + 1);
      if (!actions) return snapshot;
      snapshot = await this.#advance(snapshot, actions);
    }
  }

  /** The head, if the log bears it out. Otherwise only a listing tells where the log ends. */
  async #startingPoint(): Promise<Snapshot> {
    this.#lost = undefined;
    const head = await this.log.readHead();
    const commit = head && commitInfoOf((await this.log.read(head.version)) ?? []);
    if (head && commit && commit.txnId === head.commitId) return new Snapshot(this.log, head);
    const entries = await this.log.list();
    const last = entries.findLast(({ kind }) => kind === "commit");
    if (!last && entries.length > 0) throw this.log.damaged("it has a checkpoint, and no commit");
    if (head && head.version > (last?.version ?? -1)) this.#lost = head.committed;
    const { state } = await this.atVersion(last?.version ?? -1);
    return new Snapshot(this.log, abridge(this.spec, state));
  }

  async #advance(snapshot: Snapshot, actions: Action[]): Promise<Snapshot> {
    const before = canApply(this.spec, snapshot.state, actions) ? snapshot.state : await snapshot.whole();
    return new Snapshot(
      this.log,
      abridge(this.spec, applyActions(this.spec, before, snapshot.version + 1, actions)),
    );
  }
}

function randomId(): number {
  return randomInt(1, 2 ** 48);
}
