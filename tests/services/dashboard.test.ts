import { once } from "node:events";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { writeDashboard } from "../../src/cli/handlers/dashboard.ts";
import { COLOURS } from "../../src/dashboard/page/colouring.ts";
import { serveDashboard } from "../../src/dashboard/server.ts";
import {
  callsigns,
  forgive,
  open,
  PATIENT,
  page,
  painted,
  press,
  shows,
  showsTime,
  textOf,
  useBrowser,
} from "../dashboard/page.ts";
import { MARKUP, smallSky, traffic } from "../dashboard/sky.ts";
import { cli } from "../support/cli.ts";
import { NOON, snapshot } from "../support/feeds.ts";
import { type TestLake, testLake } from "../support/lake.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { startS3 } from "./support/s3.ts";

let file: string;

const written = async ({ context }: TestLake) =>
  (await writeDashboard(context, join(temporaryFolder(), "sky.html"))).url;

useBrowser();
beforeAll(async () => {
  file = await written(await smallSky());
});

test("loads with its age, counts, alerts, charts and weather", async () => {
  await open(file);
  expect(await textOf("#top")).toMatch(/Data as of 2026-03-02 12:02:00 UTC Stale: [\d,]+ days old/);
  expect(await textOf("#headline")).toBe(
    "Aircraft 5 5 airborne Emergencies 1 squawked or declared High risk 1 1 medium In a SIGMET 1 0 approaching " +
      "Anomalies 0 of 4 scored Risk unknown 1 without weather",
  );
  expect(await textOf("#alerts")).toContain("CALM3 Emergency since 12:01 Squawk 7700");
  expect(await page.locator("#risk svg rect").count()).toBe(3);
  expect(await textOf("#weather")).toContain("LFPO Thunderstorm – 90");
  expect((await painted(COLOURS.land, "ground")).pixels).toBeGreaterThan(10_000);
});

test("colours by risk, phase, altitude, cluster and anomaly, and what is unknown is not coloured as low", async () => {
  await open(file);
  expect(await textOf("#legend")).toBe("High 1 Medium 1 Low 2 Unknown 1");
  const search = page.getByLabel("Search the map");
  // An emergency's ring outlasts any search.
  await search.fill("nothing");
  const ring = (await painted(COLOURS.vermilion)).pixels;
  const colours = async (callsign: string) => {
    await search.fill(callsign);
    const found = [];
    for (const name of ["vermilion", "yellow", "blue"] as const)
      if ((await painted(COLOURS[name])).pixels > (name === "vermilion" ? ring : 0) + 10) found.push(name);
    return found;
  };
  expect(await colours("storm1")).toEqual(["vermilion"]);
  expect(await colours("windy2")).toEqual(["yellow"]);
  expect(await colours("onerror")).toEqual(["blue"]);
  expect(await colours("far4")).toEqual([]);

  await press("Phase");
  expect(await textOf("#legend")).toMatch(/^Take-off 0 Climb 0 Cruise 2 Descent 0 Transition 3 /);
  await press("Altitude");
  expect(await textOf("#legend")).toBe(
    "Over 35,000 ft 0 25–35,000 2 15–25,000 0 5–15,000 1 Under 5,000 1 Ground 0 Unknown 1",
  );
  await press("Cluster");
  expect(await textOf("#legend")).toBe("Takeoff / Landing 1 Climb / Descent 1 Cruise 2 Ground 0 Unknown 1");
  await press("Anomaly");
  expect(await textOf("#legend")).toContain("Normal 4 Not scored 1");
  expect(await colours("windy2")).toEqual(["blue"]);
});

