import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { placesToTry } from "../../src/cli/handlers/init-receiver.ts";
import { cli } from "../support/cli.ts";
import { standIn } from "../support/stand-in.ts";

const CONTACT = ["--contact", "https://example.org/ann"];

const configIn = (cwd: string) => JSON.parse(readFileSync(join(cwd, "skysafe.config.json"), "utf8"));

/** Three aircraft over Sydney, and a false position far from them. */
const overSydney = () => ({
  now: Date.now() / 1000,
  aircraft: [
    [60, 10],
    [-33.5, 151],
    [-34, 151],
    [-34, 151.5],
  ].map(([lat, lon], index) => ({ hex: `7c000${index}`, lat, lon, seen: 0, seen_pos: 0 })),
});

test("adsb.lol takes the place of the other sources, and all else in a config is kept", async () => {
  const { cwd, ok } = cli();
  const before = {
    opensky: { pacing: false },
    readsb: { url: "/run/readsb/aircraft.json" },
    metar: { interval: "5m" },
  };
  writeFileSync(join(cwd, "skysafe.config.json"), JSON.stringify(before));
  const { stdout, stderr } = await ok([
    "init",
    "--around",
    "-16.7,179.9",
    "--source",
    "adsb.lol",
    ...CONTACT,
  ]);
  expect([stdout, stderr]).toEqual([expect.stringMatching(/1 circle\..*Open Database License/), ""]);
  expect(stdout).not.toContain("OpenSky");
  expect(configIn(cwd)).toEqual({
    opensky: { pacing: false, enabled: false },
    readsb: { ...before.readsb, enabled: false },
    metar: before.metar,
    live: { contact: CONTACT[1] },
    adsb_lol: { enabled: true },
    standing_data: { enabled: true },
    area: { south: -18.5, north: -14.9, west: 178.02, east: 181.78, world: false },
  });
});

test("without --source, no new source is switched on, and the choices are named", async () => {
  const { cwd, ok } = cli();
  const { stdout, stderr } = await ok(["init", "--around", "-16.7,179.9"]);
  expect(stdout).toMatch(/--source adsb\.lol.*your own receiver/);
  expect(stderr).toContain("cannot cross longitude 180");
  expect(configIn(cwd)).toMatchObject({ opensky: { enabled: true }, area: { east: 180 } });
  expect(Object.keys(configIn(cwd)).join()).toBe("lake,tables,area,opensky,readsb,open_meteo,metar,sigmet");
});

test("a choice that cannot work is refused, and sets nothing up", { tags: ["slow"] }, async () => {
  const { cwd, run } = cli();
  const router = await standIn({ body: "<html>Log in</html>" });
  for (const [flags, words] of [
    [["--source", "adsb.lol"], /Add --contact/],
    [["--source", "adsb.lol", "--world", ...CONTACT], /too large.*--source opensky/],
    [["--source", "adsb.lol", "--contact", "ann@example.org\r\nX-Other: 1"], /must be a web address/],
    [["--around", "151.2,-33.9"], /latitude from -90 to 90/],
    [["--source", "./aircraft.json"], /Your receiver's file .* is not there/],
    [["--source", router.url], /Your receiver .* a web page.*\nTried .*\/skyaware\//],
  ] as const) {
    expect(await run(["init", ...flags])).toMatchObject({ code: 2, stderr: expect.stringMatching(words) });
  }
  expect(readdirSync(cwd)).toEqual([]);
});

test("a receiver is found from its host, its aircraft place the area, and its password is not saved", async () => {
  const path = "/skyaware/data/aircraft.json";
  const receiver = await standIn((request) =>
    request.path === path ? { json: overSydney() } : { status: 404 },
  );
  const { cwd, ok } = cli();
  const { stdout, stderr } = await ok(["init", "--source", receiver.url.replace("http://", "ann:hush@")]);
  expect(stdout).toContain(`Found your receiver at ${receiver.url}${path}, with 4 aircraft.`);
  expect(stderr).toContain("SKYSAFE_READSB_URL=");
  const config = configIn(cwd);
  expect(config).toMatchObject({
    readsb: { url: [receiver.url + path] },
    opensky: { enabled: false },
    standing_data: { enabled: true },
  });
  expect([config.area.south, config.area.west]).toEqual([
    expect.closeTo(-35.5, -0.3),
    expect.closeTo(149, -0.3),
  ]);
  expect(stdout + stderr + JSON.stringify(config)).not.toContain("hush");
});

test("a receiver's file is read at each poll", { tags: ["slow"] }, async () => {
  const { cwd, ok, run } = cli();
  const folder = join(cwd, "read sb, #1");
  mkdirSync(folder);
  writeFileSync(join(folder, "aircraft.json"), JSON.stringify(overSydney()));
  await ok(["init", "--source", "read sb, #1"]);
  expect((await ok(["ingest", "flights"])).stdout).toContain("readsb: fetched 4 aircraft");
  rmSync(folder, { recursive: true });
  expect(await run(["ingest", "flights"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Check that your receiver is running"),
  });
});

test("the places where a receiver is looked for", () => {
  const places = (given: string) => placesToTry(given).map(String);
  expect(places("pi.invalid")).toEqual(
    expect.arrayContaining([
      "http://pi.invalid/tar1090/data/aircraft.json",
      "http://pi.invalid/skyaware/data/aircraft.json",
      "http://pi.invalid:8080/data/aircraft.json",
    ]),
  );
  expect(new Set(placesToTry("pi.invalid:8504").map(({ port }) => port))).toEqual(new Set(["8504"]));
  expect(places("https://pi.invalid/map/index.html?icao=abc123")).toContain(
    "https://pi.invalid/map/data/aircraft.json",
  );
  expect(places("pi.invalid/a/aircraft.json")).toEqual(["http://pi.invalid/a/aircraft.json"]);
  expect(places("file:///run/readsb/aircraft.json")).toEqual(["file:///run/readsb/aircraft.json"]);
  expect(() => places("ftp://pi.invalid")).toThrow("--source must be");
});
