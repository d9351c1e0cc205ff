import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { asGeoJson } from "../../src/cli/sql/geojson-format.ts";
import { cli } from "../support/cli.ts";

const connection = await (await DuckDBInstance.create()).connect();

async function featuresOf(sql: string) {
  const result = await connection.run(sql);
  let text = "";
  for await (const part of asGeoJson({
    names: result.columnNames(),
    types: result.columnTypes(),
    chunks: result,
  }))
    text += part;
  return JSON.parse(text).features;
}

test.each([
  ["select 48.5 as latitude, 2 as longitude, 1 as origin_latitude, 1 as origin_longitude", [2, 48.5]],
  ["select -3::bigint as Lng, '7.5' as Lat", [-3, 7.5]],
  ["select 1 as le_latitude_deg, 2 as le_longitude_deg", [2, 1]],
  [
    `select '{"type":"LineString","coordinates":[[1,2],[3,4]]}' as geometry, 5 as lat, 6 as lon`,
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ["select null as latitude, 2 as longitude", undefined],
  ["select 91 as latitude, 2 as longitude", undefined],
  ["select 'nan'::double as latitude, 2 as longitude", undefined],
])("%s is at %j", async (sql, coordinates) => {
  const [{ geometry }] = await featuresOf(sql);
  expect(geometry?.coordinates).toEqual(coordinates);
});

test.each([0, 5000])("%i rows are as many features", async (rows) => {
  expect(await featuresOf(`select 1 as lat, 2 as lon from range(${rows})`)).toHaveLength(rows);
});

test.each([
  ["select 1 as latitude, 2 as salon", "needs the columns latitude and longitude"],
  ["select 1 as a_lat, 1 as a_lon, 2 as b_lat, 2 as b_lon", "several positions: a_lat, b_lat"],
  ["select 'POINT (1 2)' as geometry", "other than GeoJSON"],
])("%s is refused", async (sql, message) => {
  await expect(featuresOf(sql)).rejects.toThrow(message);
});

test("sql writes GeoJSON, with the columns as properties", async () => {
  const { stdout } = await cli().ok([
    "sql",
    "--format",
    "geojson",
    `select 'a"b' as name, 1 as lat, 2 as lon`,
  ]);
  expect(JSON.parse(stdout).features).toEqual([
    {
      type: "Feature",
      geometry: { type: "Point", coordinates: [2, 1] },
      properties: { name: 'a"b', lat: 1, lon: 2 },
    },
  ]);
});
