import { once } from "node:events";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import { COLOURS } from "../../src/dashboard/page/colouring.ts";
import {
  callsigns,
  open,
  PATIENT,
  page,
  painted,
  press,
  search,
  showsTime,
  textOf,
  useBrowser,
} from "../dashboard/page.ts";
import { DENVER_REPORT, denver } from "../dashboard/sky.ts";
import { cli } from "../support/cli.ts";
import { NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";

let folder: string;
let replay: string;

async function written(lake: string, ...flags: string[]): Promise<string> {
  return JSON.parse((await cli().ok(["dashboard", "--lake", lake, "--json", ...flags])).stdout).url;
}

useBrowser();
beforeAll(async () => {
  ({ folder } = await denver());
  replay = await written(folder, "--from", "2026-03-02T12:03", "--to", "2026-03-02T12:10");
});

test("--at shows a past moment, with each aircraft's airline and leg", async () => {
  await open(await written(folder, "--at", "2026-03-02T12:10"));
  expect(await textOf("#top")).toContain("Data as of 2026-03-02 12:10:00 UTC Past");
  expect(await page.locator("#timeline").isVisible()).toBe(false);
  await search("dal2");
  expect(await textOf("#details")).toMatch(
    /Delta Air Lines .* Phase Take-off .* From KDEN .* 12:0[78] It takes off from .* runway 35R/,
  );
  await press("KDEN");
  expect(await textOf("#airport h2")).toBe("KDEN");
});

test("a lake without weather opens on altitude, with no empty panel", async () => {
  const lake = await testLake();
  await lake.add("flights", [snapshot(NOON, [{ altitude: 11_000 }, { altitude: 500, longitude: 3 }])]);
  await lake.run();
  await open(await written(lake.folder));
  expect(await textOf("#legend")).toMatch(/^Over 35,000 ft 1 .* Under 5,000 1 /);
  expect(await page.locator(".charts h2:visible").allInnerTexts()).toEqual([
    "Altitudes",
    "Flight phases",
    "Anomaly scores",
    "Airports",
  ]);
});

test("a replay steps, jumps to an event, and plays to its end", async () => {
  await open(replay);
  await showsTime("12:03:00");
  await page.getByRole("slider").press("ArrowRight");
  await showsTime("12:04:00");

  await press(/UAL1 went around on runway 35R, KDEN/);
  await expect.poll(() => textOf("#details h2"), PATIENT).toBe("UAL1");
  expect(await textOf("#data-time")).toMatch(/12:0[56]:00/);

  await press("Play");
  await showsTime("12:09:50");
  await expect.poll(() => textOf(".play"), PATIENT).toBe("Play");
});

test("an airport shows its runways, weather, movements and events up to the time shown", async () => {
  await open(replay);
  await search("den");
  expect(await textOf("#airport")).toContain(
    `Weather IFR Rain, wind 260° 22 kt, gusts 30 kt, visibility 3.2 km, 8 °C METAR of KDEN at 11:53 ${DENVER_REPORT}`,
  );
  expect(await textOf("#airport")).toContain("No take-off or landing was seen");
  expect(await textOf("#airport")).toContain("No go-around or hold was seen");
  await page.getByRole("slider").press("End");
  await expect.poll(() => textOf("#airport"), PATIENT).toContain("UAL1 went around on runway 35R");
  expect(await textOf("#airport .hours tbody")).toBe("2026-03-02 12:00 10 1 0 1 0 IFR 22");

  await press("Close");
  expect((await painted(COLOURS.airport, "ground")).pixels).toBeGreaterThan(100);
  await page.locator("#map").click();
  expect(await textOf("#airport h2")).toBe("KDEN");
});

test("an address brings back the time, the view and the selection, on a narrow screen too", async () => {
  await open(replay);
  await page.getByRole("slider").press("End");
  await showsTime("12:09:50");
  await press("Phase");
  await press("DAL2");
  await press("Zoom in");
  const zoom = () => /view=[^&]*,([\d.]+)&aircraft=abc002&colour=phase/.exec(page.url())?.[1];
  await expect.poll(zoom, PATIENT).toBeDefined();
  const address = page.url();

  await open(address, 360);
  await showsTime("12:09:50");
  expect(await textOf("#details h2")).toBe("DAL2");
  expect(await textOf("#legend")).toMatch(/^Take-off/);
  await page.getByLabel("Only in the map's view").check();
  expect(await callsigns()).toContain("DAL2");
  expect(await callsigns()).not.toContain("OVER");
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("an address that makes no sense is ignored", async () => {
  await open(`${replay}#at=soon&view=1,x,-3&colour=red&airport=%3Cb%3E`);
  await showsTime("12:03:00");
  expect(await textOf("#airport")).toContain("<B> × This airport is not on the page.");
});

test("a served page opens at --at, goes to any other time, and comes back to the newest", async () => {
  const flags = ["--lake", folder, "--serve", "--port", "0", "--json", "--at", "2026-03-02T12:06:30"];
  const { child } = cli().start(["dashboard", ...flags]);
  onTestFinished(() => void child.kill());
  await open(JSON.parse(String(await once(child.stdout, "data"))).url);
  await showsTime("12:06:30");
  await page.getByRole("slider").press("ArrowRight");
  await showsTime("12:07:00");

  await page.getByLabel("Time to go to").fill("2026-03-02T12:19");
  await press("Go");
  await showsTime("12:19:00");
  await expect.poll(() => page.url(), PATIENT).toContain("#at=2026-03-02T12:19:00Z&from=");
  await press("Play");
  await showsTime("12:21:40");

  await press("Newest");
  await expect.poll(() => textOf("#connection"), PATIENT).toBe("Following the lake");
  await expect.poll(() => page.url(), PATIENT).not.toContain("at=");
});
