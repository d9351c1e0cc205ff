import type { Aircraft, FlightEvent, Hazard, Reading, Sigmet } from "../data.ts";

export const UNKNOWN = "–";

export function decimal(value: number | null, digits = 0): string {
  if (value === null) return UNKNOWN;
  const [whole = "", fraction] = Math.abs(value).toFixed(digits).split(".");
  const sign = Number(value.toFixed(digits)) < 0 ? "−" : "";
  return `${sign}${whole.replace(/\B(?=(\d{3})+$)/g, ",")}${fraction ? `.${fraction}` : ""}`;
}

export function measure(value: number | null, unit: string, digits = 0): string {
  return value === null ? UNKNOWN : `${decimal(value, digits)} ${unit}`;
}

/** A list of those parts that have a value. */
export function known(parts: readonly (string | null)[]): string {
  return parts.filter((text) => text && !text.endsWith(UNKNOWN)).join(", ");
}

export function clock(time: number): string {
  return new Date(time).toISOString().slice(11, 16);
}

export function day(time: number): string {
  return new Date(time).toISOString().slice(0, 10);
}

/** The clock, with the date if that is not the date of `now`. */
export function clockAt(time: number, now: number | null): string {
  return now !== null && day(time) === day(now) ? clock(time) : `${day(time)} ${clock(time)}`;
}

export function iso(time: number): string {
  return new Date(time).toISOString().replace(".000Z", "Z");
}

export function dateAndTime(time: number): string {
  return `${new Date(time).toISOString().slice(0, 19).replace("T", " ")} UTC`;
}

export function position(
  { latitude, longitude }: { latitude: number; longitude: number },
  digits = 1,
): string {
  const part = (degrees: number, sides: string): string =>
    `${Math.abs(degrees).toFixed(digits)}°${sides[degrees < 0 ? 1 : 0]}`;
  return `${part(latitude, "NS")} ${part(longitude, "EW")}`;
}

export function duration(milliseconds: number): string {
  const seconds = milliseconds / 1000;
  if (seconds < 120) return measure(seconds, "s");
  if (seconds < 2 * 3600) return measure(seconds / 60, "min");
  return seconds < 48 * 3600 ? measure(seconds / 3600, "h") : measure(seconds / 86_400, "days");
}

/** `low_visibility` becomes `Low visibility`. */
export function words(name: string): string {
  return name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");
}

export function nameOf({ callsign, icao24 }: Pick<Aircraft, "callsign" | "icao24">): string {
  return callsign ?? icao24;
}

export function eventText({ kind, runway, length }: FlightEvent): string {
  if (kind === "holding") return length ? `held for ${length}` : "is holding";
  if (kind === "go_around") return runway ? `went around on runway ${runway}` : "went around";
  return "squawked an emergency";
}

const HAZARDS = new Map([
  ["TS", "Thunderstorms"],
  ["CONVECTIVE", "Thunderstorms"],
  ["TURB", "Turbulence"],
  ["ICE", "Icing"],
  ["VA", "Volcanic ash"],
  ["TC", "Tropical cyclone"],
  ["MTW", "Mountain waves"],
  ["DS", "Dust storm"],
  ["SS", "Sandstorm"],
]);

export function hazardName(code: string | null): string {
  return code === null ? "Hazard" : (HAZARDS.get(code) ?? code);
}

export function flightLevel(feet: number): string {
  return decimal(feet / 100).padStart(3, "0");
}

/** Flight levels, or nothing if it is open at both ends. */
export function levels({ baseFeet, topFeet }: Sigmet): string {
  if (baseFeet && topFeet) return `FL${flightLevel(baseFeet)}–${flightLevel(topFeet)}`;
  if (topFeet) return `to FL${flightLevel(topFeet)}`;
  return baseFeet ? `above FL${flightLevel(baseFeet)}` : "";
}

export function sigmetTerms(sigmet: Sigmet, now: number | null): string {
  const validity = `valid ${clockAt(sigmet.from, now)} to ${clockAt(sigmet.to, now)}`;
  return [sigmet.name, levels(sigmet) || "all levels", validity].filter(Boolean).join(", ");
}

export function hazardText({ hazard, status, minutesToEntry }: Hazard): string {
  const when = status === "inside" ? "inside" : `${Math.max(1, minutesToEntry ?? 0)} min ahead`;
  return `${hazardName(hazard)}, ${when}`;
}

/** WMO weather codes, each name from its code up to the next. */
const CONDITIONS: [number, string][] = [
  [0, "Clear"],
  [1, "Mainly clear"],
  [2, "Partly cloudy"],
  [3, "Overcast"],
  [4, "Haze"],
  [40, "Fog"],
  [50, "Drizzle"],
  [60, "Rain"],
  [70, "Snow"],
  [80, "Showers"],
  [85, "Snow showers"],
  [95, "Thunderstorm"],
];

export function conditions(code: number | null): string {
  return CONDITIONS.findLast(([from]) => code !== null && code >= from)?.[1] ?? UNKNOWN;
}

export function bearing(degrees: number): string {
  return `${decimal(degrees).padStart(3, "0")}°`;
}

export function sourceName(station: string | null): string {
  return station === null ? "Forecast" : `METAR of ${station}`;
}

/** What is known of a reading. `unit` is that of its wind. */
export function weatherText(reading: Reading, unit: "kt" | "km/h"): string {
  const { code, windDirection, wind, gusts, visibilityKm, temperature } = reading;
  const from = windDirection === null ? "" : `${bearing(windDirection)} `;
  return known([
    conditions(code),
    wind === 0 ? "calm" : `wind ${from}${measure(wind, unit)}`,
    `gusts ${measure(gusts, unit)}`,
    `visibility ${measure(visibilityKm, "km", 1)}`,
    measure(temperature, "°C"),
  ]);
}
