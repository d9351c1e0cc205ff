// What METARs and SIGMETs spell alike.
import { isoTime } from "../time.ts";

export function digits(value: number, width: number): string {
  return String(value).padStart(width, "0");
}

/** The day of the month, the hour and the minute: 091630. */
export function dayAndTime(time: number): string {
  return isoTime(time).slice(8, 16).replace(/\D/g, "");
}
