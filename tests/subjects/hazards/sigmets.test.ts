import { expect, test } from "vitest";
import { DEMO, simulateSigmets } from "../../../src/simulate/index.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { scoresCatalogue as catalogue } from "../../support/small-catalogue.ts";
import { box, coords, feature, sigmet } from "./support.ts";

async function formatted(...files: unknown[]) {
  const lake = await testLake({ catalogue });
  for (const file of files) {
    await lake.add("sigmets", [file]);
    await lake.run({ layers: ["formatted"] });
  }
  return lake;
}

test("an international warning is one row, in JSON or in GeoJSON", async () => {
  const levels = { base: 28_000, top: 36_000 };
  const polygon = { type: "Polygon", coordinates: [box(1, 47, 3, 49)] };
  // The former API gives ISO times, and the series only in the bulletin.
  const former = { ...levels, seriesId: undefined, validTimeFrom: "2026-03-02T11:00:00Z" };
  const lake = await formatted([sigmet(levels)], {
    type: "FeatureCollection",
    features: [feature(polygon, former)],
  });
  expect(await lake.query("select * exclude (extracted_at) from formatted.sigmets")).toEqual([
    {
      sigmet_id: expect.stringMatching(/^LFFF-T01-20260302T1100-[0-9a-f]{8}$/),
      valid_from: "2026-03-02T11:00:00Z",
      valid_to: "2026-03-02T15:00:00Z",
      hazard: "TS",
      qualifier: "EMBD",
      base_ft: 28_000,
      top_ft: 36_000,
      geometry: '{"type":"MultiPolygon","coordinates":[[[[1,47],[3,47],[3,49],[1,49],[1,47]]]]}',
      issuer: "LFPW",
      fir_id: "LFFF",
      fir_name: "LFFF PARIS",
      series: "T01",
      cancels_series: null,
      received_at: "2026-03-02T10:55:00Z",
      raw_text: sigmet().rawSigmet,
    },
  ]);
  expect(await lake.query("from formatted.rejected")).toEqual([]);
});

test("a US warning takes the widest of its sloping levels, and an outlook is not a warning", async () => {
  const us = {
    icaoId: "KKCI",
    seriesId: "7C",
    airSigmetType: "SIGMET",
    hazard: "CONVECTIVE",
    validTimeFrom: NOON,
    validTimeTo: NOON + 7200,
    altitudeLow1: null,
    altitudeLow2: 5000,
    altitudeHi1: 32_000,
    altitudeHi2: 34_000,
    rawAirSigmet: "CONVECTIVE SIGMET 7C VALID UNTIL 1400Z",
    coords: coords(box(-98, 35, -96, 37)),
  };
  const lake = await formatted([us, { ...us, airSigmetType: "OUTLOOK" }]);
  expect(
    await lake.query("select left(sigmet_id, 7) as id, hazard, base_ft, top_ft from formatted.sigmets"),
  ).toEqual([{ id: "KKCI-7C", hazard: "CONVECTIVE", base_ft: 5000, top_ft: 34_000 }]);
  expect(await lake.query("select reason from formatted.rejected")).toEqual([{ reason: "not a SIGMET" }]);
});

test("a top of 0 means that the levels are unknown", async () => {
  const lake = await formatted([sigmet({ base: 0, top: 0 }), sigmet({ base: 0, top: 9000 })]);
  expect(await lake.query("select base_ft, top_ft from formatted.sigmets order by top_ft")).toEqual([
    { base_ft: 0, top_ft: 9000 },
    { base_ft: null, top_ft: null },
  ]);
});

