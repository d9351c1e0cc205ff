import { setTimeout } from "node:timers/promises";
import { type Answer, postEvent, type Receiver } from "../../clients/webhook.ts";
import { PRIORITIES, type Priority } from "../../engine/catalogue/relations.ts";
import { SkysafeError, TryLaterError } from "../../errors.ts";
import { count } from "../../log.ts";
import { formatDuration, SECOND } from "../../time.ts";
import type { Context } from "../context.ts";
import { type Alert, bodyOf } from "./webhook-bodies.ts";

/** Slack and Google Chat take one message a second. */
const CHAT_PAUSE = SECOND;

/** Carries one publish's posts to the receiver, within its time limit and at its pace. */
export class Courier {
  sent = 0;
  readonly #deadline: number;
  #lastAnswered = Number.NEGATIVE_INFINITY;

  constructor(
    readonly context: Context,
    readonly receiver: Receiver,
  ) {
    this.#deadline = context.now() + context.settings.webhook.time_limit;
  }

  /** Those that the receiver wants. */
  get priorities(): Priority[] {
    return PRIORITIES.slice(PRIORITIES.indexOf(this.context.settings.webhook.lowest_priority));
  }

  /** Gives the answer, unless it is plain that the receiver takes no alert at all. */
  async offer(alert: Alert, attempts: number): Promise<Answer> {
    const { now, settings } = this.context;
    if (this.sent > 0 && now() > this.#deadline) {
      throw new TryLaterError(
        `Posted ${count(this.sent, "alert")} in the ${formatDuration(settings.webhook.time_limit)} that ` +
          "webhook.time_limit allows. The next publish goes on from there.",
      );
    }
    const pause = this.#lastAnswered + CHAT_PAUSE - performance.now();
    if (settings.webhook.body === "chat" && pause > 0) await setTimeout(Math.ceil(pause));
    const answer = await postEvent(this.receiver, alert.alert_id, bodyOf(alert), { now: now(), attempts });
    this.#lastAnswered = performance.now();
    if (answer.outcome === "throttled" || answer.outcome === "unavailable") throw this.stop(answer);
    if (answer.outcome === "accepted") this.sent++;
    return answer;
  }

  stop({ outcome, status, description }: Answer): SkysafeError {
    const check = outcome === "failed" && status < 500 ? " Check webhook.url and its credentials." : "";
    const message = `${description}.${check} Posted ${count(this.sent, "alert")}; the next publish goes on from there.`;
    return outcome === "throttled" ? new TryLaterError(message) : new SkysafeError(message);
  }
}
