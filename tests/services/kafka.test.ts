import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { ensureTopics } from "../../src/clients/kafka/topics.ts";
import { feedKafka } from "../../src/jobs/publish/kafka.ts";
import { streamLags } from "../../src/jobs/stream/lag.ts";
import { withLock } from "../../src/lake/lock.ts";
import { NOON, snapshot } from "../support/feeds.ts";
import { testLake } from "../support/lake.ts";
import { standInSources } from "../support/stand-in-sources.ts";
import { type KafkaServer, startKafka } from "./support/kafka.ts";
import { consume, kafkaLake, produce, produceInJava, until, withAdmin } from "./support/kafka-clients.ts";

let kafka: KafkaServer;
beforeAll(async () => {
  kafka = await startKafka();
});

/** Messages of one aircraft each, all with different rows. */
const positions = (amount: number, from = 0) =>
  Array.from({ length: amount }, (_, index) =>
    snapshot(NOON, [{ icao24: (0xa00000 + from + index).toString(16) }]),
  );

const STORED = "select coalesce(sum(records), 0)::int as n from raw.files";

test("topics are created once", async () => {
  const { context } = await testLake({ settings: { "kafka.brokers": kafka.brokers } });
  const names = [
    "flight-raw-data",
    "traffic-stream",
    "flight-processed-data",
    "flight-aggregated-data",
    "flight-invalid",
  ];
  for (const created of [true, false]) {
    expect(await ensureTopics(context.settings.kafka)).toEqual(
      names.map((topic) => ({ topic, partitions: 3, created })),
    );
  }
});

