import { describe, expect, test } from "vitest";
import { ingest } from "../../src/engine/raw/ingest.ts";
import { verify } from "../../src/jobs/upkeep/verify.ts";
import { ALL_TIME } from "../../src/lake/range.ts";
import { type Aircraft, currentWeather, NOON, snapshot } from "../support/feeds.ts";
import { bytesOf, testLake } from "../support/lake.ts";

const layers = ["formatted"] as const;

describe("formatted.flights", () => {
  test("has typed, tidy rows, and keeps unknowns NULL", async () => {
    const { add, run, query } = await testLake();
    const vague = {
      icao24: "3E1234",
      callsign: "        ",
      altitude: null,
      velocity: null,
      squawk: "0020",
      timePosition: null,
    };
    await add("flights", [snapshot(NOON, [vague])]);
    await run({ layers });
    expect(await query("select * exclude (extracted_at) from formatted.flights")).toEqual([
      {
        ...{
          icao24: "3e1234",
          callsign: null,
          origin_country: "France",
          observation_time: "2026-03-02T12:00:00Z",
        },
        ...{ registration: null, aircraft_type: null },
        ...{ time_position: null, last_contact: "2026-03-02T12:00:00Z", latitude: 48, longitude: 2 },
        ...{
          baro_altitude: null,
          geo_altitude: null,
          velocity: null,
          vertical_rate: 0,
          true_track: 90,
          on_ground: false,
        },
        ...{ squawk: "0020", spi: false, category: null, position_source: 0, position_source_label: "ADS-B" },
        ...{ emergency: null, is_military: null, nac_p: null, gps_lost: null, rssi: null },
        ...{ gps_ok_latitude: null, gps_ok_longitude: null },
        ...{ true_airspeed: null, mach: null, true_heading: null, magnetic_heading: null, roll: null },
        ...{ wind_speed: null, wind_direction: null, air_temperature: null },
      },
    ]);
  });

  test("keeps each aircraft's rows together in a file, also after merging a late one", async () => {
    const { add, run, query } = await testLake();
    const at = (seconds: number, ...addresses: string[]) =>
      snapshot(
        NOON + seconds,
        addresses.map((icao24) => ({ icao24 })),
      );
    const stored = async () =>
      (await query("select icao24 || ' ' || second(observation_time) as row from formatted.flights"))
        .map(({ row }) => row)
        .join();
    await add("flights", [at(10, "b00000", "a00000"), at(20, "b00000", "a00000")]);
    await run({ layers });
    expect(await stored()).toBe("a00000 10,a00000 20,b00000 10,b00000 20");
    await add("flights", [at(5, "c00000", "a00000")]);
    await run({ layers });
    expect(await stored()).toBe("a00000 5,a00000 10,a00000 20,b00000 10,b00000 20,c00000 5");
  });

  test("leaves nothing of its parsed files in DuckDB's cache", async () => {
    const cachedAfter = async (files: number) => {
      const { add, run, lake } = await testLake();
      await add(
        "flights",
        Array.from({ length: files }, (_, second) => snapshot(NOON + second, [{}])),
      );
      await run({ layers });
      const sql = "select memory_usage_bytes from duckdb_memory() where tag = 'OBJECT_CACHE'";
      return lake.withWorkspace((workspace) => workspace.number(sql));
    };
    expect(await cachedAfter(10)).toBe(await cachedAfter(1));
  });

  test("rejects with the first reason that applies, and keeps what is on the limit", {
    tags: ["slow"],
  }, async () => {
    const cases: [Aircraft, string | null][] = [
      [{ icao24: " ", latitude: null }, "no address"],
      [{ latitude: null, altitude: 99_999 }, "no position"],
      [{ latitude: 90.01, altitude: 99_999 }, "position out of range"],
      [{ longitude: -180.01 }, "position out of range"],
      [{ latitude: 0, longitude: 0 }, "position out of range"],
      [{ altitude: -1000.1, velocity: -1 }, "altitude out of range"],
      [{ altitude: 50_000.1 }, "altitude out of range"],
      [{ velocity: -0.1, track: 400 }, "velocity out of range"],
      [{ velocity: 1000.1 }, "velocity out of range"],
      [{ track: 360.1 }, "track out of range"],
      [{ track: -0.1 }, "track out of range"],
      [{ rate: 1e300 }, "vertical_rate out of range"],
      [{ latitude: 90, longitude: -180, altitude: -1000, velocity: 0, track: 0 }, null],
      [{ latitude: 0, longitude: 180, altitude: 50_000, velocity: 1000, track: 360 }, null],
    ];
    const { add, run, query } = await testLake();
    await add("flights", [
      snapshot(
        NOON,
        cases.map(([aircraft]) => aircraft),
      ),
    ]);
    expect(await run()).toContainEqual(
      expect.objectContaining({ table: "formatted.flights", read: 14, written: 2, rejected: 12 }),
    );
    const rejects = await query(
      "select position, reason from formatted.rejected join raw.files using (raw_id) order by 1",
    );
    expect(rejects).toEqual(
      cases.flatMap(([, reason], index) => (reason ? [{ position: index + 1, reason }] : [])),
    );
    const [{ record }] = await query("select record from formatted.rejected where position = 7");
    expect(JSON.parse(record)).toMatchObject({ icao24: "abc007", baro_altitude: 50_000.1 });
  });

  test("keeps the fresher of two rows for one aircraft and time, in either order", async () => {
    const files = [
      snapshot(NOON, [{ timePosition: NOON - 9, altitude: 1 }]),
      snapshot(NOON, [{ altitude: 2 }]),
    ];
    for (const order of [files, files.toReversed()]) {
      const { add, run, query } = await testLake();
      for (const file of order) await add("flights", [file]).then(() => run({ layers }));
      expect(await query("select baro_altitude from formatted.flights")).toEqual([{ baro_altitude: 2 }]);
    }
  });

  test("a file of more records than a chunk goes through in parts, with the same outcome", async () => {
    const lines = [0, 3600, 60, 0].map((seconds) =>
      JSON.stringify(snapshot(NOON + seconds, [{}, { latitude: null }, { altitude: seconds }])),
    );
    const [whole, inParts] = await Promise.all(
      [1000, 2].map(async (rows) => {
        const { add, run, contents, context } = await testLake({ settings: { "engine.chunk_rows": rows } });
        await add("flights", [lines.join("\n")]).then(() => run({ layers }));
        return { tables: await contents(), ...(await verify(context, ALL_TIME)) };
      }),
    );
    expect(inParts).toEqual(whole);
    expect(whole).toMatchObject({
      problems: [],
      accounts: [{ records: 12, formatted: 6, duplicates: 2, rejected: 4 }],
    });
  });

  test("rows that are already there recompute nothing", { tags: ["slow"] }, async () => {
    const { add, run } = await testLake();
    await add("flights", [snapshot(NOON, [{}, {}])]).then(() => run());
    await add("flights", [snapshot(NOON, [{}])]);
    // The reply itself is news to the feed's minutes, which stay as they are.
    expect((await run()).filter(({ table }) => table !== "work.feed_minutes")).toMatchObject([
      { table: "formatted.flights", read: 1, written: 0, duplicates: 1 },
    ]);
    expect(await run()).toEqual([]);
  });

  test("ingesting a file again with other options replaces what it gave, rejects included", {
    tags: ["slow"],
  }, async () => {
    const file =
      "icao24,time,lat,lon,baroaltitude\nabc001,2026-03-02 12:00:00,48,2,1000\nabc002,2026-03-02 12:00:00,,,\n";
    const neighbour = snapshot(NOON, [{ icao24: "fff000" }]);
    const corrected = await testLake();
    await corrected.add("flights", [file, neighbour]).then(() => corrected.run());
    expect(await corrected.add("flights", [file], { timezone: "Asia/Tokyo" })).toMatchObject([
      { outcome: "corrected" },
    ]);
    expect(await corrected.add("flights", [file])).toMatchObject([{ outcome: "duplicate" }]);
    await corrected.run();

    const direct = await testLake();
    await direct.add("flights", [neighbour]);
    await direct.add("flights", [file], { timezone: "Asia/Tokyo" }).then(() => direct.run());
    expect(await corrected.contents()).toEqual(await direct.contents());
    expect(
      await corrected.query(
        "select icao24, hour(observation_time) as hour from enriched.flights_weather order by 1",
      ),
    ).toEqual([
      { icao24: "abc001", hour: 3 },
      { icao24: "fff000", hour: 12 },
    ]);
    await corrected.run({ redo: { from: 0, to: 4e12 } });
    expect(await corrected.contents()).toEqual(await direct.contents());
  });
});

