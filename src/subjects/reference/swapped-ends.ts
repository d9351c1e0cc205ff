import type { Job } from "../../engine/catalogue/relations.ts";
import { count } from "../../log.ts";

const MOST_NAMED = 5;

/** Names the airports at which an ingested file contradicts itself. */
export async function warnOfSwappedEnds({ log, workspace }: Job): Promise<void> {
  const airports = await workspace.rows<{ airport_icao: string }>(
    "select distinct airport_icao from reference.runway_updates where is_swapped and not is_closed order by all",
  );
  if (airports.length === 0) return;
  const named = airports.slice(0, MOST_NAMED).map(({ airport_icao }) => airport_icao);
  log.warn(
    `At ${count(airports.length, "airport")} (${named.join(", ")}${airports.length > MOST_NAMED ? ", …" : ""}), an ingested runway ` +
      "points against its number, so its two ends were swapped. They are marked is_swapped in reference.runway_updates.",
  );
}
