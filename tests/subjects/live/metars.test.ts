import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { MINUTE } from "../../../src/time.ts";
import { ERROR_PAGE, worldFile } from "../../support/stand-in-sources.ts";
import { liveLake } from "./support.ts";

test("the world's file is fetched every ten minutes, if it has changed, and repeated reports are kept once", async () => {
  const live = await liveLake({ "live.contact": "ann@example.org" });
  const messages = [];
  for (const [minutes, force] of [[0], [0, true], [9], [1]] as [number, boolean?][]) {
    live.clock.time += minutes * MINUTE;
    messages.push((await live.poll("metars", { force })).message);
  }
  expect(messages).toEqual([
    "fetched 2 reports",
    "there is nothing to fetch at present",
    expect.stringMatching(/^not due/),
    "fetched 2 reports (as before)",
  ]);
  expect(live.metar.requests[0].headers["user-agent"]).toMatch(
    /^skysafe\/\d+\.\d+\.\d+ \(ann@example\.org\)$/,
  );
  expect(live.rawFiles()).toEqual([expect.stringMatching(/aviationweather.metars.*\.csv\.gz$/)]);
  await live.run({ layers: ["formatted"] });
  expect(await live.query("select station from formatted.metars order by 1")).toEqual([
    { station: "KJFK" },
    { station: "RJTT" },
  ]);
  expect(live.warnings).toEqual([]);
});

test("a web page, a cut file and a file without reports are not stored", async () => {
  const live = await liveLake();
  const cut = (request) => ({ body: (worldFile(request, live.clock.time).body as Buffer).subarray(0, 120) });
  for (const reply of [ERROR_PAGE, cut, { body: gzipSync("raw_text,observation_time\n") }]) {
    live.metar.next(reply);
    expect((await live.poll("metars", { force: true })).outcome).toBe("failed");
  }
  expect(live.rawFiles()).toEqual([]);
});
