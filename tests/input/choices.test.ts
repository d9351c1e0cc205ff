import { mkdirSync } from "node:fs";
import { join } from "node:path";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { openInput } from "../../src/input/input.ts";
import { readTable } from "../../src/input/table.ts";
import { readFlights } from "../../src/subjects/positions/readers/index.ts";
import { readRoad, roadSensorRecord } from "../../src/subjects/road/reader.ts";
import { temporaryFolder } from "../support/temporary.ts";
import { NOON } from "./samples.ts";
import { csvOf, read, readPath, recordsOf, refusal, writeParquet } from "./support.ts";

const countsAt = (...times) =>
  csvOf([["time", "junction", "vehicles"], ...times.map((time) => [time, 1, 5])]);
const timesOf = async (content, options) =>
  (await recordsOf(readRoad, content, options)).map(
    (record) => record.problem ?? new Date(record.observed_at).toISOString().slice(0, 16),
  );

describe("dates", () => {
  test("day and month that nothing settles stop the file", async () => {
    expect(await refusal(readRoad, countsAt("01/02/2026", "03/02/2026"))).toMatch(
      /"01\/02\/2026".*--date-format/,
    );
    expect(await refusal(readRoad, countsAt("01/02/2026", "13/02/2026", "02/13/2026"))).toMatch(
      /--date-format/,
    );
  });

  test("the last row of a long file settles the first", async () => {
    const early = Array(12_000).fill("01/02/2026");
    expect((await timesOf(countsAt(...early, "13/02/2026")))[0]).toBe("2026-02-01T00:00");
    expect((await timesOf(countsAt(...early, "01/13/2026")))[0]).toBe("2026-01-02T00:00");
  });

  test.each([
    ["dmy", "01/02/2026 06:30"],
    ["mdy", "02-01-26 6:30"],
    ["ymd", "26/02/01 06:30"],
    ["DD/MM/YYYY", "01/02/2026 06:30"],
    ["dd/mm/yyyy", "01/02/2026 06:30"],
    ["%m/%d/%Y %H:%M", "02/01/2026 06:30"],
    ["%Hh%M %d%m%Y", "06h30 01022026"],
    ["yyyy-dd-MM HH:mm", "2026-01-02 06:30"],
    ["excel", "46054.2708333333"],
  ])("--date-format %s", async (dateFormat, text) => {
    expect(await timesOf(countsAt(text), { dateFormat })).toEqual(["2026-02-01T06:30"]);
  });

  test("times that are no times are not made into some", async () => {
    const bad = ["2026-02-30 10:00", "1.77150E+09", "46054.27", "2026-02-01 25:00", "2026-02-01 10:00 CET"];
    expect(await timesOf(countsAt(...bad, "2026-02-01 0:00:00"))).toEqual([
      ...bad.map(() => "unreadable observed_at"),
      "2026-02-01T00:00",
    ]);
    expect(await refusal(readRoad, countsAt("46054.27"))).toMatch(/--date-format \(excel/);
  });

  test("--timezone moves only times that state no zone", async () => {
    const file = countsAt(
      "2026-01-10 12:00",
      "2026-07-10 12:00",
      "2026-07-10T12:00Z",
      NOON,
      "2026-10-25 02:30",
      "2026-03-29 02:30",
    );
    expect(await timesOf(file, { timezone: "Europe/Paris" })).toEqual([
      "2026-01-10T11:00",
      "2026-07-10T10:00",
      "2026-07-10T12:00",
      "2026-02-19T12:00",
      "2026-10-25T00:30",
      "unreadable observed_at",
    ]);
    expect((await timesOf(file, { timezone: "-05:30" }))[0]).toBe("2026-01-10T17:30");
    expect(await refusal(readRoad, file, { timezone: "local" })).toMatch(/not a time zone/);
  });

  test("a table with no time needs --at", async () => {
    expect(await refusal(readRoad, "junction,vehicles\n1,5\n")).toMatch(/observed_at.*--at/);
    expect(await timesOf("junction,vehicles\n1,5\n", { at: NOON })).toEqual(["2026-02-19T12:00"]);
  });
});

test("a comma before three digits is settled by the other numbers, or refused", async () => {
  const speeds = (...cells) =>
    csvOf([["time", "sensor_id", "speed"], ...cells.map((cell) => [NOON, "a", cell])], ";");
  expect((await recordsOf(readRoad, speeds("1,234", "2,5")))[0].average_speed).toBe(1.234);
  expect((await recordsOf(readRoad, speeds("1,234", "2.5")))[0].average_speed).toBe(1234);
  expect(await refusal(readRoad, speeds("1,234"))).toMatch(/decimals or thousands/);
});

describe("columns", () => {
  const file = "Zeit,Kreuzung,Anzahl,Wetter\n2026-02-19 12:00,1.0,5,nass\n";
  const map = { observed_at: "Zeit", junction: "kreuzung", vehicles: "Anzahl" };

  test("--map names them, and those left over are reported", async () => {
    expect(await refusal(readRoad, file)).toMatch(/"Kreuzung".*--map junction=/);
    const { records, notes, shape } = await read(readRoad, file, { map });
    expect(shape.name).toBe("road_counts");
    expect(records).toEqual([{ observed_at: NOON, junction: "1", vehicles: 5, record_id: null }]);
    expect(notes).toEqual([expect.stringContaining('"Wetter"')]);
  });

  test("a mistake in --map is named", async () => {
    expect(await refusal(readRoad, file, { map: { ...map, vehicle: "Anzahl" } })).toMatch(
      /Did you mean "vehicles"/,
    );
    expect(await refusal(readRoad, file, { map: { ...map, vehicles: "Zahl" } })).toMatch(/column "Zahl"/);
  });

  test("road data is never taken by position", async () => {
    expect(await refusal(readRoad, "2026-02-19 12:00,1,5,77\n")).toMatch(/no column for junction/);
  });

  test("NA can be kept as text, and a declared layout needs no header", async () => {
    const layout = {
      shape: { name: "places", fields: { name: "text", continent: "text" } },
      fields: { name: [], continent: { literal: true } },
      required: ["name"],
      headerless: [["id", "name", "continent"]],
    };
    const reader = async (path) => readTable(await openInput(path), [layout], {});
    expect(await recordsOf(reader, '1,"NA","NA"\n2,"Say ""hi""",\\N\n')).toEqual([
      { name: null, continent: "NA" },
      { name: 'Say "hi"', continent: null },
    ]);
  });

  test("a JSON key that first appears late is still read", async () => {
    const rows = Array.from({ length: 40_000 }, () => ({
      time: NOON,
      sensor_id: "x".repeat(100),
      speed: 50,
    }));
    const records = await recordsOf(readRoad, [...rows, { ...rows[0], density: 71 }]);
    expect(records.at(-1).traffic_density).toBe(71);
  });
});

test("another code page is warned of, and read with --encoding", async () => {
  const file = iconv.encode(`time,junction,vehicles\n${NOON},Арбат,5\n`, "cp1251");
  expect((await read(readRoad, file)).notes).toEqual([expect.stringContaining("--encoding")]);
  expect((await recordsOf(readRoad, file, { encoding: "cp1251" }))[0].junction).toBe("Арбат");
  expect(await refusal(readRoad, file, { encoding: "klingon" })).toMatch(/not known/);
});

test("Parquet is read as it is, whatever its path", async () => {
  const folder = join(temporaryFolder(), "time=1999-01-01");
  mkdirSync(folder);
  const query = (latitude) =>
    `select timestamp '2026-02-19 13:00' as time, 'abc123' as icao24, ${latitude}::float as lat, 2.5 as lon, 20.0::double as squawk`;
  await writeParquet(query(1), join(folder, "a1x"));
  const path = await writeParquet(query(48.1), join(folder, "a[1]*"));
  const { records } = await readPath(readFlights, path, { timezone: "Europe/Paris" });
  expect(records).toMatchObject([{ observation_time: NOON, latitude: 48.1, longitude: 2.5, squawk: "0020" }]);
});

test("a sensor message is read on its own", () => {
  const message = { sensor_id: 7, average_speed: "28.5", traffic_density: 80 };
  expect(roadSensorRecord(message, NOON)).toEqual({
    observed_at: NOON,
    sensor_id: "7",
    average_speed: 28.5,
    traffic_density: 80,
  });
  expect(roadSensorRecord({ ...message, timestamp: "01/02/2026" }).problem).toMatch(/ambiguous/);
  expect(roadSensorRecord({ speed: 3 }).problem).toBe("no sensor_id");
});
