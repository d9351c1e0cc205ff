import { once } from "node:events";
import { readdirSync } from "node:fs";
import { createServer } from "node:http";
import { basename, join } from "node:path";
import { bytesIn, mirror, remove } from "./cache.js";
import { readLines } from "./inputs.js";
import { query, skysafe } from "./measure.js";

const SNAPSHOT_PATH = "/states/all";

/**
 * Readies a cron tick on one of the prepared lakes. `run` is a cold `skysafe run --quiet` that fetches the next
 * snapshot from loopback, each time from the same state of the lake. Weather and SIGMETs are not due.
 */
export async function prepareTick(cache, { lake: prepared, next, surroundings }) {
  // The oldest replies: fetching them again leaves the last hour's files as they are.
  const oldest = (dataset) => readLines(join(surroundings, dataset, "all.jsonl"))[0];
  const { url, asked } = await standIn({
    [SNAPSHOT_PATH]: JSON.stringify(next),
    "/forecast": JSON.stringify(oldest("weather").slice(0, 6)),
    "/metars": "",
    "/airsigmet": "[]",
    "/isigmet": JSON.stringify(oldest("sigmets")),
  });
  const env = sourcesAt(url);
  const [start, lake] = ["start", "tick"].map((role) => cache.work(`${basename(prepared)}-${role}`));

  async function pollOtherSources() {
    mirror(prepared, start);
    await skysafe(["run", "--quiet", "--lake", start], { ...env, SKYSAFE_OPENSKY_ENABLED: "false" });
    remove(lake);
  }

  async function run(tries = 3) {
    mirror(start, lake);
    asked.length = 0;
    const result = await skysafe(["run", "--quiet", "--lake", lake], env);
    if (asked.join() === SNAPSHOT_PATH) return result;
    if (tries === 1) throw new Error(`The tick fetched [${asked}], not one snapshot.`);
    // They fall due by the real clock.
    await pollOtherSources();
    return run(tries - 1);
  }

  remove(start);
  await pollOtherSources();
  await run();
  const [{ rows }] = await query(
    lake,
    `select count(*) as rows from usage.dashboard where observation_time = to_timestamp(${next.time})`,
  );
  if (rows < 0.9 * next.states.length)
    throw new Error(`Only ${rows} of the snapshot's ${next.states.length} aircraft reached the usage layer.`);
  const written = flightFiles(lake) - flightFiles(start);
  if (written !== 1) throw new Error(`The tick should not compact, and wrote ${written} files of flights.`);
  return { run, lake, bytes: bytesIn(lake) - bytesIn(start) };
}

/**
 * Readies the ticks of a cron line, with the clock at each snapshot's time. METARs of 5,000 stations are fetched
 * whenever they are due, and so is everything else.
 */
export async function prepareCron(inputs, surroundings, { env: moreEnv, hasRealClock = false } = {}) {
  const newest = (dataset) => readLines(join(surroundings, dataset, "all.jsonl")).at(-1);
  const replies = { "/airsigmet": "[]", "/isigmet": JSON.stringify(newest("sigmets")) };
  const { url } = await standIn(replies);
  const env = {
    ...sourcesAt(url),
    SKYSAFE_OPEN_METEO_ENABLED: "false",
    SKYSAFE_OPENSKY_PACING: "false",
    ...moreEnv,
  };
  return async (lake, snapshot) => {
    replies[SNAPSHOT_PATH] = JSON.stringify(snapshot);
    replies["/metars"] = JSON.stringify(await inputs.metarsAt(snapshot.time));
    const result = await skysafe(
      ["run", "--quiet", "--json", "--lake", lake],
      env,
      hasRealClock ? undefined : snapshot.time + 5,
    );
    const { steps } = JSON.parse(result.stdout);
    if (!(steps.find(({ table }) => table === "usage.dashboard")?.written > 0.9 * snapshot.states.length))
      throw new Error(`The snapshot did not reach the usage layer: ${result.stdout}`);
    const work = steps.map(({ table, milliseconds }) => `${table.split(".")[1]} ${milliseconds}`).join(", ");
    return { ...result, work };
  };
}

function sourcesAt(url) {
  return {
    SKYSAFE_AREA_WORLD: "true",
    SKYSAFE_OPENSKY_URL: url,
    SKYSAFE_OPEN_METEO_URL: url,
    SKYSAFE_METAR_URL: `${url}/metars`,
    SKYSAFE_SIGMET_URL: url,
    SKYSAFE_SIGMET_US: "false",
  };
}

function flightFiles(lake) {
  const names = readdirSync(join(lake, "formatted/opensky/flights"), { recursive: true });
  return names.filter((name) => /^date=.*\.parquet$/.test(name)).length;
}

async function standIn(replies) {
  const asked = [];
  const server = createServer((request, response) => {
    const [path] = request.url.split("?");
    asked.push(path);
    response.writeHead(path in replies ? (replies[path] ? 200 : 204) : 404, {
      "content-type": "application/json",
    });
    response.end(replies[path]);
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  return { url: `http://127.0.0.1:${server.address().port}`, asked };
}
