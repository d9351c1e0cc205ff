import { expect, test } from "vitest";
import { verify } from "../../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { transact } from "../../../src/lake/transaction.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { smallCatalogue } from "../../support/small-catalogue.ts";
import { customLake } from "./support.ts";

const withKey = (key: string) =>
  `-- time: t\n-- unique: ${key}\nselect observation_time as t, icao24, callsign from flights`;
const small = (tables: Record<string, string>) => customLake(tables, { catalogue: smallCatalogue });

test("a key that comes again days later stops its commit, with the line and an example", async () => {
  const lake = await small({ seen: withKey("icao24") });
  await lake.fly(0).then(() => lake.run());
  await lake.add("flights", [snapshot(NOON + 3 * 86_400, [{ icao24: "abc002" }, { icao24: "abc009" }])]);
  expect(await lake.failure()).toContain(
    'seen.sql, line 2: "unique: icao24" does not hold for 1 repeated key:\n  {"icao24":"abc002","rows with it":2}\ncustom.seen stays as it was.',
  );
  expect(await lake.rows("seen")).toBe(3);

  lake.save("seen", withKey("icao24, t"));
  await lake.run();
  expect(await lake.rows("seen")).toBe(5);
  // A new key holds for the rows that are stored already.
  lake.save("seen", withKey("callsign, t"));
  expect(await lake.failure()).toMatch(/"unique: callsign, t" does not hold for 2 repeated keys/);
});

test("a row that late data moves is no repeat of itself", async () => {
  const lake = await small({
    firsts:
      "-- time: t\n-- look_back: 3h\n-- unique: icao24\nselect min(observation_time) as t, icao24 from flights group by all",
  });
  await lake.fly(100).then(() => lake.run());
  await lake.fly(0).then(() => lake.run());
  expect(await lake.query("select distinct t from firsts")).toEqual([{ t: "2026-03-02T12:00:00Z" }]);
});

test("verify holds a built-in table to its key", async () => {
  const lake = await small({});
  await lake.fly(0).then(() => lake.run());
  const table = smallCatalogue.derived.find(({ name }) => name === "enriched.track_points");
  await transact(lake.lake.table(table), async (transaction) => {
    await lake.lake.withWorkspace(async (workspace) => {
      await workspace.mount(transaction);
      await transaction.append(workspace, transaction.base.totals.span, `from ${table.name} limit 1`);
    });
    return transaction.commit({ operation: "WRITE" });
  });
  expect((await verify(lake.context, ALL_TIME)).problems).toEqual([
    expect.stringMatching(
      /track_points.sql, line \d+: "unique: icao24, observation_time" does not hold.*rebuild enriched.track_points/s,
    ),
  ]);
});
