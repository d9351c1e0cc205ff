import { expect, test } from "vitest";
import { ingest } from "../../src/engine/raw/ingest.ts";
import { run } from "../../src/jobs/run.ts";
import { verify } from "../../src/jobs/upkeep/verify.ts";
import { byPartition } from "../../src/lake/delta/state.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { FEWEST_PARTITIONS } from "../../src/lake/sparse.ts";
import { FolderStore } from "../../src/lake/store/folder-store.ts";
import { partitionAt } from "../../src/lake/table-spec.ts";
import { catalogue } from "../../src/subjects/catalogue.ts";
import { currentWeather, NOON, snapshot } from "../support/feeds.ts";
import { bytesOf, testLake } from "../support/lake.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { watchedStore } from "../support/watched-store.ts";

// Legs are made from the last 63 hours, so the cost is level only after those. The first three days come in one run.
const RUNS_AN_HOUR = 2;
const RUNS_A_DAY = 24 * RUNS_AN_HOUR;
const RUNS_A_CYCLE = (FEWEST_PARTITIONS - 1) * RUNS_AN_HOUR;
const FIRST_RUN = 3 * RUNS_A_DAY - 1;
const RUNS = 4.5 * RUNS_A_DAY;

test("a run costs no more on the fifth day than on the fourth, and leaves one file for each closed hour", {
  timeout: 3_000_000,
}, async () => {
  const folder = temporaryFolder();
  const costs: number[] = [];
  for (let turn = 0; turn < RUNS; turn++) {
    const time = NOON + (turn * 86_400) / RUNS_A_DAY;
    // A new process each time, as under cron: nothing is remembered between runs.
    const { store, requests } = watchedStore(new FolderStore(folder));
    const { context, close } = await testLake({ store, now: () => time * 1000 });
    const fetched = (reply: object) => [
      { name: "live.json", options: { at: time * 1000 }, content: bytesOf(reply) },
    ];
    await ingest(context, "flights", fetched(snapshot(time, [{}, { onGround: true }, { latitude: null }])), {
      live: true,
    });
    if (turn % RUNS_AN_HOUR === 0)
      await ingest(context, "weather", fetched(currentWeather(time)), { live: true });
    if (turn >= FIRST_RUN) expect((await run(context, { command: "run" })).errors).toEqual([]);
    await close();
    costs.push(requests.length);
  }
  // A run reads the newest hours' files, which are merged in cycles. So whole cycles are compared, a day apart.
  const [earlier, last] = [RUNS - RUNS_A_DAY, RUNS].map((end) =>
    costs.slice(end - RUNS_A_CYCLE, end).toSorted((a, b) => a - b),
  );
  console.info("Requests of a run, in two cycles:", earlier.join(" "), "and", last.join(" "));
  expect(last[0]).toBeLessThanOrEqual(earlier[0]);
  expect(last[RUNS_A_CYCLE >> 1]).toBeLessThanOrEqual(earlier[RUNS_A_CYCLE >> 1] + 1);

  const { lake, context } = await testLake({ settings: { lake: folder } });
  const lastHour = (NOON + (RUNS / RUNS_AN_HOUR - 1) * 3600) * 1000;
  for (const table of catalogue.tables.filter(({ partition }) => partition !== "none")) {
    const closed = (await (await lake.snapshot(table)).files()).filter(
      (file) => partitionAt(table.partition, file.from).to <= lastHour,
    );
    expect(
      byPartition(table, closed).filter((files) => files.length > 1),
      table.name,
    ).toEqual([]);
  }
  expect(await verify(context, ALL_TIME)).toMatchObject({
    problems: [],
    accounts: [{ formatted: 2 * RUNS, rejected: RUNS }, { formatted: RUNS / RUNS_AN_HOUR }],
  });
});
