import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { PutObjectCommand } from "@aws-sdk/client-s3";
import pLimit from "p-limit";
import { mirror, remove } from "../support/cache.js";
import { HOUR, iso, START } from "../support/inputs.js";
import { race, skysafe } from "../support/measure.js";
import { count } from "../support/report.js";
import { withServices } from "../support/services.js";

const TABLE = "enriched/sky_safe/flights_weather";
const FROM = START - 12 * HOUR;
const QUERY = `select count(*) as flights, max(baro_altitude) as highest from enriched.flights_weather
  where observation_time >= '${iso(FROM)}' and observation_time < '${iso(FROM + HOUR)}'`;
const HOUR_FOLDER = `date=${iso(FROM).slice(0, 10)}/hour=${iso(FROM).slice(11, 13)}/`;

const isData = (key) => key.endsWith(".parquet") && !key.includes("_delta_log");

export async function sql({ cache, lakes, runs, size }) {
  const { lake } = await lakes.old();
  const keys = readdirSync(join(lake, TABLE), { recursive: true })
    .map((name) => `${TABLE}/${name}`)
    .filter((key) => statSync(join(lake, key)).isFile());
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
    const put = (key) =>
      s3.client.send(
        new PutObjectCommand({ Bucket: s3.bucket, Key: `old/${key}`, Body: readFileSync(join(lake, key)) }),
      );
    const turn = pLimit(8);
    await Promise.all(["_skysafe/format.json", ...keys].map((key) => turn(put, key)));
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
