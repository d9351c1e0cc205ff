import { once } from "node:events";
import { createServer } from "node:http";
import { basename, join } from "node:path";
import { mirror, remove } from "./cache.js";
import { readLines } from "./inputs.js";
import { query, skysafe } from "./measure.js";

/**
 * Readies a cron tick on one of the prepared lakes. `run` is a cold `skysafe run --quiet` that fetches the next
 * snapshot from loopback, each time from the same state of the lake. Weather and SIGMETs are not due.
 */
export async function prepareTick(cache, { lake: prepared, next, surroundings }) {
  const latest = (dataset) => readLines(join(surroundings, dataset, "all.jsonl")).at(-1);
  const replies = {
    "/states/all": JSON.stringify(next),
    "/forecast": JSON.stringify(latest("weather").slice(0, 6)),
    "/isigmet": JSON.stringify(latest("sigmets")),
  };
  const asked = [];
  const server = createServer((request, response) => {
    const [path] = request.url.split("?");
    asked.push(path);
    response.writeHead(path in replies ? 200 : 404, { "content-type": "application/json" });
    response.end(replies[path] ?? "[]");
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  const [start, lake] = ["start", "tick"].map((role) => cache.work(`${basename(prepared)}-${role}`));
  const env = { SKYSAFE_OPENSKY_URL: url, SKYSAFE_OPEN_METEO_URL: url, SKYSAFE_SIGMET_URL: url };

  for (const folder of [start, lake]) remove(folder);
  mirror(prepared, start);
  for (const command of [
    ["ingest", "weather"],
    ["ingest", "sigmets"],
    ["run", "--offline"],
  ])
    await skysafe([...command, "--quiet", "--lake", start], env);

  async function run() {
    mirror(start, lake);
    asked.length = 0;
    const result = await skysafe(["run", "--quiet", "--lake", lake], env);
    if (asked.join() !== "/states/all") throw new Error(`The tick fetched [${asked}], not one snapshot.`);
    return result;
  }

  await run();
  const [{ rows }] = await query(
    lake,
    `select count(*) as rows from usage.dashboard where observation_time = to_timestamp(${next.time})`,
  );
  if (rows < 0.9 * next.states.length)
    throw new Error(`Only ${rows} of the snapshot's ${next.states.length} aircraft reached the usage layer.`);
  return { run, lake };
}
