import { floor, race, skysafe } from "../support/measure.js";
import { timesAtMost } from "../support/report.js";

export async function startup({ lakes, runs }) {
  const { lake } = await lakes.recorded();
  const results = await race(runs(15), {
    floor,
    help: () => skysafe(["--help"]),
    idle: () => skysafe(["run", "--offline", "--lake", lake]),
  });
  const row = (work, result, limit) => ({
    work,
    result,
    checks: [timesAtMost(limit, result, results.floor, "the floor")],
  });
  return { rows: [row("`--help`", results.help, 0.5), row("An idle `run --offline`", results.idle, 1.5)] };
}
