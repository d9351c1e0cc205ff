import { computeIndicators } from "../../../src/subjects/routes/answers.ts";
import { isoTime, MINUTE } from "../../../src/time.ts";
import type { TestLake } from "../../support/lake.ts";

const NOON = Date.UTC(2026, 1, 9, 12);

/** Minutes after noon, as an instant, as epoch seconds and as ISO text. */
export const at = (minutes: number) => NOON + minutes * MINUTE;
export const epoch = (minutes?: number) => (minutes === undefined ? null : at(minutes) / 1000);
export const iso = (minutes: number) => isoTime(at(minutes));

interface Seen {
  status?: string;
  altitude?: number | string;
  departed?: number;
  due?: number;
  eta?: number;
  landed?: number;
  divertedTo?: string;
  type?: string;
}

/** A details reply for a flight from Paris to New York. Times are minutes after noon. */
export function details(id: string | null, seen: number, more: Seen = {}) {
  const { status = "estimated", altitude = 35_000, type = "B77W" } = more;
  const airport = (iata: string) => ({ code: { iata } });
  return {
    identification: { id, callsign: "AFR6", number: { default: "AF6" } },
    status: { live: true, generic: { status: { text: status } } },
    aircraft: { model: { code: type, text: "Boeing 777-328(ER)" }, registration: "F-TEST", hex: "3965A1" },
    airline: { name: "Air France (Test Livery)", code: { iata: "AF", icao: "AFR" } },
    airport: {
      origin: airport("CDG"),
      destination: airport("JFK"),
      real: more.divertedTo ? airport(more.divertedTo) : null,
    },
    time: {
      scheduled: { departure: null, arrival: epoch(more.due) },
      real: { departure: epoch(more.departed), arrival: epoch(more.landed) },
      estimated: { departure: null, arrival: epoch(more.eta) },
      other: { eta: 0 },
    },
    trail: [
      { lat: 49, lng: 2.5, alt: altitude, spd: altitude === 0 ? 10 : 450, ts: epoch(seen), hd: 270 },
      { lat: 48, lng: 2, alt: 100, spd: 150, ts: epoch(seen - 1), hd: 90 },
    ],
  };
}

/** The indicators by name, each as `{ rows, leftOut }`, and the number of `flights` in progress. */
export async function indicators(lake: TestLake, minutes?: number) {
  const found = await computeIndicators(lake.context, {
    at: minutes === undefined ? undefined : at(minutes),
  });
  const answers = (found?.answers ?? []).map(({ indicator, rows, flightsLeftOut }) => [
    indicator.key,
    { rows, leftOut: flightsLeftOut },
  ]);
  return { flights: found?.flightsInProgress, ...Object.fromEntries(answers) };
}

/** Rows as short lines, to compare at a glance. */
export function lines(rows: object[]) {
  return rows.map((row) => Object.values(row).map(String).join(" "));
}
