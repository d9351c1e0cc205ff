import type { Range } from "../lake/range.ts";
import { alerts, dashboard, flightsWeather } from "../subjects/catalogue.ts";
import { flights } from "../subjects/formatted.ts";
import { HOUR, MINUTE } from "../time.ts";
import type { Alert } from "./data.ts";
import { type Reader, upTo } from "./reader.ts";
import { emergencyReports } from "./tables.ts";

/** Longer than any flight, so that the start of an open alert is found. */
const ALERT_SEARCH = 20 * HOUR;
const ENDED_ALERTS_STAY = 15 * MINUTE;
export const SILENT_EMERGENCIES_STAY = HOUR;

/** The current alerts. It also keeps `shown_aircraft`, which has their aircraft beside those of `latest`. */
export async function alertsAt(reader: Reader, at: number): Promise<Alert[]> {
  const window = upTo(at, reader.context.settings.latest.window);
  const sinceActive = async (source: string) => ({
    from: await reader.earliest("active_time", source, window.from),
    to: window.to,
  });
  for (const table of [alerts, emergencyReports]) await reader.mount(table, upTo(at, ALERT_SEARCH));
  await reader.keep("latest_alerts");
  const emergencies = `latest_alerts where is_emergency and epoch_ms(active_time) >= ${at - SILENT_EMERGENCIES_STAY}`;
  await reader.mount(flights, await sinceActive(emergencies));
  await reader.keep("current_alerts", { recent_from: new Date(at - ENDED_ALERTS_STAY) });
  await reader.keep("unheard");
  await keepLastHeard(reader, await sinceActive("unheard"));
  await reader.keep("shown_aircraft");
  return reader.rows("alerts");
}

/** Runs the query of `usage.dashboard` on the aircraft of `unheard` alone, over a range that reaches their last rows. */
async function keepLastHeard(reader: Reader, range: Range): Promise<void> {
  const { workspace } = reader;
  if ((await workspace.number("select count(*) from unheard")) === 0)
    return workspace.table("last_heard", "from latest limit 0");
  const query = await reader.queryOf(dashboard, range);
  await reader.narrow(flightsWeather, `from ${flightsWeather.name} semi join unheard using (icao24)`);
  await workspace.table("last_heard", query);
}
