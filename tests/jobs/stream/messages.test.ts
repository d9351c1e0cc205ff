import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { paced } from "../../../src/clients/kafka/paced.ts";
import type { Reading } from "../../../src/input/reader.ts";
import { positionMessages } from "../../../src/jobs/stream/positions.ts";
import { readDataset } from "../../../src/subjects/datasets.ts";
import { packMessages } from "../../../src/subjects/messages.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { bytesOf, testLake } from "../../support/lake.ts";
import { temporaryFolder } from "../../support/temporary.ts";

const SENT = (NOON + 3600) * 1000;
const ENVELOPE = { envelope: "messages" } as const;

function packed(values: unknown[], dataset = "flights", gaps: string[] = []) {
  const heading = { topic: "t", topic_id: "id", from_offsets: [0], to_offsets: [values.length], gaps };
  const messages = values.map((value, offset) => {
    return {
      partition: 0,
      offset,
      timestamp: SENT,
      key: null,
      value: value === null ? null : bytesOf(value),
      headers: [],
    };
  });
  return packMessages(dataset, heading, messages);
}

const batch = (values: unknown[]) => packed(values).content;

async function contentsOf({ batches, ...reading }: Reading) {
  const records = [];
  for await (const some of batches) records.push(...some);
  return { ...reading, records };
}

test.each(["flights", "road"] as const)(
  "a batch of %s reads the same in memory as from its file",
  async (dataset) => {
    const good = [snapshot(NOON, [{}, { callsign: "É\n\u2028" }]), { sensor_id: "S1", average_speed: 50 }];
    const values = [...good, null, Buffer.from([0xc3]), "\uFEFF[]", '"\\ud800"', "\0\n"];
    const { content, reading } = packed(values, dataset, ["offsets 0 to 9 were removed"]);
    const file = join(temporaryFolder(), "batch");
    writeFileSync(file, await content);
    const inMemory = await contentsOf(reading);
    expect(inMemory.records.filter(({ problem }) => !problem)).not.toHaveLength(0);
    expect(inMemory.records[0].problem).toBe("gap in the topic");
    expect(await contentsOf(await readDataset(dataset, file, ENVELOPE))).toEqual(inMemory);
  },
);

test("every form of message is dated by its own content, and by the broker only as a last resort", async () => {
  const { add, run, query } = await testLake();
  const vector = snapshot(NOON + 1, [{ icao24: "abc002" }]).states[0];
  const named = { icao24: "abc003", latitude: 48, longitude: 2 };
  const values = [
    snapshot(NOON, [{}]),
    vector,
    { ...named, time: NOON + 2 },
    `\uFEFF${JSON.stringify(named)}`,
  ];
  await add("flights", [await batch(values)], ENVELOPE);
  await add("road", [await batch([[{ sensor_id: "S1", average_speed: 50, traffic_density: 9 }]])], ENVELOPE);
  await run({ layers: ["formatted"] });
  expect(await query("select icao24, observation_time as time from formatted.flights order by time")).toEqual(
    [
      { icao24: "abc001", time: "2026-03-02T12:00:00Z" },
      { icao24: "abc002", time: "2026-03-02T12:00:01Z" },
      { icao24: "abc003", time: "2026-03-02T12:00:02Z" },
      { icao24: "abc003", time: "2026-03-02T13:00:00Z" },
    ],
  );
  expect(await query("select observed_at from formatted.road_sensors")).toEqual([
    { observed_at: "2026-03-02T13:00:00Z" },
  ]);
});

test.each(["flights", "road"] as const)(
  "a batch of only bad %s messages is stored, and each is rejected",
  async (dataset) => {
    const { add, run, query } = await testLake();
    const wide = Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`k${index}`, 1]));
    const deep = `${"[".repeat(100)}${"]".repeat(100)}`;
    const bad = [
      null,
      Buffer.from([0xc3]),
      "",
      "{",
      "null",
      "7",
      '"text"',
      "\0\n\u2028",
      [1, 2],
      {},
      wide,
      deep,
    ];
    await add(dataset, [await batch(bad)], ENVELOPE);
    await run();
    expect(await query("select count(distinct position) as n from formatted.rejected")).toEqual([
      { n: bad.length },
    ]);
  },
);

test("relayed records give the rows and the reasons of their file, whatever its units", {
  tags: ["slow"],
}, async () => {
  const aircraft = [
    {
      hex: "abc001",
      flight: "TST1 ",
      lat: 48.1,
      lon: 2.3,
      alt_baro: 35_025,
      gs: 451.3,
      baro_rate: -832,
      seen_pos: 0.3,
      category: "A3",
      r: "F-TEST",
    },
    { hex: "abc002", t: "A320", lat: 48.2, lon: 2.4, alt_baro: "ground", squawk: "0020", seen: 1.7 },
    { hex: "abc003" },
    { hex: "abc004", lat: "north", lon: 2 },
  ];
  const [direct, relayed] = [await testLake(), await testLake()];
  const [stored] = await direct.add("flights", [{ now: NOON + 0.25, aircraft }]);
  if (stored?.outcome !== "stored") throw new Error("not stored");
  const { records } = await contentsOf(
    await readDataset("flights", `${direct.folder}/${stored.file.path}`, {}),
  );
  await relayed.add(
    "flights",
    [await batch([...positionMessages(records)].map(({ value }) => value))],
    ENVELOPE,
  );
  for (const lake of [direct, relayed]) await lake.run({ layers: ["formatted"] });
  for (const sql of [
    "select * exclude (extracted_at) from formatted.flights order by icao24",
    "select reason from formatted.rejected order by reason",
  ]) {
    expect(await direct.query(sql)).toHaveLength(2);
    expect(await relayed.query(sql)).toEqual(await direct.query(sql));
  }
});

test("pacing keeps every message in order, holds back those that are not due, and ends when stopped", async () => {
  const messages = Array.from({ length: 50 }, (_, index) => ({ value: String(index) }));
  const stop = new AbortController();
  const all = [];
  for await (const lot of paced(messages, 400, stop.signal)) all.push(lot);
  expect(all.flat()).toEqual(messages);
  // The first message, then at least a tenth of a second's worth at a time.
  expect(all[1].length).toBeGreaterThanOrEqual(39);

  const lots = [];
  for await (const lot of paced(messages, 0.001, stop.signal)) {
    lots.push(lot);
    stop.abort();
  }
  expect(lots).toEqual([messages.slice(0, 1)]);
});
