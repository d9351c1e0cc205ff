import { once } from "node:events";
import { readFileSync, renameSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type DashboardServer, serveDashboard } from "../../src/dashboard/server.ts";
import { dashboard } from "../../src/subjects/catalogue.ts";
import { cli } from "../support/cli.ts";
import { type TestLake, testLake } from "../support/lake.ts";
import { MARKUP, smallSky, traffic } from "./sky.ts";

const contentOf = (html: string) => JSON.parse(/id="content">(.*?)<\/script>/s.exec(html)?.[1] ?? "");
const PATIENT = { timeout: 60_000, interval: 200 };

let lake: TestLake;
beforeAll(async () => {
  lake = await smallSky();
});

describe("a written page", () => {
  test("goes to the working folder, with the lake's text escaped and no request allowed", async () => {
    const { ok, cwd } = cli();
    const report = JSON.parse((await ok(["dashboard", "--lake", lake.folder, "--json"])).stdout);
    const html = readFileSync(join(cwd, "skysafe-dashboard.html"), "utf8");
    expect(report).toMatchObject({ aircraft: 5, bytes: Buffer.byteLength(html) });
    expect(html).not.toContain(MARKUP);
    expect(html).not.toContain(lake.folder);
    expect(html).toMatch(/default-src 'none';.*connect-src 'none'/);
    expect(contentOf(html).data.aircraft.columns.callsign).toContain(MARKUP);
    expect(contentOf(html).data.isSimulated).toBe(false);
  });

  test("of a time after the last aircraft says how old they are, and one before the first is refused", {
    tags: ["slow"],
  }, async () => {
    const { run } = cli({ env: { SKYSAFE_LAKE: lake.folder } });
    const late = await run(["dashboard", "--at", "2026-03-02T12:32", "--output", "-"]);
    expect(contentOf(late.stdout).data.newest).toBe(traffic(2).time * 1000);
    expect(late.stderr).toContain("30 min earlier");
    expect(await run(["dashboard", "--at", "2026-03-02T11:59"])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("Its first is at 2026-03-02T12:00:00Z"),
    });
  });

  test("of a lake that is not there is empty, with a warning", async () => {
    const { stdout, stderr } = await cli().ok(["dashboard", "--output", "-"]);
    expect(contentOf(stdout).data.newest).toBeNull();
    expect(stdout).toMatch(/<\/html>\n$/);
    expect(stderr).toContain("There is no lake");
  });

  test.each([
    [["--at", "2026-03-02", "--from", "2026-03-02"], "cannot be used with"],
    [["--from", "2026-03-02", "--to", "2026-03-01"], "--from must be earlier"],
    [["--at", "2026-03-02"], "The lake has no aircraft yet"],
    [["--port", "80"], "--port goes with --serve"],
    [["--serve", "--port", "70000"], "at most 65535"],
    [["--serve", "--output", "a.html"], "cannot be used with"],
    [["--output", "missing/a.html"], "Check that its folder exists"],
  ])("refuses %j", async (flags, message) => {
    expect(await cli().run(["dashboard", ...flags])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  });
});

describe("the server", () => {
  let server: DashboardServer;
  let viewer: TestLake;
  beforeAll(async () => {
    viewer = await testLake({ settings: { lake: lake.folder } });
    server = await serveDashboard(viewer.context, { port: 0 });
  });
  afterAll(() => server.close());

  async function ask(path: string, headers = {}, method = "GET") {
    const [response] = await once(request(new URL(path, server.url), { method, headers }).end(), "response");
    const body = Buffer.concat(await response.toArray()).toString();
    return { status: response.statusCode, etag: response.headers.etag, body };
  }

  test.each([
    ["localhost:9000", 200],
    ["[::1]", 200],
    ["example.test", 403],
    ["localhost.example.test", 403],
    ["127.0.0.1.example.test:80", 403],
  ])("answers the host %s with %i", async (host, status) => {
    expect((await ask("/data.json", { host })).status).toBe(status);
  });

  test("takes only GET, on its own paths, and nothing from the query but times", async () => {
    for (const method of ["POST", "PUT", "DELETE"]) expect((await ask("/", {}, method)).status).toBe(405);
    expect((await ask("/_skysafe/format.json")).status).toBe(404);
    expect(await ask("/data.json?sql=select+1")).toEqual(await ask("/data.json"));
  });

  test.each([
    "/moment.json",
    "/moment.json?at=noon",
    "/moment.json?at=99999999999999999",
    "/period.json?from=5&to=5",
    "/overlay.json?name=aircraft&at=5",
    "/overlay.json?name=winds",
  ])("refuses %s", async (path) => {
    expect((await ask(path)).status).toBe(400);
  });

  test("gives a past moment", async () => {
    const { body } = await ask(`/moment.json?at=${traffic(1.5).time * 1000}`);
    expect(JSON.parse(body).newest).toBe(traffic(1).time * 1000);
  });

  test("sends the data again only once a run has landed", { tags: ["slow"] }, async () => {
    const known = { "if-none-match": (await ask("/data.json")).etag };
    expect(await ask("/data.json", known)).toMatchObject({ status: 304, body: "" });
    await lake.add("flights", [traffic(3)]);
    await lake.run();
    const newest = async () => JSON.parse((await ask("/data.json", known)).body || "{}").newest;
    await expect.poll(newest, PATIENT).toBe(traffic(3).time * 1000);
  });

  test("outlives a lake that cannot be read for a while", { tags: ["slow"] }, async () => {
    const status = async () => (await ask("/data.json")).status;
    await lake.add("flights", [traffic(4)]);
    await lake.run();
    const [{ path }] = await (await lake.lake.snapshot(dashboard)).files();
    const file = join(lake.folder, dashboard.path, path);
    renameSync(file, `${file}.away`);
    await expect.poll(status, PATIENT).toBe(503);
    expect(viewer.warnings.join()).toContain("The dashboard is not updating");
    renameSync(`${file}.away`, file);
    await expect.poll(status, PATIENT).toBe(200);
  });

  test("names --port when its port is taken", async () => {
    const result = await cli().run(["dashboard", "--serve", "--port", new URL(server.url).port]);
    expect(result).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("is in use. Give another with --port"),
    });
  });

  test("stops cleanly on a signal, though a page is connected", { tags: ["slow"] }, async () => {
    const { child, done } = cli().start([
      "dashboard",
      "--lake",
      lake.folder,
      "--serve",
      "--port",
      "0",
      "--json",
    ]);
    const { url } = JSON.parse(String(await once(child.stdout, "data")));
    expect(url).toMatch(/^http:\/\/127\.0\.0\.1:/);
    expect(contentOf(await (await fetch(url)).text()).data.aircraft.length).toBe(5);
    child.kill("SIGTERM");
    expect((await done).code).toBe(0);
  });
});
