import { resolve } from "node:path";
import { floorTo, HOUR, isoTime } from "../../time.ts";
import type { Settings } from "../settings.ts";

/** The command that fetches the weather of the flights between two times, wherever they are. */
export function pastWeatherCommand({ lake }: Settings, first: number, last: number): string {
  const [from, to] = [floorTo(first, HOUR), floorTo(last, HOUR) + HOUR].map(isoTime);
  const word = /^[\w./:@+-]+$/.test(lake) ? lake : `'${lake.replaceAll("'", "'\\''")}'`;
  return `skysafe ingest weather --from ${from} --to ${to}${lake === resolve("lake") ? "" : ` --lake ${word}`}`;
}