test("the search, the legend and the map's view filter the table, which sorts the unknown last", async () => {
  await open(file);
  await press("Altitude ft");
  expect(await callsigns()).toEqual(["CALM3", MARKUP, "WINDY2", "STORM1", "FAR4"]);
  await press(/^Altitude ft/);
  expect(await callsigns()).toEqual(["STORM1", "WINDY2", MARKUP, "CALM3", "FAR4"]);

  await page.getByLabel("Search the table").fill("france 7700");
  expect(await callsigns()).toEqual(["CALM3"]);
  await press("1 of 5 · Show all");
  await press("Low 2");
  expect(await callsigns()).toEqual(["STORM1", "WINDY2", "FAR4"]);
  expect(await shows(COLOURS.blue)).toBe(false);

  await press("FAR4");
  await page.getByLabel("Only in the map's view").check();
  expect(await callsigns()).toEqual(["FAR4"]);
});

test("a click on the map, after a pan, shows the aircraft and why it scored as it did", async () => {
  await open(file);
  await press("Low 2");
  const before = await painted(COLOURS.vermilion);
  await page.mouse.move(300, 400);
  await page.mouse.down();
  await page.mouse.move(400, 440, { steps: 4 });
  await page.mouse.up();
  const { x, y } = await painted(COLOURS.vermilion);
  expect([x - before.x, y - before.y]).toEqual([expect.closeTo(100, -1), expect.closeTo(40, -1)]);

  await page.mouse.click(x, y);
  expect(await textOf("#details")).toContain(
    "High · 85 of 100 Thunderstorm +40 Gusts of 90 km/h +25 Cloud cover of 60% +5 Airborne at only 220 m +15",
  );
  await page.locator("#details svg").waitFor();
  expect(await textOf("#aircraft tr[aria-current=true]")).toContain("STORM1");
});

test("a search dims the other aircraft, which can still be clicked", async () => {
  await open(file);
  const windy = await painted(COLOURS.yellow);
  await page.getByLabel("Search the map").fill("storm1");
  expect(await shows(COLOURS.yellow)).toBe(false);
  await page.mouse.click(windy.x, windy.y);
  expect(await textOf("#details h2")).toBe("WINDY2");
});

test("a cause opens to its aircraft, and an emergency heads its card", async () => {
  await open(file);
  expect(await textOf("#alerts")).not.toContain("STORM1");
  await press(/Turbulence SIGMET/);
  expect(await textOf("#alerts .member")).toBe("CALM3 Turbulence, inside since 12:00");
  await page.locator("#alerts .member").click();
  expect(await textOf("#details .banner")).toBe("EMERGENCY Squawk 7700: emergency, confirmed at 12:01");
});

test("the keyboard alone finds, opens and closes an aircraft", async () => {
  await open(file);
  await page.keyboard.press("/");
  await page.keyboard.type("windy");
  await page.keyboard.press("Enter");
  expect(await textOf("#details h2")).toBe("WINDY2");
  await page.keyboard.press("Escape");
  expect(await page.locator("#details").isVisible()).toBe(false);

  const before = await painted(COLOURS.yellow);
  for (const key of ["Tab", "ArrowLeft"]) await page.keyboard.press(key);
  expect((await painted(COLOURS.yellow)).x - before.x).toBeCloseTo(80, -1);
  await page.keyboard.press("Enter");
  expect(await page.locator("#details").isVisible()).toBe(true);
});

