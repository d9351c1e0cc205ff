import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { workbookOf } from "../../input/packing.ts";
import { cli } from "../../support/cli.ts";
import { smallWorld } from "../../support/small-world.ts";
import { standIn } from "../../support/stand-in.ts";

const PLANNED = `-- time: first_seen
-- unique: leg_id
select leg_id, first_seen, callsign, gate, last_seen from usage.legs join schedule using (callsign)`;

test("legs joined to a schedule equal the whole query after late data and an edit, and a repeated key is refused", {
  tags: ["slow"],
}, async () => {
  const { cwd, ok, run, sql } = cli({ env: { SKYSAFE_TABLES_FOLDER: "tables" } });
  mkdirSync(join(cwd, "tables"));
  const [early, , late] = smallWorld().slice(1);
  const expectWhole = async (rows: number) => {
    await ok(["run", "--offline"]);
    const stored = await sql("from custom.planned order by all");
    expect(stored).toEqual(await sql(`from (${PLANNED}) order by all`));
    expect(new Set(stored.map(({ callsign }) => callsign)).size).toBe(rows);
    return stored;
  };
  await ok(["ingest", "flights", "-"], { input: late.text });
  await ok(["run", "--offline"]);
  const callsigns = (
    await sql("select distinct callsign from legs where callsign is not null order by 1 limit 9")
  ).map(Object.values);
  const schedule = (rows) =>
    writeFileSync(
      join(cwd, "tables/schedule.csv"),
      ["Callsign;Gate", ...rows.map((row, n) => `${row};00${n}`)].join("\r\n"),
    );
  schedule(callsigns.slice(0, 6));
  writeFileSync(join(cwd, "tables/planned.sql"), PLANNED);
  const first = await expectWhole(6);

  await ok(["ingest", "flights", "-"], { input: early.text });
  expect(await expectWhole(6)).not.toEqual(first);
  schedule(callsigns.slice(1));
  const last = await expectWhole(8);
  expect(last.map(({ gate }) => gate)).toContain("000");

  schedule([...callsigns, callsigns[0]]);
  const { code, stderr } = await run(["run", "--offline"]);
  expect(code).toBe(1);
  expect(stderr).toMatch(/planned\.sql, line 2.*leg_id.*[0-9a-f]{6}-2026/s);
  expect(await sql("from custom.planned order by all")).toEqual(last);
});

test("a run that is killed between two posts repeats neither", { tags: ["slow"] }, async () => {
  const began = Math.floor(Date.now() / 1000) - 50;
  const listed = (hex: string) => ({
    hex,
    flight: `UAE${hex.at(-1)}`,
    t: "A388",
    lat: 40.7,
    lon: -73.9,
    alt_baro: 9000,
    gs: 250,
    seen: 0,
    seen_pos: 0,
  });
  const receiver = await standIn({ json: { now: began, aircraft: [] } });
  const hook = await standIn({ status: 204 });
  const off = ["OPEN_METEO", "METAR", "SIGMET", "STANDING_DATA"].map((name) => [
    `SKYSAFE_${name}_ENABLED`,
    "false",
  ]);
  const { ok, start } = cli({ env: { ...Object.fromEntries(off), SKYSAFE_WEBHOOK_URL: hook.url } });
  await ok(["init", "--around", "JFK", "--source", `${receiver.url}/aircraft.json`]);
  await ok(["run"]);

  receiver.always({ json: { now: began + 20, aircraft: ["896001", "896002", "896003"].map(listed) } });
  const doomed = start(["run"]);
  hook.next({ status: 204 }, () => {
    doomed.child.kill("SIGKILL");
    return { fault: "hang-up" };
  });
  expect((await doomed.done).code).toBeNull();
  await ok(["run"]);
  await ok(["run"]);
  const taken = hook.requests.filter((_, index) => index !== 1).map(({ body }) => JSON.parse(body).callsign);
  expect(taken.sort()).toEqual(["UAE1", "UAE2", "UAE3"]);
});

test("a workbook in the tables folder is a table", { tags: ["slow"] }, async () => {
  const { cwd, ok, sql } = cli({ env: { SKYSAFE_TABLES_FOLDER: "." } });
  const rows = [["Our fleet"], [], ["ICAO24", "Seats", "Gate"], ["3e1234", 180, "0020"], [400123, 4, "7"]];
  writeFileSync(join(cwd, "fleet.xlsx"), workbookOf({ Fleet: rows }));
  await ok(["init"]);
  await ok(["run", "--offline"]);
  expect(await sql("from custom.fleet order by 1")).toEqual([
    { icao24: "3e1234", seats: 180, gate: "0020" },
    { icao24: "400123", seats: 4, gate: "7" },
  ]);
});
