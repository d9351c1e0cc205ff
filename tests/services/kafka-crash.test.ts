import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { seededRandom } from "../../src/models/random.ts";
import { testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";
import { startKafka } from "./support/kafka.ts";
import { kafkaLake, until } from "./support/kafka-clients.ts";

const KILLS = 10;
const SNAPSHOTS = ["180020", "180524", "180616", "181034"].map((time) =>
  recording(`opensky/world-evening/2026-02-09T${time}.json.gz`),
);

test("real snapshots give the rows of a direct ingest, through ten kills and a broker restart", async () => {
  const kafka = await startKafka();
  // A batch for each of some 90 messages, so there is a backlog at every kill.
  const { skysafe, rows, query, contents } = await kafkaLake(kafka, { SKYSAFE_STREAM_MAX_MESSAGES: "1" });
  await skysafe.ok(["ingest", "flights", ...SNAPSHOTS, "--to", "kafka"]);

  const random = seededRandom(8);
  for (let kill = 0; kill < KILLS; kill++) {
    const before = await rows("raw.files");
    const { child, done } = skysafe.start(["stream"]);
    try {
      await until(async () => (await rows("raw.files")) > before);
      if (kill === KILLS / 2) {
        // Paused, it cannot drain the topic first; it wakes to dead sockets and no broker.
        child.kill("SIGSTOP");
        await kafka.stop();
        const stored = await rows("raw.files");
        child.kill("SIGCONT");
        await kafka.restart();
        await until(async () => (await rows("raw.files")) > stored + 1);
      }
      await sleep(random() * 600);
    } finally {
      child.kill("SIGKILL");
    }
    expect((await done).code).toBeNull();
  }
  await skysafe.ok(["stream", "--once"], { env: { SKYSAFE_STREAM_MAX_MESSAGES: "30" } });

  const direct = await testLake();
  await direct.add(
    "flights",
    SNAPSHOTS.map((path) => readFileSync(path)),
  );
  await direct.run();
  // Equal counts in raw show that no message was stored twice, which the later layers would hide.
  const records = "select sum(records)::int as records from raw.files";
  expect(await query(records)).toEqual(await direct.query(records));
  // A reject also names its raw file, and the two lakes have different ones.
  const rejects = "select reason, record from formatted.rejected order by all";
  expect(await query(rejects)).toEqual(await direct.query(rejects));
  const [streamed, expected] = [await contents(), await direct.contents()];
  expect(expected["formatted.flights"]?.length).toBeGreaterThan(45_000);
  expect(Object.keys(streamed)).toEqual(Object.keys(expected));
  for (const table of Object.keys(expected).filter((name) => name !== "formatted.rejected")) {
    const differing = streamed[table]?.find((line, index) => line !== expected[table]?.[index]);
    expect([table, streamed[table]?.length, differing]).toEqual([table, expected[table]?.length, undefined]);
  }
});