describe("stream", () => {
  test("simulated flights and sensors give the rows of the same data ingested directly", async () => {
    const { skysafe, contents, query, context, topics } = await kafkaLake(kafka, {
      SKYSAFE_STREAM_MAX_MESSAGES: "700",
    });
    const direct = await testLake();
    for (const [kind, dataset] of [
      ["flights", "flights"],
      ["sensors", "road"],
    ] as const) {
      const args = ["simulate", kind, "--duration", "15m", "--aircraft", "100"];
      await skysafe.ok([...args, "--to", "kafka", "--rate", "5000"]);
      await direct.add(dataset, [(await skysafe.ok(args)).stdout]);
    }
    await direct.run();
    const batches = (await skysafe.ok(["stream", "--once", "--json"])).stdout.trim().split("\n");

    expect(batches.map((line) => JSON.parse(line).topics[0])).toEqual([
      { topic: topics.flights, messages: 700, lag: 800 },
      { topic: topics.flights, messages: 700, lag: 100 },
      { topic: topics.flights, messages: 100, lag: 0 },
    ]);
    const ignored = { "formatted.rejected": [] };
    expect({ ...(await contents()), ...ignored }).toEqual({ ...(await direct.contents()), ...ignored });
    expect((await skysafe.ok(["stream", "--once"])).stdout).toBe("Up to date.\n");
    expect(await query(STORED)).toEqual([{ n: 2400 }]);
    expect((await streamLags(context)).map(({ lag }) => lag)).toEqual([0, 0]);
    expect((await skysafe.run(["status"])).stdout).toContain(topics.sensors);
  });

  test("bad messages are kept byte for byte and rejected, and the stream goes on", async () => {
    const { skysafe, query, rows, topics, folder } = await kafkaLake(kafka);
    await produce(kafka, topics.flights, [Buffer.from([0xff, 0xfe]), undefined, Buffer.from("{oops")], 0);
    await skysafe.ok(["stream", "--once"]);
    const [file] = await query("select path from raw.files");
    const lines = gunzipSync(readFileSync(join(folder, String(file?.path))))
      .toString()
      .trim()
      .split("\n");
    expect(lines.slice(1).map((line) => JSON.parse(line).value)).toEqual([{ base64: "//4=" }, null, "{oops"]);

    await produce(kafka, topics.flights, positions(2));
    await skysafe.ok(["stream", "--once"]);
    expect(await query("select reason from formatted.rejected order by position")).toEqual(
      ["not UTF-8", "message has no value", "not JSON"].map((reason) => ({ reason })),
    );
    expect(await rows("formatted.flights")).toBe(2);
  });

  test("reads every codec of the Java producer, and only what it committed", async () => {
    const { skysafe, query, topics } = await kafkaLake(kafka, { SKYSAFE_STREAM_MAX_MESSAGES: "4000" });
    const sends = (amount: number, from: number) =>
      positions(amount, from).map(
        (message, index) => `send ${topics.flights} ${index} ${JSON.stringify(message)}`,
      );
    const codecs = ["none", "gzip", "snappy", "lz4", "zstd"];
    await produceInJava(kafka, [
      ...codecs.flatMap((codec, index) => [`codec ${codec}`, ...sends(3000, index * 3000), "commit"]),
      // The first is larger than a fetch, so its marker comes in a later reply.
      ...[
        "codec none",
        ...sends(20_000, 100_000),
        "abort",
        ...sends(5, 15_000),
        "commit",
        ...sends(5, 200_000),
        "abort",
      ],
    ]);
    await skysafe.ok(["stream", "--once"]);
    expect(await query(STORED)).toEqual([{ n: 15_005 }]);
    expect(await query("select count(*) as n, max(icao24) as last from formatted.flights")).toEqual([
      { n: 15_005, last: (0xa00000 + 15_004).toString(16) },
    ]);
  });

  test("two streams share a lake, through new partitions and the death of one", async () => {
    const { skysafe, query, rows, topics } = await kafkaLake(kafka);
    const [first, second] = [0, 1].map(() => skysafe.start(["stream", "--every", "300ms"]));
    try {
      for (let round = 0; round < 6; round++) {
        await produce(kafka, topics.flights, positions(50, round * 50));
        await until(async () => (await rows("raw.files")) > round);
      }
      const grown = { name: topics.flights, count: 5, assignments: null as never };
      await withAdmin(kafka, (admin) => admin.createPartitions({ topics: [grown] }));
      await until(() =>
        withAdmin(kafka, async (admin) => {
          const metadata = await admin.metadata({ topics: [topics.flights] });
          return metadata.topics.get(topics.flights)?.partitionsCount === 5;
        }),
      );
      first?.child.kill("SIGKILL");
      await produce(kafka, topics.flights, positions(20, 300), 4);
      await until(async () => (await rows("usage.dashboard")) === 320);
    } finally {
      first?.child.kill("SIGKILL");
      second?.child.kill("SIGTERM");
    }
    expect((await second?.done)?.code).toBe(0);
    expect(await consume(kafka, topics.flights)).toHaveLength(320);
    expect(await query(STORED)).toEqual([{ n: 320 }]);
  });

  test("while another run holds the lake, messages reach raw, and the tables follow", async () => {
    const { skysafe, rows, topics, lake } = await kafkaLake(kafka);
    await produce(kafka, topics.flights, positions(3));
    await lake.beforeWriting();
    const { done } = await withLock(lake, async () => {
      const running = skysafe.start(["stream", "--once"]);
      await new Promise((resolve) => running.child.stdout.once("data", resolve));
      expect([await rows("raw.files"), await rows("formatted.flights")]).toEqual([1, 0]);
      return running;
    });
    expect(await done).toMatchObject({ code: 0, stdout: expect.stringContaining("the lake is busy") });
    expect(await rows("formatted.flights")).toBe(3);
  });

  test("messages that retention removed, or a topic created again, stop it until the gap is accepted", async () => {
    const { skysafe, query, rows, topics } = await kafkaLake(kafka);
    const name = topics.flights;
    await produce(kafka, name, positions(2), 0);
    await skysafe.ok(["stream", "--once"]);
    await produce(kafka, name, positions(5, 2), 0);
    await withAdmin(kafka, (admin) =>
      admin.deleteRecords({ topics: [{ name, partitions: [{ partition: 0, offset: 5n }] }] }),
    );
    const removed = "partition 0: offsets 2 to 4 were removed";
    expect(await skysafe.run(["stream"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(removed),
    });
    await skysafe.ok(["stream", "--once", "--accept-gaps"]);
    expect(await rows("formatted.flights")).toBe(4);

    await withAdmin(kafka, async (admin) => {
      await admin.deleteTopics({ topics: [name] });
      await admin.createTopics({ topics: [name], partitions: 1 });
    });
    // More than the old one had, so the offsets alone would not tell.
    await produce(kafka, name, positions(10, 100));
    expect(await skysafe.run(["stream"])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("created again"),
    });
    await skysafe.ok(["stream", "--once", "--accept-gaps"]);
    await skysafe.ok(["stream", "--once"]);
    expect(await rows("formatted.flights")).toBe(14);
    expect(await query("select reason, record from formatted.rejected order by extracted_at")).toEqual(
      [removed, "created again"].map((text) => ({
        reason: "gap in the topic",
        record: expect.stringContaining(text),
      })),
    );
  });

  test("a missing topic is named, with the remedy", async () => {
    const { skysafe } = await kafkaLake(kafka, {
      SKYSAFE_KAFKA_FLIGHTS_TOPIC: "none",
      SKYSAFE_KAFKA_SENSORS_TOPIC: "off",
    });
    for (const args of [
      ["stream", "--once"],
      ["simulate", "flights", "--to", "kafka"],
    ]) {
      const { code, stderr } = await skysafe.run(args);
      expect([code, stderr]).toEqual([1, expect.stringMatching(/topic none does not exist.*init --kafka/)]);
    }
  });
});

