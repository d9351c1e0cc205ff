import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { backlog } from "../../../src/engine/backlog.ts";
import { byName } from "../../../src/engine/catalogue/catalogue.ts";
import { hasReadAnything } from "../../../src/engine/cursor.ts";
import { catalogue } from "../../../src/subjects/catalogue.ts";
import { NOON } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { ERROR_PAGE } from "../../support/stand-in-sources.ts";
import { box, coords, sigmet } from "../hazards/support.ts";
import { liveLake } from "../live/support.ts";
import { airep, cacheCsv, pirep, receiverLog } from "./support.ts";

async function formatted(columns: string, ...files: unknown[]) {
  const { add, run, query } = await testLake();
  await add("pireps", files);
  await run({ layers: ["formatted"] });
  return (await query(`select ${columns} from pireps order by observed_at, raw_text`)).map(Object.values);
}

const inOrder = (reports: object[]) => reports.map((report, index) => ({ ...report, obsTime: NOON + index }));

test("turbulence and icing are read from the text on one scale, and remarks are not", async () => {
  const cases = {
    "/TB SMTH": ["none", null],
    "/TB CONS LT CHOP/IC NEGATIVE ICE": ["light", "none"],
    "/TB LGT - MOD": ["light-moderate", null],
    "/TB LGT OCNL MDT CHOP": ["moderate", null],
    "/TB MOD TO SVR/IC T RIME": ["moderate-severe", "trace"],
    "/TB LGT-MOD OCNL SEV": ["severe", null],
    "/TB SEV-EXTM/IC HVY": ["extreme", "severe"],
    "/TB LGT NEG SEV": ["light", null],
    "/TB MOD RIME": [null, "moderate"],
    "/SK BKN030/RM NO MOD TB TODAY": [null, null],
    " TB MODERATE SK IC RM SEV DELAYS": ["moderate", null],
  };
  const reports = inOrder(Object.keys(cases).map((text) => pirep(text)));
  expect(await formatted("turbulence, icing", reports)).toEqual(Object.values(cases));
});

test("decoded fields come before the text, and the worse layer gives the levels", async () => {
  const json = inOrder([
    pirep("/TB SEV", { tbInt1: "LGT-MOD", tbBas1: 0, tbTop1: 160 }),
    pirep("/TB MOD 190-165"),
    pirep("/TB MOD BLO 030"),
  ]);
  const csv = cacheCsv([
    { time: "2026-03-02T13:00:00Z", first: "LGT,30000,35000", second: "MOD,20000,24000" },
  ]);
  expect(
    await formatted("turbulence, turbulence_base_ft, turbulence_top_ft, altitude_ft", json, csv),
  ).toEqual([
    ["light-moderate", 0, 16_000, 35_000],
    ["moderate", 16_500, 19_000, 35_000],
    ["moderate", 0, 3000, 35_000],
    ["moderate", 20_000, 24_000, 35_000],
  ]);
});

test("a 0 counts only where the text has it", async () => {
  const zeros = { fltLvl: 0, temp: 0, wdir: 0, wspd: 0 };
  const reports = inOrder([pirep("/FLDURD", zeros), pirep("/FL000/TA 00/WV CALM", zeros)]);
  expect(await formatted("altitude_ft, temperature_c, wind_speed_kt", reports)).toEqual([
    [null, null, null],
    [0, 0, 0],
  ]);
});

test("reports and METARs are not taken for one another, and one without a place is rejected", async () => {
  const { add, run, query } = await testLake();
  const metar = { obsTime: NOON, lat: 49, lon: 2, rawOb: "LFPG 021200Z 24010KT 9999 FEW020 12/05 Q1008" };
  await expect(add("pireps", [[metar]])).rejects.toThrow("Ingest it as metars");
  await expect(add("sigmets", [[pirep("/TB MOD"), airep()]])).rejects.toThrow("Ingest it as pireps");
  await add("pireps", [[pirep("/TB MOD"), pirep("/TB LGT", { lat: null })]]);
  await run({ layers: ["formatted"] });
  expect(await query("select reason from rejected")).toEqual([{ reason: "no position" }]);
});

test("the world's file is polled only when switched on, and a web page is not stored", async () => {
  const off = await liveLake();
  expect((await off.poll("pireps")).message).toBe("off, as pirep.enabled is false");
  expect(off.pirep.requests).toEqual([]);

  const live = await liveLake({ "pirep.enabled": true });
  const outcomes = [];
  for (const reply of [{ body: gzipSync(cacheCsv([{}, {}])) }, ERROR_PAGE, { json: [] }]) {
    live.pirep.next(reply);
    outcomes.push(await live.poll("pireps", { force: true }));
  }
  expect(outcomes).toMatchObject([
    { message: "fetched 2 reports" },
    { outcome: "failed" },
    { message: "there is nothing to fetch at present" },
  ]);
  await live.run({ layers: ["formatted"] });
  expect(await live.query("select count(*) as reports from pireps")).toEqual([{ reports: 2 }]);
});

test("a late report gives an encounter and a line to the flights that passed near it, and costs nothing before", {
  tags: ["slow"],
}, async () => {
  const { add, run, query, context } = await testLake();
  const eastwards = (minute: number) =>
    [
      { hex: "aaa001", flight: "NEAR1", lat: 48.1 },
      { hex: "aaa002", flight: "WIDE1", lat: 48.6 },
      { hex: "aaa003", flight: "LOW1", lat: 48.1, alt_baro: 32_000 },
    ].map((each) => ({ ...each, lon: 0.187 * minute }));
  await add("flights", [receiverLog(22, eastwards)]);
  await add("sigmets", [
    [sigmet({ hazard: "ICE", qualifier: "SEV", coords: coords(box(3, 48.5, 3.6, 49)) })],
  ]);
  const passes = byName(catalogue.derived, "work.pirep_passes");
  await run();
  expect(hasReadAnything(await context.lake.snapshot(passes))).toBe(false);
  expect(await backlog(context, passes)).toBe(0);

  await add("pireps", [
    [
      pirep("/TB MOD-SEV", { obsTime: NOON - 600 }),
      pirep("/TB LGT-MOD/IC LGT"),
      pirep("/TB SEV/RM TOO EARLY", { obsTime: NOON - 3600 }),
      pirep("/TB SEV/RM TOO LATE", { obsTime: NOON + 1200 }),
    ],
    cacheCsv([{ first: "SEV,,", isBad: true }]),
  ]);
  await run();
  const encounters = await query(`
    select callsign, source, hazard, severity, strftime(start_time, '%M') || '-' || strftime(end_time, '%M') as minutes
    from encounters order by 1`);
  expect(encounters.map(Object.values)).toEqual([
    ["NEAR1", "pirep", "TURB", "moderate-severe", "08-14"],
    ["WIDE1", "sigmet", "ICE", "severe", "17-19"],
  ]);
  expect(await query("select text from stories where kind in ('pirep', 'sigmet') order by time")).toEqual([
    {
      text: expect.stringMatching(
        /^It passes 12 km from where a pilot reported moderate to severe turbulence, 18 min before\./,
      ),
    },
    { text: "It is inside a SIGMET for severe icing, and stays for at least 2 min." },
  ]);
});
