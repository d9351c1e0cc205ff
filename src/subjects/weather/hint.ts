import { resolve } from "node:path";
import { floorTo, HOUR, isoTime } from "../../time.ts";
import type { Settings } from "../settings.ts";

/** About where Open-Meteo's archive of forecasts begins. */
const ARCHIVE_START = Date.UTC(2022, 0, 1);

/** How to get the weather of the flights between two times. */
export function pastWeatherAdvice(settings: Settings, first: number, last: number): string {
  const advice: string[] = [];
  if (last >= ARCHIVE_START) {
    const command = pastWeatherCommand(settings, Math.max(first, ARCHIVE_START), last);
    advice.push(`"${command}" fetches the weather of their places and times.`);
  }
  if (first < ARCHIVE_START)
    advice.push(
      `For times before 2022, download the airports' reports and give them to "skysafe ingest metars".`,
    );
  return advice.join(" ");
}

function pastWeatherCommand({ lake }: Settings, first: number, last: number): string {
  const [from, to] = [floorTo(first, HOUR), floorTo(last, HOUR) + HOUR].map(isoTime);
  const word = /^[\w./:@+-]+$/.test(lake) ? lake : `'${lake.replaceAll("'", "'\\''")}'`;
  return `skysafe ingest weather --from ${from} --to ${to}${lake === resolve("lake") ? "" : ` --lake ${word}`}`;
}