describe("publish", () => {
  const on = { SKYSAFE_KAFKA_PUBLISH: "true" };

  test("sends features and rejects once, and a window when it closes and when it changes", async () => {
    const { skysafe, topics, add } = await kafkaLake(kafka, on);
    const windows = async () =>
      (await consume(kafka, topics.aggregated))
        .map(({ key, value }) => [key, value.window_start, value.flight_events])
        .sort();
    await produce(kafka, topics.flights, [
      snapshot(NOON, [{}, { velocity: null }, { timePosition: NOON - 61 }, { latitude: null }]),
    ]);
    await skysafe.ok(["stream", "--once"]);
    await skysafe.ok(["publish", "--to", "kafka"]);

    const processed = (await consume(kafka, topics.processed)).sort((a, b) =>
      String(a.key) < String(b.key) ? -1 : 1,
    );
    expect(processed.map(({ key, value }) => [key, value.data_quality])).toEqual([
      ["abc001", "complete"],
      ["abc002", "partial"],
      ["abc003", "stale"],
    ]);
    expect(processed[0]?.value).toMatchObject({
      event_time: "2026-03-02T12:00:00Z",
      heading: 90,
      flight_phase: "cruise",
      velocity_kmh: 828,
      prev_altitude: null,
      processing_timestamp: expect.stringMatching(/^20.*T.*Z$/),
    });
    expect(await consume(kafka, topics.invalid)).toMatchObject([
      { key: "abc004", value: { reason: "no position" } },
    ]);
    expect(await windows()).toEqual([]);

    const closed = ["abc001", "abc002", "abc003"].map((key) => [key, "2026-03-02T12:00:00Z", 1]);
    await add("flights", [snapshot(NOON + 600, [{}])]);
    await skysafe.ok(["run", "--offline"]);
    expect(await windows()).toEqual(closed);
    await add("flights", [snapshot(NOON + 60, [{}])]);
    await skysafe.ok(["run", "--offline"]);
    expect(await windows()).toEqual([...closed, ["abc001", "2026-03-02T12:00:00Z", 2]].sort());
  });

  test("the last window closes once the feed has been silent for ten minutes", async () => {
    const { topics } = await kafkaLake(kafka);
    let now = (NOON + 5) * 1000;
    const names = { "kafka.aggregated_topic": topics.aggregated, "kafka.processed_topic": "off" };
    const settings = { "kafka.brokers": kafka.brokers, ...names };
    const { add, run, context } = await testLake({ settings, now: () => now });
    await add("flights", [snapshot(NOON, [{}])]);
    await run();
    const sent = [];
    for (const minutes of [9, 2, 2]) {
      now += minutes * 60_000;
      sent.push(await feedKafka(context));
    }
    expect(sent).toEqual([0, 1, 0]);
  });

  test("resumes after an outage, fits a small limit, and is not blocked by a message over it", async () => {
    const { skysafe, topics, add } = await kafkaLake(kafka, { ...on, SKYSAFE_KAFKA_COMPRESSION: "none" });
    const limited = `${topics.processed}-small`;
    const configs = [{ name: "max.message.bytes", value: "20000" }];
    await withAdmin(kafka, (admin) => admin.createTopics({ topics: [limited], partitions: 2, configs }));
    await add("flights", [snapshot(NOON, Array(300).fill({}))]);
    const env = { SKYSAFE_KAFKA_PROCESSED_TOPIC: limited };

    const down = { ...env, SKYSAFE_KAFKA_BROKERS: "127.0.0.1:9", SKYSAFE_KAFKA_TIMEOUT: "1s" };
    expect(await skysafe.run(["run", "--offline"], { env: down })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Kafka at 127.0.0.1:9 could not write"),
    });
    await skysafe.ok(["publish", "--to", "kafka"], { env });
    const keys = (await consume(kafka, limited)).map(({ key }) => key);
    expect([keys.length, new Set(keys).size]).toEqual([300, 300]);

    const tiny = `${topics.processed}-tiny`;
    await withAdmin(kafka, (admin) =>
      admin.createTopics({ topics: [tiny], configs: [{ ...configs[0], value: "200" }] }),
    );
    const publish = () =>
      skysafe.ok(["publish", "--to", "kafka"], { env: { SKYSAFE_KAFKA_PROCESSED_TOPIC: tiny } });
    expect((await publish()).stderr).toMatch(
      /refused 300 messages as over its max.message.bytes, the first for abc001/,
    );
    expect((await publish()).stderr).toBe("");
  });

  test("fills a topic that was created again, and gives a compacted one a key for every reject", async () => {
    const { skysafe, topics, add } = await kafkaLake(kafka, on);
    await add("flights", [snapshot(NOON, [{}, { icao24: null }])]);
    await skysafe.ok(["run", "--offline"]);
    const again = [topics.processed, topics.invalid];
    const configs = [{ name: "cleanup.policy", value: "compact" }];
    await withAdmin(kafka, (admin) => admin.deleteTopics({ topics: again }));
    await until(() =>
      withAdmin(kafka, (admin) => admin.createTopics({ topics: again, configs })).catch(() => false),
    );

    const { stdout, stderr } = await skysafe.ok(["publish", "--to", "kafka"]);
    expect(stdout).toContain("sent 2 rows");
    expect(stderr).toContain(`${topics.processed} has been made anew`);
    expect(await consume(kafka, topics.processed)).toMatchObject([{ key: "abc001" }]);
    const [{ key, value }] = await consume(kafka, topics.invalid);
    expect([key, value.icao24]).toEqual([`${value.raw_id}:${value.position}`, null]);
    expect((await skysafe.ok(["publish", "--to", "kafka"])).stdout).toContain("sent 0 rows");
  });

  test("a key goes to the partition that the Java producer picks", async () => {
    const { skysafe, topics, add } = await kafkaLake(kafka, on);
    const sent = snapshot(NOON, Array(40).fill({}));
    await add("flights", [sent]);
    await skysafe.ok(["run", "--offline"]);
    const lines = sent.states.map(([key]) => `send ${topics.sensors} ${key} {}`);
    await produceInJava(kafka, ["codec none", ...lines, "commit"]);
    const places = async (topic: string) =>
      (await consume(kafka, topic, 40)).map(({ key, partition }) => `${key} ${partition}`).sort();
    expect(await places(topics.processed)).toEqual(await places(topics.sensors));
  });
});