test("a callsign that is markup shows as text, on a narrow screen too", async () => {
  await open(file, 360);
  await press(MARKUP);
  expect(await textOf("#details h2")).toBe(MARKUP);
  expect(await page.locator("img").count()).toBe(0);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("aircraft on both sides of the antimeridian are fitted together", async () => {
  const lake = await testLake();
  await lake.add("flights", [snapshot(NOON, [{ longitude: 179 }, { longitude: -179 }])]);
  await lake.run();
  await open(await written(lake));
  expect(await textOf(".scale")).toMatch(/^\d\d km$/);
  await page.getByLabel("Only in the map's view").check();
  expect(await callsigns()).toHaveLength(2);
});

test("a served page fills in, then refreshes and keeps the user's view, selection, filter and sort", async () => {
  const lake = await testLake();
  const viewer = await testLake({ settings: { lake: lake.folder } });
  const server = await serveDashboard(viewer.context, { port: 0 });
  onTestFinished(server.close);
  await open(server.url);
  expect(await textOf("#empty")).toContain("skysafe ingest flights");

  await lake.add("flights", [traffic(0)]);
  await lake.run();
  await expect.poll(callsigns, PATIENT).toHaveLength(5);
  await press("Cluster");
  await press("Cruise 2");
  await press("Callsign");
  await press("STORM1");
  await press("Zoom in");
  await page.getByLabel("Search the table").fill("france");
  await expect.poll(() => textOf(".scale"), PATIENT).toBe("50 km");
  const land = await painted(COLOURS.land, "ground");

  await lake.add("flights", [traffic(1)]);
  await lake.run();
  await expect.poll(() => textOf("#data-time"), PATIENT).toContain("12:01:00");
  expect(await textOf("#details")).toMatch(/^STORM1 .* 210 m/);
  expect(await callsigns()).toEqual(["FAR4", "STORM1", "WINDY2"]);
  expect(await page.locator(":focus").inputValue()).toBe("france");
  expect(await textOf(".scale")).toBe("50 km");
  expect(await painted(COLOURS.land, "ground")).toMatchObject({
    x: expect.closeTo(land.x, 0),
    y: expect.closeTo(land.y, 0),
  });
});

test("the command serves a lake on S3, and follows another process's runs", async () => {
  const s3 = await startS3();
  const { ok, start } = cli({ env: { ...s3.env, SKYSAFE_LAKE: s3.newLake() } });
  const land = async (minute: number) => {
    await ok(["ingest", "flights", "-"], { input: JSON.stringify(traffic(minute)) });
    await ok(["run", "--offline"]);
  };
  await land(0);
  const { child } = start(["dashboard", "--serve", "--port", "0", "--json"]);
  onTestFinished(() => void child.kill());
  await open(JSON.parse(String(await once(child.stdout, "data"))).url);
  expect(await callsigns()).toHaveLength(5);
  await land(1);
  await expect.poll(() => textOf("#alerts"), PATIENT).toContain("CALM3 Emergency");
});

test("a served page says when its server is gone, and keeps what it had", async () => {
  const server = await serveDashboard((await smallSky()).context, { port: 0 });
  await open(server.url);
  await server.close();
  await expect.poll(() => textOf("#connection"), PATIENT).toContain("Not updating");
  expect(await callsigns()).toHaveLength(5);
  await page.close();
  forgive("net::ERR_");
});

test("the demo's page is a replay that is labelled as simulated, and has the anomalies, routes and roads", async () => {
  const { ok, sql, cwd } = cli({ env: { SKYSAFE_LAKE: "demo" } });
  await ok(["demo", "--lake", "demo"]);
  await open(pathToFileURL(join(cwd, "demo", "dashboard.html")).href);
  expect(await textOf("#top")).toContain("Simulated data");
  expect(await page.locator("#anomalies svg").textContent()).toMatch(/Threshold \d\.\d\d σ/);
  const [{ airline_name, flights }] = await sql("from usage.busiest_airline order by airline_icao");
  expect(await textOf("[data-indicator=busiest_airline]")).toContain(
    `${airline_name} ${flights} in progress`,
  );
  expect(await page.locator("[data-indicator]").count()).toBe(8);
  expect(await textOf("#roads")).toMatch(/\d of \d sensors congested/);

  const [{ first, last, at_first, at_last }] = await sql(`
    select strftime(min(observation_time), '%H:%M:%S') as first, strftime(max(observation_time), '%H:%M:%S') as last,
      count_if(observation_time = (select min(observation_time) from formatted.flights))::int as at_first,
      (select count(*) from usage.dashboard) as at_last
    from formatted.flights`);
  await showsTime(last);
  expect(await textOf("#headline")).toContain(`Aircraft ${at_last} `);
  await page.getByRole("slider").press("Home");
  await showsTime(first);
  expect(await textOf("#headline")).toContain(`Aircraft ${at_first} `);
  await press("Play");
  await expect.poll(() => textOf("#data-time"), PATIENT).not.toContain(first);
});