describe("formatted.weather", () => {
  const place = { latitude: 48, longitude: 2, elevation: 100 };
  const hourly = (temperature: number) => ({
    ...place,
    hourly: { time: [NOON], temperature_2m: [temperature] },
  });

  test("converts by the stated units and offset, and hourly sums to quarter hours", async () => {
    const { add, run, query } = await testLake();
    const hourly_units = {
      temperature_2m: "°F",
      wind_gusts_10m: "kn",
      precipitation: "inch",
      visibility: "ft",
    };
    const values = { temperature_2m: [50], wind_gusts_10m: [10], precipitation: [1], visibility: [1000] };
    await add("weather", [
      {
        ...place,
        utc_offset_seconds: 34_200,
        hourly_units,
        hourly: { time: ["2026-03-02T21:30"], ...values },
      },
      { ...hourly(1), latitude: 10, hourly_units: { temperature_2m: "K" } },
    ]);
    await run({ layers });
    expect(await query("from formatted.weather")).toMatchObject([
      {
        weather_time: "2026-03-02T12:00:00Z",
        temperature_2m: 10,
        wind_gusts_10m: expect.closeTo(18.52),
        precipitation: 6.35,
        visibility: 304.8,
        rain: null,
      },
    ]);
    expect(await query("select reason from formatted.rejected")).toEqual([{ reason: "unknown unit" }]);
  });

  test("current beats hourly, and then the later fetch wins", async () => {
    const { add, run, query } = await testLake();
    const kept = () =>
      run({ layers }).then(() => query("select temperature_2m as kept from formatted.weather"));
    await add("weather", [hourly(2)], { at: 2000 });
    await add("weather", [hourly(1)], { at: 1000 });
    expect(await kept()).toEqual([{ kept: 2 }]);
    await add("weather", [currentWeather(NOON, { temperature_2m: 3 })], { at: 500 });
    expect(await kept()).toEqual([{ kept: 3 }]);
  });
});

