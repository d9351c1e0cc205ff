import { MINUTE, SECOND } from "../../../time.ts";

// An aircraft sends its position, speed and callsign in separate messages. In a log of those, each position is
// completed with what was last heard of the rest.

/** How long each kind of value holds. */
export const HOLDS = { identity: 30 * MINUTE, motion: MINUTE, attitude: 10 * SECOND };
/** Copies of one message, as from two receivers, are nearer in time than this. */
const SAME_MESSAGE = 750;
/** Far more than a receiver hears in half an hour. */
const MOST_AIRCRAFT = 50_000;

export interface Kind {
  holds: number;
  /** The values that raise an alert if they are reported twice. One garbled message must not look like many. */
  alarms?: RegExp;
}

export const SQUAWK: Kind = { holds: HOLDS.identity, alarms: /^7[567]00$/ };

interface Report {
  value: string | number;
  when: number;
  /** An alarm that no other message has repeated goes with one position, and is then spent. */
  lone?: { since: number; isSpent: boolean } | undefined;
}

/** What was last heard from each aircraft. */
export class Heard<Name extends string> {
  readonly #kinds: Readonly<Record<Name, Kind>>;
  readonly #aircraft = new Map<string, Partial<Record<Name, Report>>>();

  constructor(kinds: Readonly<Record<Name, Kind>>) {
    this.#kinds = kinds;
  }

  /** Takes the values of one message. */
  hear(address: string, when: number, values: Partial<Record<Name, string | number | undefined>>): void {
    if (this.#aircraft.size >= MOST_AIRCRAFT) this.#aircraft.clear();
    const reports: Partial<Record<Name, Report>> = this.#aircraft.get(address) ?? {};
    // Nothing longer than `~4ca7b1` is worth memory.
    if (address.length <= 7) this.#aircraft.set(address, reports);
    for (const name in values) {
      const value = values[name];
      if (value === undefined || value === "") continue;
      const isAlarm = this.#kinds[name].alarms?.test(String(value));
      const last = isAlarm ? this.#current(reports[name], name, when) : undefined;
      let lone = isAlarm ? { since: when, isSpent: false } : undefined;
      if (last?.value === value)
        lone = last.lone && Math.abs(when - last.lone.since) < SAME_MESSAGE ? last.lone : undefined;
      reports[name] = { value, when, lone };
    }
  }

  /** What goes with a position at that time, in the order of the kinds. */
  complete(address: string, when: number): Record<Name, string | number | null> {
    const reports = this.#aircraft.get(address);
    const values = {} as Record<Name, string | number | null>;
    for (const name in this.#kinds) {
      const report = this.#current(reports?.[name], name, when);
      values[name] = report && !report.lone?.isSpent ? report.value : null;
      if (report?.lone) report.lone.isSpent = true;
    }
    return values;
  }

  /** Where a time cannot be told, it is NaN, and nothing has lapsed. */
  #current(report: Report | undefined, name: Name, when: number): Report | undefined {
    return report && !(Math.abs(when - report.when) > this.#kinds[name].holds) ? report : undefined;
  }
}
