import type { Alert } from "../data.ts";
import { hazardName, position, words } from "./format.ts";
import { listsBy, type Sky } from "./sky.ts";

const PRIORITIES = ["high", "normal", "low"] as const;
/** A cause gives its weather point to two decimals. */
const SAME_POINT_DEGREES = 0.006;

export interface Cause {
  id: string;
  kind: string;
  title: string;
  /** The highest of its open alerts; null when it has none. */
  priority: Alert["priority"] | null;
  /** The most urgent first. */
  alerts: Alert[];
}

const rank = ({ isOpen, priority }: Alert): number =>
  isOpen ? PRIORITIES.indexOf(priority) : PRIORITIES.length;

function titleOf({ kind, cause, detail }: Alert, { sigmets, weather }: Sky): string {
  if (kind === "emergency_squawk") return detail ?? "Emergency";
  if (kind === "sigmet") {
    const sigmet = sigmets.find(({ id }) => id === cause);
    return sigmet ? `${hazardName(sigmet.hazard)} SIGMET` : "SIGMET";
  }
  if (kind !== "high_risk") return words(kind);
  const [latitude = NaN, longitude = NaN] = cause.replace("weather-", "").split(",").map(Number);
  if (Number.isNaN(latitude + longitude)) return "High risk";
  const airport = weather.find(
    (point) =>
      Math.max(Math.abs(point.latitude - latitude), Math.abs(point.longitude - longitude)) <
      SAME_POINT_DEGREES,
  )?.airportCode;
  return `High risk at ${airport ?? position({ latitude, longitude })}`;
}

/** The alerts by what they have in common: the most urgent cause first, and then the one with most aircraft. */
export function causesOf(sky: Sky): Cause[] {
  const urgentFirst = sky.alerts.toSorted((a, b) => rank(a) - rank(b));
  return [...listsBy(urgentFirst, ({ cause }) => cause)]
    .flatMap(([id, alerts]) => (alerts[0] ? { id, alerts, first: alerts[0] } : []))
    .sort((a, b) => rank(a.first) - rank(b.first) || b.alerts.length - a.alerts.length)
    .map(({ id, alerts, first }) => ({
      id,
      kind: first.kind,
      title: titleOf(first, sky),
      priority: first.isOpen ? first.priority : null,
      alerts,
    }));
}