test("road sensors are averaged by minute, and congested only past both limits", async () => {
  const { add, run, query } = await testLake();
  const message = (sensor_id: string, second: number, average_speed: number, traffic_density: number) =>
    JSON.stringify({ timestamp: NOON + second, sensor_id, average_speed, traffic_density });
  const messages = [
    message("a", 0, 20, 60),
    message("a", 59, 39, 82),
    message("a", 60, 30, 90),
    message("b", 0, 10, 70),
  ];
  await add("road", [[...messages, message("b", 1, 10, 101)].join("\n")]);
  await add("road", [
    "DateTime,Junction,Vehicles,ID\n2026-03-02 9:00:00,1,15,20260302091\n2026-03-02 10:00:00,,4,2\n",
  ]);
  await run();
  expect(
    await query("from usage.road_congestion order by sensor_id, minute").then((rows) =>
      rows.map(Object.values),
    ),
  ).toEqual([
    ["2026-03-02T12:00:00Z", "a", 29.5, 71, 2, true],
    ["2026-03-02T12:01:00Z", "a", 30, 90, 1, false],
    ["2026-03-02T12:00:00Z", "b", 10, 70, 1, false],
  ]);
  expect(await query("select junction, vehicles, record_id from road_counts")).toEqual([
    { junction: "1", vehicles: 15, record_id: "20260302091" },
  ]);
  expect(await query("select reason from rejected order by 1")).toEqual([
    { reason: "density out of range" },
    { reason: "no junction" },
  ]);
});

test("a backfill that is parsed in threads gives the same rows, and refuses the same files", {
  tags: ["slow"],
}, async () => {
  const names = ["A", "twelve bytes", "thirteen bytes", "é", "a\0b", null];
  const crowd = Array.from({ length: 40_000 }, (_, index) => ({
    callsign: names[index % 6],
    latitude: index % 5000 ? 48 : null,
  }));
  const files = [...[0, 1, 2, 3].map((minute) => snapshot(NOON + 60 * minute, crowd)), "<html>"];
  const arrivals = files.map((file, index) => ({ name: `${index}`, options: {}, content: bytesOf(file) }));
  const [threaded, plain] = await Promise.all(
    [2, 1].map(async (threads) => {
      const first = await testLake({ settings: { "engine.threads": threads } });
      const outcomes = (await ingest(first.context, "flights", arrivals)).map(({ outcome }) => outcome);
      const { run, query } = await testLake({ settings: { "engine.threads": threads, lake: first.folder } });
      await run({ layers });
      const rows =
        await query(`select callsign, count(*) as rows, sum(hash(icao24, observation_time) % 1000) as which
        from formatted.flights group by all order by callsign`);
      return {
        outcomes,
        rows,
        rejects: await query("select raw_id, position from formatted.rejected order by all"),
      };
    }),
  );
  expect(threaded).toEqual(plain);
  expect(threaded.outcomes).toEqual(["stored", "stored", "stored", "stored", "refused"]);
  expect(new Set(threaded.rows.map((row) => row.callsign))).toEqual(new Set(names));
  expect(threaded.rejects).toHaveLength(32);
});
