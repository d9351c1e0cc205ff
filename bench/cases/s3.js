import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import pLimit from "p-limit";
import { mirror, remove } from "../support/cache.js";
import { HOUR, iso, MINUTE, START } from "../support/inputs.js";
import { prepareCron } from "../support/live.js";
import { race, skysafe } from "../support/measure.js";
import { atMost, count } from "../support/report.js";
import { withServices } from "../support/services.js";

const TABLE = "enriched/sky_safe/flights_weather";
const FROM = START - 12 * HOUR;
const QUERY = `select count(*) as flights, max(baro_altitude) as highest from enriched.flights_weather
  where observation_time >= '${iso(FROM)}' and observation_time < '${iso(FROM + HOUR)}'`;
const HOUR_FOLDER = `date=${iso(FROM).slice(0, 10)}/hour=${iso(FROM).slice(11, 13)}/`;

const isData = (key) => key.endsWith(".parquet") && !key.includes("_delta_log");

function filesIn(lake) {
  return readdirSync(lake, { recursive: true }).filter((key) => statSync(join(lake, key)).isFile());
}

function upload({ client, bucket }, lake, keys, prefix) {
  const turn = pLimit(8);
  const put = (key) =>
    client.send(
      new PutObjectCommand({ Bucket: bucket, Key: `${prefix}/${key}`, Body: readFileSync(join(lake, key)) }),
    );
  return Promise.all(keys.map((key) => turn(put, key)));
}

/** Counts the requests of some ticks, after one that fills the local cache. */
export async function requests({ cache, inputs, lakes, runs, size }) {
  const { lake, surroundings } = await lakes.backfilled(size.snapshots);
  return withServices(async ({ startS3, startProxy }) => {
    const s3 = await startS3({ own: true });
    await upload(s3, lake, filesIn(lake), "ticks");
    const proxy = await startProxy(s3.endpoint);
    const env = {
      ...s3.env,
      AWS_ENDPOINT_URL: proxy.endpoint,
      SKYSAFE_CACHE_FOLDER: cache.work("tick-cache"),
    };
    // S3 refuses requests that are signed by a wrong clock.
    const tick = await prepareCron(inputs, surroundings, { env, hasRealClock: true });
    const counts = [];
    const next = async () => {
      proxy.requests.length = 0;
      const snapshot = await inputs.snapshotAt(START + (size.snapshots + counts.length) * MINUTE + 30);
      const result = await tick(`s3://${s3.bucket}/ticks`, snapshot);
      counts.push(proxy.requests.map(({ method, path }) => (path.includes("list-type") ? "LIST" : method)));
      return result;
    };
    await next();
    const { result } = await race(runs(5), { result: next });
    const sorted = counts.slice(1).sort((a, b) => a.length - b.length);
    const usual = sorted[sorted.length >> 1];
    const kinds = [...new Set(usual)].map(
      (kind) => `${usual.filter((each) => each === kind).length} ${kind}`,
    );
    const checks = [atMost(118, usual.length, `requests (${kinds.join(", ")})`)];
    return { rows: [{ work: "A tick on S3, on loopback", result, checks }] };
  });
}

export async function sql({ cache, lakes, runs, size }) {
  const { lake } = await lakes.old();
  const keys = filesIn(lake).filter((key) => key.startsWith(`${TABLE}/`));
  const data = keys.filter(isData);
  const ask = (location, env) => skysafe(["sql", "--json", QUERY, "--lake", location], env);
  const { stdout: answer } = await ask(lake);
  if (!(JSON.parse(answer)[0].flights > 0)) throw new Error("The hour has no flights.");
  const work = (where) => `\`sql\` on one hour of ${size.days} days, ${where}`;
  const target = "only that hour's files";

  const stripped = cache.work("stripped");
  mirror(lake, stripped);
  const others = data.filter((key) => !key.includes(HOUR_FOLDER));
  for (const key of others) remove(join(stripped, key));
  const met = (await ask(stripped).catch(() => ({}))).stdout === answer;
  const figure = `${met ? "the same answer" : "fails"} without the other ${count(others.length)} data files`;
  const { folder } = await race(runs(3), { folder: () => ask(lake) });
  const rows = [{ work: work("in a folder"), result: folder, checks: [{ figure, target, met }] }];

  await withServices(async ({ startS3, startProxy, httpfsPath }) => {
    const s3 = await startS3({ own: true });
    await upload(s3, lake, ["_skysafe/format.json", ...keys], "old");
    const proxy = await startProxy(s3.endpoint);
    for (const [where, httpfs] of [
      ["on S3 with an empty cache", "off"],
      ["on S3 through httpfs", httpfsPath()],
    ]) {
      const env = {
        ...s3.env,
        AWS_ENDPOINT_URL: proxy.endpoint,
        SKYSAFE_S3_HTTPFS: httpfs,
        SKYSAFE_CACHE_FOLDER: cache.work("s3-cache"),
      };
      const { result } = await race(runs(3), {
        async result() {
          remove(env.SKYSAFE_CACHE_FOLDER);
          proxy.requests.length = 0;
          const run = await ask(`s3://${s3.bucket}/old`, env);
          if (run.stdout !== answer) throw new Error(`S3 answers ${run.stdout}, and the folder ${answer}`);
          return run;
        },
      });
      const paths = proxy.requests.map(({ path }) => decodeURIComponent(path.split("?")[0]));
      const read = [...new Set(paths.filter(isData))];
      const figure = `${read.length} of ${count(data.length)} data files, in ${paths.length} requests in all`;
      const met = read.length > 0 && read.every((path) => path.includes(HOUR_FOLDER));
      rows.push({ work: work(where), result, checks: [{ figure, target, met }] });
    }
  });
  return { rows };
}
