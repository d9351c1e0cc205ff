import { floorTo, MINUTE } from "../time.ts";
import { OFFSET_STEP } from "../zones.ts";
import type { RawRecord } from "./reader.ts";

/** Rows from several receivers may be this far out of order. */
const JITTER = 2 * MINUTE;

/**
 * When clocks go back, a local time stands for two instants, and is first read as the earlier. If the rows are in order of
 * time, the step back shows where the later ones start.
 */
export class RepeatedHour {
  /** By the earlier quarter of an hour, how much later its times come again. */
  readonly #repeats = new Map<number, number>();
  readonly #fields = new Map<string, { last: number; isLater: boolean; isOrdered: boolean }>();
  #wasResolved = false;

  /** Records that a local time was read as `time`, and could also be `shift` later. */
  add(time: number, shift: number): void {
    this.#repeats.set(floorTo(time, OFFSET_STEP), shift);
  }

  /** Corrects one field of the next records. A log is in order by nature, but a table must show it. */
  resolve(records: RawRecord[], field: string, isLog: boolean): void {
    const state = this.#fields.get(field) ?? {
      last: Number.NEGATIVE_INFINITY,
      isLater: false,
      isOrdered: true,
    };
    this.#fields.set(field, state);
    for (const record of records) {
      const time = record[field];
      if (typeof time !== "number") continue;
      const shift = this.#repeats.get(floorTo(time, OFFSET_STEP)) ?? 0;
      const back = state.last - time;
      // A table sorted by aircraft steps back too, but only a change of clocks takes it back most of an hour.
      const isChange = isLog || (state.isOrdered && (state.isLater || back > shift / 2));
      state.isLater = back > JITTER && back - shift <= JITTER && isChange;
      if (back > JITTER && !state.isLater) state.isOrdered = false;
      state.last = state.isLater ? time + shift : time;
      record[field] = state.last;
      this.#wasResolved ||= state.isLater;
    }
  }

  /** What the user should know, once every record was read. */
  note(zone: string): string | undefined {
    if (this.#repeats.size === 0) return undefined;
    const choice = this.#wasResolved ? "the order of the rows told them apart" : "the first was taken";
    return `Some times happen twice in ${zone}, as clocks go back; ${choice}.`;
  }
}
