import { type Answer, postEvent, type Receiver } from "../../clients/webhook.ts";
import { SkysafeError, TryLaterError } from "../../errors.ts";
import { count } from "../../log.ts";
import { formatDuration } from "../../time.ts";
import type { Context } from "../context.ts";
import type { Bookmark, Place } from "./places.ts";
import { type Alert, bodyOf, type Post } from "./webhook-bodies.ts";
import { type Memory, NOTE_FILE, saveNote, saveSummary, trimmed } from "./webhook-memory.ts";

/** After a kill, at most this many alerts are posted again. */
const SAVE_EVERY = 50;
/** An alert that fails this many publishes in a row is taken to be the cause. */
const MOST_STRIKES = 3;
/** Spares a receiver that objects to everything. */
const MOST_REFUSALS = 20;
const ATTEMPTS = 3;
const IDS_SHOWN = 5;

/** One publish's posts, and what must be remembered of them alert by alert: a follower's place is coarser. */
export class Outbox implements Bookmark {
  readonly #deadline: number;
  readonly #refusals: string[] = [];
  readonly #handled: Set<string>;
  #memory: Memory;
  #saved: string | undefined;
  #sent = 0;
  #refusedInARow = 0;

  constructor(
    readonly context: Context,
    readonly receiver: Receiver,
    memory: Memory,
    isSaved: boolean,
  ) {
    this.#memory = memory;
    this.#saved = isSaved ? JSON.stringify(memory) : undefined;
    this.#handled = new Set(memory.handled);
    this.#deadline = context.now() + context.settings.webhook.time_limit;
  }

  get places(): readonly Place[] {
    return this.#memory.places;
  }

  move(places: Place[]): Promise<void> {
    this.#memory.places = places;
    return this.save();
  }

  hasHandled(alertId: string): boolean {
    return this.#handled.has(alertId);
  }

  /** Posts an alert, or sets it aside. Throws when the publish must stop here. */
  async post({ alert, ids }: Post): Promise<void> {
    const { alert_id } = alert;
    const answer = await this.#offer(alert, ATTEMPTS);
    if (answer.outcome === "failed") {
      const strikes = this.#memory.stuck?.alert_id === alert_id ? this.#memory.stuck.strikes + 1 : 1;
      this.#memory.stuck = { alert_id, strikes };
      if (strikes < MOST_STRIKES) throw this.#stop(answer);
    }
    for (const id of ids) {
      this.#handled.add(id);
      this.#memory.handled.push(id);
    }
    this.#memory.outcomes++;
    if (answer.outcome !== "accepted") {
      this.#memory.set_aside.push(alert);
      this.#refusals.push(`  ${alert_id}: ${answer.description}`);
    }
    this.#refusedInARow = answer.outcome === "accepted" ? 0 : this.#refusedInARow + 1;
    if (this.#refusedInARow === MOST_REFUSALS) throw new SkysafeError(this.#describeRefusals());
    if (this.#handled.size % SAVE_EVERY < ids.length) await this.save();
  }

  /** Those that fail again go to the back, so that each gets its turn however many there are. */
  async retrySetAside(): Promise<void> {
    let refused = 0;
    for (const alert of [...this.#memory.set_aside]) {
      const { outcome } = await this.#offer(alert, 1);
      this.#memory.set_aside.shift();
      if (outcome === "accepted") {
        this.#memory.outcomes++;
        continue;
      }
      this.#memory.set_aside.push(alert);
      if (++refused === MOST_REFUSALS) return;
    }
  }

  caughtUp(): void {
    this.#memory = trimmed(this.#memory);
  }

  async save(): Promise<void> {
    const text = JSON.stringify(this.#memory);
    if (text !== this.#saved) await saveNote(this.context, this.#memory);
    this.#saved = text;
  }

  /** The note comes first, as one that is behind the summary counts as stale. */
  async close(): Promise<void> {
    await this.save();
    await saveSummary(this.context, this.#memory);
  }

  /** The number of alerts posted. An old refusal only warns, once the receiver is known to work. */
  report(): number {
    if (this.#refusals.length > 0) throw new SkysafeError(this.#describeRefusals());
    if (this.#memory.set_aside.length === 0) return this.#sent;
    const ids = this.#memory.set_aside.slice(0, IDS_SHOWN).map((alert) => alert.alert_id);
    const message =
      `The webhook still refuses ${count(this.#memory.set_aside.length, "alert")}, such as ${ids.join(", ")}. ` +
      `To give up, empty "set_aside" in the lake's ${NOTE_FILE}.`;
    if (this.#memory.stuck) throw new SkysafeError(message);
    this.context.log.warn(message);
    return this.#sent;
  }

  /** Gives the answer, unless it is plain that the receiver takes no alert at all. */
  async #offer(alert: Alert, attempts: number): Promise<Answer> {
    const { now, settings } = this.context;
    if (this.#sent > 0 && now() > this.#deadline) {
      throw new TryLaterError(
        `Posted ${count(this.#sent, "alert")} in the ${formatDuration(settings.webhook.time_limit)} that ` +
          "webhook.time_limit allows. The next publish goes on from there.",
      );
    }
    const answer = await postEvent(this.receiver, alert.alert_id, bodyOf(alert), { now: now(), attempts });
    if (answer.outcome === "throttled" || answer.outcome === "unavailable") throw this.#stop(answer);
    if (answer.outcome === "accepted") {
      this.#sent++;
      this.#memory.stuck = undefined;
    }
    return answer;
  }

  #stop({ outcome, status, description }: Answer): SkysafeError {
    const check = outcome === "failed" && status < 500 ? " Check webhook.url and its credentials." : "";
    const message = `${description}.${check} Posted ${count(this.#sent, "alert")}; the next publish goes on from there.`;
    return outcome === "throttled" ? new TryLaterError(message) : new SkysafeError(message);
  }

  #describeRefusals(): string {
    return [
      `${count(this.#refusals.length, "alert")} refused and set aside, ${count(this.#sent)} posted:`,
      ...this.#refusals.slice(0, IDS_SHOWN),
      "Each later publish offers them again.",
    ].join("\n");
  }
}
