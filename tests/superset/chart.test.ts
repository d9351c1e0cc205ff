import { randomUUID } from "node:crypto";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { launchBrowser } from "../services/support/browser.ts";
import { installed } from "../services/support/installed.ts";
import { runProgram } from "../services/support/python.ts";
import { freePort, LOOPBACK, startServer } from "../services/support/server.ts";
import { cli } from "../support/cli.ts";
import { smallWorld } from "../support/small-world.ts";
import { temporaryFolder } from "../support/temporary.ts";

const USER = { username: "analyst", password: randomUUID() };

async function startSuperset(): Promise<string> {
  const home = temporaryFolder();
  const config = join(home, "config.py");
  writeFileSync(config, `SECRET_KEY = "${randomUUID()}"\nWTF_CSRF_ENABLED = False\n`);
  const env = { SUPERSET_HOME: home, SUPERSET_CONFIG_PATH: config, SCARF_ANALYTICS: "false" };
  const command = installed("superset", "bin", "superset");
  const account = { ...USER, firstname: "An", lastname: "Analyst", email: "analyst@example.org" };
  await runProgram(command, ["db", "upgrade"], { env });
  await runProgram(
    command,
    ["fab", "create-admin", ...Object.entries(account).map(([name, value]) => `--${name}=${value}`)],
    { env },
  );
  await runProgram(command, ["init"], { env });
  const port = await freePort();
  const url = `http://${LOOPBACK}:${port}`;
  const isReady = async () => (await fetch(`${url}/health`)).ok;
  await startServer({
    command,
    args: ["run", "--host", LOOPBACK, "--port", `${port}`, "--with-threads"],
    env,
    isReady,
  });
  return url;
}

test("Superset draws a chart from the DuckDB file, and shows the rows of a later run", async () => {
  const { cwd, ok, sql } = cli({ env: { SKYSAFE_DUCKDB_PATH: "lake.duckdb" } });
  const deliver = async ({ dataset, text }) => {
    await ok(["ingest", dataset, "-"], { input: text });
    await ok(["run", "--offline"]);
  };
  const [first, later] = smallWorld().slice(1);
  await deliver(first);

  const baseURL = await startSuperset();
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ baseURL, viewport: { width: 1400, height: 900 } });
  await page.route(
    (url) => url.hostname !== LOOPBACK,
    (route) => route.abort(),
  );
  await page.request.post("/login/", { form: USER });
  const create = async (kind: string, data: object) => {
    const answer = await page.request.post(`/api/v1/${kind}/`, { data });
    expect(answer.status(), await answer.text()).toBe(201);
    return (await answer.json()).id;
  };
  const connect_args = { read_only: true, config: { autoinstall_known_extensions: false } };
  const database = await create("database", {
    database_name: "skysafe",
    sqlalchemy_uri: `duckdb:///${join(cwd, "lake.duckdb")}`,
    extra: JSON.stringify({ engine_params: { connect_args } }),
  });
  const dataset = await create("dataset", { database, schema: "formatted", table_name: "flights" });
  const bars = {
    viz_type: "echarts_timeseries_bar",
    x_axis: "origin_country",
    metrics: ["count"],
    row_limit: 1000,
  };
  const chart = await create("chart", {
    slice_name: "Positions by country",
    datasource_id: dataset,
    datasource_type: "table",
    viz_type: bars.viz_type,
    params: JSON.stringify({ ...bars, datasource: `${dataset}__table` }),
  });

  const expectDrawn = async () => {
    const answer = page.waitForResponse(/api\/v1\/chart\/data/, { timeout: 120_000 });
    await page.goto(`/explore/?slice_id=${chart}&force=true`);
    const [{ data }] = (await (await answer).json()).result;
    const expected = await sql(
      "select origin_country, count(*) as count from formatted.flights group by all",
    );
    expect(new Set(data)).toEqual(new Set(expected));
    await page.locator(".chart-container canvas").waitFor({ timeout: 60_000 });
    return data;
  };
  const before = await expectDrawn();
  await deliver(later);
  expect(await expectDrawn()).not.toEqual(before);
});