test.each(["none", "gzip", "snappy", "lz4"])(
  "the relay writes %s, and a refused file stops no other",
  async (codec) => {
    const { skysafe, topics, lake } = await kafkaLake(kafka, { SKYSAFE_KAFKA_COMPRESSION: codec });
    const world = snapshot(NOON, Array(12_000).fill({}));
    writeFileSync(join(skysafe.cwd, "world.json"), JSON.stringify(world));
    const { code, stderr } = await skysafe.run([
      "ingest",
      "flights",
      "absent.json",
      "world.json",
      "--to",
      "kafka",
    ]);
    expect([code, stderr]).toEqual([2, expect.stringContaining("absent.json: there is no such file")]);
    const parts = (await consume(kafka, topics.flights)).map(({ value }) => value as typeof world);
    expect(new Set(parts.map(({ time }) => time))).toEqual(new Set([NOON]));
    expect(new Set(parts.flatMap(({ states }) => states.map(([address]) => address))).size).toBe(12_000);
    expect(await lake.store.get("_skysafe/format.json")).toBeUndefined();
  },
);

test("the relay passes on live positions, and asks for none while Kafka is down", async () => {
  const { env, opensky } = await standInSources();
  const { skysafe, rows } = await kafkaLake(kafka, env);
  const args = ["ingest", "flights", "--to", "kafka"];
  const down = { SKYSAFE_KAFKA_BROKERS: "127.0.0.1:9", SKYSAFE_KAFKA_TIMEOUT: "1s" };
  expect([(await skysafe.run(args, { env: down })).code, opensky.requests.length]).toEqual([1, 0]);
  expect([(await skysafe.run([...args, "--withdraw"])).code, opensky.requests.length]).toEqual([2, 0]);
  expect((await skysafe.ok(args)).stdout).toContain("sent 2 records in 1 message");
  expect(await rows("raw.files")).toBe(0);
  await skysafe.ok(["stream", "--once"]);
  expect(await rows("formatted.flights")).toBe(2);
});
