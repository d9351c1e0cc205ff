import { type Answer, postEvent, type Receiver } from "../../clients/webhook.ts";
import { SkysafeError, TryLaterError } from "../../errors.ts";
import { count } from "../../log.ts";
import { formatDuration } from "../../time.ts";
import type { Context } from "../context.ts";

const NOTE = "webhook";
const NOTE_FILE = `_skysafe/notes/${NOTE}.json`;
/** After a kill, at most this many alerts are posted again. */
const SAVE_EVERY = 50;
const IDS_KEPT = 1000;
/** An alert that fails this many publishes in a row is taken to be the cause. */
const MOST_STRIKES = 3;
/** Spares a receiver that objects to everything. */
const MOST_REFUSALS = 20;
const ATTEMPTS = 3;
const IDS_SHOWN = 5;

/** A row of `usage.alerts`, as it is posted. */
export interface Alert {
  alert_id: string;
  alert_time: string;
}

/** It holds nothing of the receiver's address or answers, as both can be secret. */
interface State {
  /** The ids posted or set aside since the last publish that caught up, and the newest before that. */
  handled: string[];
  /** Alerts that the receiver would not take. They no longer hold up the rest, and are offered again. */
  set_aside: Alert[];
  /** The alert at which publishes last failed, and how many did. Any accepted post clears it. */
  stuck?: { alert_id: string; strikes: number } | undefined;
}

/** One publish's posts, and what must be remembered of them alert by alert: a follower's place is coarser. */
export class Outbox {
  readonly isNew: boolean;
  readonly #deadline: number;
  readonly #setAside: Alert[];
  readonly #refusals: string[] = [];
  #handled: Set<string>;
  #stuck: State["stuck"];
  #saved: string | undefined;
  #sent = 0;
  #refusedInARow = 0;

  private constructor(
    readonly context: Context,
    readonly receiver: Receiver,
    state: State | undefined,
  ) {
    this.isNew = state === undefined;
    this.#saved = JSON.stringify(state);
    this.#handled = new Set(state?.handled);
    this.#setAside = state?.set_aside ?? [];
    this.#stuck = state?.stuck;
    this.#deadline = context.now() + context.settings.webhook.time_limit;
  }

  static async open(context: Context, receiver: Receiver): Promise<Outbox> {
    return new Outbox(context, receiver, await context.lake.readNote<State>(NOTE));
  }

  /** Posts an alert, or sets it aside. Throws when the publish must stop here. */
  async post(alert: Alert): Promise<void> {
    const { alert_id } = alert;
    if (this.#handled.has(alert_id)) return;
    const answer = await this.#offer(alert, ATTEMPTS);
    if (answer.outcome === "failed") {
      const strikes = this.#stuck?.alert_id === alert_id ? this.#stuck.strikes + 1 : 1;
      this.#stuck = { alert_id, strikes };
      if (strikes < MOST_STRIKES) throw this.#stop(answer);
    }
    this.#handled.add(alert_id);
    if (answer.outcome !== "accepted") {
      this.#setAside.push(alert);
      this.#refusals.push(`  ${alert_id}: ${answer.description}`);
    }
    this.#refusedInARow = answer.outcome === "accepted" ? 0 : this.#refusedInARow + 1;
    if (this.#refusedInARow === MOST_REFUSALS) throw new SkysafeError(this.#describeRefusals());
    if (this.#handled.size % SAVE_EVERY === 0) await this.save();
  }

  /** Those that fail again go to the back, so that each gets its turn however many there are. */
  async retrySetAside(): Promise<void> {
    let refused = 0;
    for (const alert of [...this.#setAside]) {
      const { outcome } = await this.#offer(alert, 1);
      this.#setAside.shift();
      if (outcome === "accepted") continue;
      this.#setAside.push(alert);
      if (++refused === MOST_REFUSALS) return;
    }
  }

  /** The follower's place now covers every id. The newest stay, so that a reworded alert is not posted again. */
  caughtUp(): void {
    this.#handled = new Set([...this.#handled].slice(-IDS_KEPT));
  }

  async save(): Promise<void> {
    const state: State = { handled: [...this.#handled], set_aside: this.#setAside, stuck: this.#stuck };
    const text = JSON.stringify(state);
    if (text !== this.#saved) await this.context.lake.writeNote(NOTE, state);
    this.#saved = text;
  }

  /** The number of alerts posted. An old refusal only warns, once the receiver is known to work. */
  report(): number {
    if (this.#refusals.length > 0) throw new SkysafeError(this.#describeRefusals());
    if (this.#setAside.length === 0) return this.#sent;
    const ids = this.#setAside.slice(0, IDS_SHOWN).map((alert) => alert.alert_id);
    const message =
      `The webhook still refuses ${count(this.#setAside.length, "alert")}, such as ${ids.join(", ")}. ` +
      `To give up, empty "set_aside" in the lake's ${NOTE_FILE}.`;
    if (this.#stuck) throw new SkysafeError(message);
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
    const answer = await postEvent(this.receiver, alert.alert_id, alert, { now: now(), attempts });
    if (answer.outcome === "throttled" || answer.outcome === "unavailable") throw this.#stop(answer);
    if (answer.outcome === "accepted") {
      this.#sent++;
      this.#stuck = undefined;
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
