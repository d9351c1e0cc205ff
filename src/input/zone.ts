import { InputError } from "../errors.ts";
import { DAY, floorTo, MINUTE } from "../time.ts";
import { excerpt } from "./quote.ts";
import { QUARTER } from "./repeated-hour.ts";

/** A time zone. Offsets are milliseconds ahead of UTC, and a wall-clock time is counted as if it were UTC. */
export interface Zone {
  name: string;
  offsetAt(time: number): number;
  /** None for a wall-clock time that the clocks skip, and two for one that they repeat, the earlier instant's first. */
  offsetsOf(wall: number): number[];
}

export const UTC: Zone = { name: "UTC", offsetAt: () => 0, offsetsOf: () => [0] };

/** The zone that `--timezone` names. */
export async function zoneNamed(name: string): Promise<Zone> {
  const { FixedOffsetZone, IANAZone } = await import("luxon");
  const zone = FixedOffsetZone.parseSpecifier(name.replace(/^(?=[+-])/, "UTC")) ?? IANAZone.create(name);
  if (!zone.isValid) {
    throw new InputError(
      `--timezone ${excerpt(name)} is not a time zone. Write it like Europe/Paris or +02:00.`,
    );
  }
  const offsetAt = perQuarter((time) => zone.offset(time) * MINUTE);
  const offsetsOf = perQuarter((wall) =>
    [...new Set([offsetAt(wall - DAY), offsetAt(wall + DAY)])].filter(
      (offset) => offsetAt(wall - offset) === offset,
    ),
  );
  return { name: zone.name, offsetAt, offsetsOf };
}

/** ISO 8601's way to write an offset, to the minute. */
export function offsetText(offset: number): string {
  return `${offset < 0 ? "-" : "+"}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

/** Asking for an offset is slow. */
function perQuarter<T>(compute: (time: number) => T): (time: number) => T {
  const known = new Map<number, T>();
  return (time) => {
    const quarter = floorTo(time, QUARTER);
    const value = known.get(quarter) ?? compute(quarter);
    known.set(quarter, value);
    return value;
  };
}
