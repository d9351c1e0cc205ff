import type { Answer } from "../../clients/webhook.ts";
import { SkysafeError } from "../../errors.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { count } from "../../log.ts";
import type { Bookmark, Place } from "./places.ts";
import { type Alert, type Post, postsOf } from "./webhook-bodies.ts";
import type { Courier } from "./webhook-courier.ts";
import { type Memory, noteFileOf, saveNote, saveSummary, trimmed } from "./webhook-memory.ts";

/**
 * Each of a publish's first posts is noted at once, so a kill repeats only one that was under way. In a flood, when
 * the note grows long, it is saved once in so many.
 */
const SAVE_EVERY = 50;
/** An alert that fails this many publishes in a row is taken to be the cause. */
const MOST_STRIKES = 3;
/** Spares a receiver that objects to everything. */
const MOST_REFUSALS = 20;
const ATTEMPTS = 3;
const IDS_SHOWN = 5;

/** An outbox, and what fills it. */
export interface Mailing {
  outbox: Outbox;
  send?(): Promise<void>;
}

/** The posts of one table, or of the feed, and what must be remembered of them one by one: a follower's place is coarser. */
export class Outbox implements Bookmark {
  readonly #refusals: string[] = [];
  readonly #handled: Set<string>;
  #saved: string | undefined;
  #refusedInARow = 0;

  constructor(
    readonly courier: Courier,
    readonly topic: TableSpec | "feed",
    readonly memory: Memory,
    isSaved: boolean,
  ) {
    this.#saved = isSaved ? JSON.stringify(memory) : undefined;
    this.#handled = new Set(memory.handled);
  }

  get places(): readonly Place[] {
    return this.memory.places;
  }

  move(places: Place[]): Promise<void> {
    this.memory.places = places;
    return this.save();
  }

  /** Posts those of the alerts that it has not dealt with. Throws when the publish must stop. */
  async postNew(alerts: readonly Alert[]): Promise<void> {
    const unsent = alerts.filter(({ alert_id }) => !this.#handled.has(alert_id));
    for (const post of postsOf(unsent, this.courier.context.settings.webhook.body)) await this.#post(post);
  }

  /** Posts an alert, or sets it aside. */
  async #post({ alert, ids }: Post): Promise<void> {
    const { alert_id } = alert;
    const answer = await this.#offer(alert, ATTEMPTS);
    if (answer.outcome === "failed") {
      const strikes = this.memory.stuck?.alert_id === alert_id ? this.memory.stuck.strikes + 1 : 1;
      this.memory.stuck = { alert_id, strikes };
      if (strikes < MOST_STRIKES) throw this.courier.stop(answer);
    }
    this.#noteHandled(ids);
    if (answer.outcome !== "accepted") {
      this.memory.set_aside.push(alert);
      this.#refusals.push(`  ${alert_id}: ${answer.description}`);
    }
    this.#refusedInARow = answer.outcome === "accepted" ? 0 : this.#refusedInARow + 1;
    if (this.#refusedInARow === MOST_REFUSALS) throw new SkysafeError(this.#describeRefusals());
    if (this.courier.sent <= SAVE_EVERY || this.#handled.size % SAVE_EVERY < ids.length) await this.save();
  }

  /** Keeps a message that no table holds until the receiver takes it, however long that is. */
  enqueue({ alert, ids }: Post): void {
    this.#noteHandled(ids);
    this.memory.set_aside.push(alert);
  }

  /** Those that fail again go to the back, so that each gets its turn however many there are. */
  async retrySetAside(): Promise<void> {
    let refused = 0;
    for (const alert of [...this.memory.set_aside]) {
      const { outcome } = await this.#offer(alert, 1);
      this.memory.set_aside.shift();
      if (outcome === "accepted") {
        this.memory.outcomes++;
        await this.save();
        continue;
      }
      this.memory.set_aside.push(alert);
      if (++refused === MOST_REFUSALS) return;
    }
  }

  caughtUp(): void {
    Object.assign(this.memory, trimmed(this.memory, this.topic));
  }

  async save(): Promise<void> {
    const text = JSON.stringify(this.memory);
    if (text !== this.#saved) await saveNote(this.courier.context, this.topic, this.memory);
    this.#saved = text;
  }

  /** The note comes first, as one that is behind the summary counts as stale. */
  async close(): Promise<void> {
    await this.save();
    if (this.topic !== "feed") await saveSummary(this.courier.context, this.topic, this.memory);
  }

  /** Throws if alerts were refused. An old refusal only warns, once the receiver is known to work. */
  report(): void {
    if (this.#refusals.length > 0) throw new SkysafeError(this.#describeRefusals());
    if (this.memory.set_aside.length === 0) return;
    const ids = this.memory.set_aside.slice(0, IDS_SHOWN).map((alert) => alert.alert_id);
    const message =
      `The webhook still refuses ${count(this.memory.set_aside.length, "alert")}, such as ${ids.join(", ")}. ` +
      `To give up, empty "set_aside" in the lake's ${noteFileOf(this.topic)}.`;
    if (this.memory.stuck) throw new SkysafeError(message);
    this.courier.context.log.warn(message);
  }

  #noteHandled(ids: readonly string[]): void {
    for (const id of ids) {
      this.#handled.add(id);
      this.memory.handled.push(id);
    }
    this.memory.outcomes++;
  }

  async #offer(alert: Alert, attempts: number): Promise<Answer> {
    const answer = await this.courier.offer(alert, attempts);
    if (answer.outcome === "accepted") this.memory.stuck = undefined;
    return answer;
  }

  #describeRefusals(): string {
    return [
      `${count(this.#refusals.length, "alert")} refused and set aside, ${count(this.courier.sent)} posted:`,
      ...this.#refusals.slice(0, IDS_SHOWN),
      "Each later publish offers them again.",
    ].join("\n");
  }
}