test("each bad item is rejected with its reason, beside a good one", async () => {
  const bad: [string, unknown][] = [
    ["not a SIGMET", {}],
    ["not a SIGMET", null],
    [
      "notice of no SIGMET",
      sigmet({ rawSigmet: "SIGW \nCONVECTIVE SIGMET...NONE \n \nOUTLOOK VALID 021355-021755" }),
    ],
    ["notice of no SIGMET", sigmet({ rawSigmet: "LFFF PARIS FIR NIL SIGMET=" })],
    [
      "test or exercise",
      sigmet({ rawSigmet: "LFFF SIGMET T09 VALID 021100/021500 LFPW-\nLFFF PARIS FIR TEST=" }),
    ],
    ["no time", sigmet({ validTimeFrom: null })],
    ["no time", sigmet({ validTimeTo: null })],
    ["unreadable valid_to", sigmet({ validTimeTo: "soon" })],
    ["validity ends before it starts", sigmet({ validTimeTo: NOON - 7200 })],
    ["validity too long", sigmet({ validTimeTo: NOON + 30 * 86_400 })],
    ["no hazard", sigmet({ hazard: "" })],
    ["no area", sigmet({ coords: [] })],
    ["no area", feature({ type: "Point", coordinates: [2, 48] })],
    ["area out of range", sigmet({ coords: coords(box(1, 47, 3, 99)) })],
    ["unreadable area", sigmet({ coords: [{ lon: "east", lat: 1 }] })],
    ["levels out of range", sigmet({ top: 3_500_000 })],
    ["base above top", sigmet({ base: 30_000, top: 20_000 })],
  ];
  const lake = await formatted([sigmet(), ...bad.map(([, item]) => item)]);
  const rejects = await lake.query("select reason from formatted.rejected order by position");
  expect(rejects.map((row) => row.reason)).toEqual(bad.map(([reason]) => reason));
  expect(await lake.query("select series from formatted.sigmets")).toEqual([{ series: "T01" }]);
});

test("a poll that repeats the warnings recomputes nothing", async () => {
  const [first, second] = [sigmet(), sigmet({ seriesId: "T02" })];
  const lake = await testLake({ catalogue });
  await lake.add("flights", [snapshot(NOON, [{}])]);
  await lake.add("sigmets", [[first, second]], { at: NOON * 1000 });
  await lake.run();
  await lake.add("sigmets", [[second, first]], { at: (NOON + 300) * 1000 });
  expect(await lake.run()).toMatchObject([{ table: "formatted.sigmets", written: 0, duplicates: 2 }]);
});

test("in any order, a reissue replaces its warning, a shortened copy wins, and another area is another row", {
  tags: ["slow"],
}, async () => {
  const files = [
    [sigmet()],
    [sigmet({ receiptTime: "2026-03-02T11:10:00Z", qualifier: "FRQ" })],
    [sigmet({ receiptTime: "2026-03-02T11:10:00Z", qualifier: "FRQ", validTimeTo: NOON })],
    [sigmet({ coords: coords(box(5, 47, 6, 48)) })],
  ];
  for (const lake of [await formatted(...files), await formatted(...files.reverse())]) {
    expect(await lake.query("select qualifier, valid_to from formatted.sigmets order by 1")).toEqual([
      { qualifier: "EMBD", valid_to: "2026-03-02T15:00:00Z" },
      { qualifier: "FRQ", valid_to: "2026-03-02T12:00:00Z" },
    ]);
  }
});

test("empty lists, a collector's wrapper and simulated replies are all read", async () => {
  const replies = [...simulateSigmets(DEMO)];
  const lake = await formatted(
    [],
    { type: "FeatureCollection", features: [] },
    { fetched: NOON, data: [sigmet()] },
    replies.map((reply) => JSON.stringify(reply)).join("\n"),
  );
  const simulated = new Set(replies.flat().map((each) => JSON.stringify(each))).size;
  expect(await lake.query("from formatted.sigmets")).toHaveLength(1 + simulated);
  expect(await lake.query("from formatted.rejected")).toEqual([]);
});

test.each([
  ["LFFF SIGMET T01 VALID 021100/021500 LFPW-", /not JSON.*format=json/],
  [[{ icaoId: "LFPG", rawOb: "LFPG 021200Z" }], /holds METARs/],
  [snapshot(NOON, [{}]), /Ingest it as flights/],
  [{ status: "error", error: "Invalid format" }, /error reply/],
])("%j is refused", async (file, message) => {
  await expect(formatted(file)).rejects.toThrow(message);
});
