import { remove } from "../support/cache.js";
import { Inputs } from "../support/inputs.js";
import { query, race, skysafe } from "../support/measure.js";
import { count } from "../support/report.js";

/** The rows that the Python library `traffic` takes through the same steps in a second of CPU. */
const TRAFFIC_RATE = 2900;

/** Everything from the track points on, with the start of the process. */
export async function movements({ cache, runs }) {
  const tracks = Inputs.recordings("movements/paris-2021-10-07.parquet");
  if (!tracks) return { rows: [], notes: ["Movements were not measured: the Paris tracks were not found."] };
  const lake = cache.work("paris");
  remove(lake);
  await skysafe(["ingest", "flights", tracks, "--quiet", "--lake", lake]);
  await skysafe(["run", "--offline", "--quiet", "--lake", lake]);
  const [{ rows }] = await query(lake, "select count(*) as rows from formatted.flights");
  const { result } = await race(runs(3), {
    result: () => skysafe(["rebuild", "enriched.track_points", "--quiet", "--lake", lake]),
  });
  const rate = rows / result.cpu;
  const least = 25 * TRAFFIC_RATE;
  const checks = [
    { figure: `${count(rate)} rows a CPU-second`, target: `≥ ${count(least)}`, met: rate >= least },
  ];
  return {
    rows: [{ work: `Movements, events and legs of ${count(rows)} positions near Paris`, result, checks }],
  };
}
