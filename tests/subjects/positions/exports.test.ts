import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { asCsv, asJson } from "../../../src/cli/sql/text-formats.ts";
import { QuerySession } from "../../../src/engine/query/query-session.ts";
import {
  COUNTS,
  FORECAST,
  FR24_DOWNLOAD,
  NOON,
  objectsOf,
  SENSORS,
  STATES,
  TRACE,
} from "../../input/samples.ts";
import { csvOf } from "../../input/support.ts";
import { type TestLake, testLake } from "../../support/lake.ts";
import { temporaryFolder } from "../../support/temporary.ts";
import { airep, pirep } from "../aloft/support.ts";
import { box, coords, sigmet } from "../hazards/support.ts";

const flight = {
  id: "f1",
  time: NOON,
  callsign: "FJI1",
  origin: "NAT",
  destination: "NAN",
  altitude: 36_000,
  speed: 450,
};
const diverted = {
  ...flight,
  id: "f2",
  diverted_to: "SUV",
  diverted_lat: -18,
  diverted_lon: 178,
  flight_ended: true,
};
const cancellation = sigmet({
  seriesId: "T02",
  coords: null,
  rawSigmet: "LFFF SIGMET T02 VALID\n\nCNL SIGMET T01=",
});

const SOURCES = {
  flights: ["flights", { time: NOON / 1000 + 0.25, states: STATES }, TRACE, csvOf(FR24_DOWNLOAD)],
  weather: ["weather", FORECAST],
  sigmets: ["sigmets", [sigmet({ base: 0, top: 9000, coords: coords(box(170, 10, 190, 20)) }), cancellation]],
  pireps: ["pireps", [pirep("/TB LGT-MOD 160-SFC/IC NEG", { fltLvl: 160, temp: -4 }), airep()]],
  routes: ["routes", [flight, diverted]],
  road_counts: ["road", objectsOf(COUNTS), [{ time: NOON, junction: "-1", vehicles: 3 }]],
  road_sensors: ["road", objectsOf(SENSORS)],
  airports: [
    "airports",
    "ident,iata_code,name,continent,lat,lon\nUS-0001,,Field,NA,40,-100\nNFFN,NAN,Nadi,OC,-17,177\n",
  ],
  airlines: ["airlines", "icao,iata,name,country,active\nZZZ,NA,Last,NA,Y\nNAT,,First,,N\n"],
};
const rowsOf = (lake: TestLake, table) =>
  lake.query(`select * exclude (extracted_at) from formatted.${table} order by all`);

let original: TestLake;
beforeAll(async () => {
  original = await testLake();
  for (const [dataset, ...files] of Object.values(SOURCES)) {
    await original.add(dataset, files, dataset.startsWith("air") ? { at: NOON } : {});
  }
  await original.run({ layers: ["formatted"] });
});

const WRITERS = {
  csv: (result) => asCsv(result, { defuse: true, toTerminal: false }),
  json: asJson,
};

function exported(table, format) {
  return original.lake.withWorkspace(async (workspace) => {
    const query = `from formatted.${table} order by all desc`;
    const result = await (await QuerySession.open(original.context, workspace)).stream(query);
    let text = "";
    for await (const part of WRITERS[format](result)) text += part;
    return text;
  });
}

test.each([...Object.keys(WRITERS), "parquet"])(
  "every formatted table comes back the same from %s",
  { tags: ["slow"] },
  async (format) => {
    const copy = await testLake();
    for (const [table, [dataset]] of Object.entries(SOURCES)) {
      const [{ notes }] = await copy.add(dataset, [
        await (format === "parquet" ? asParquet(table) : exported(table, format)),
      ]);
      expect(notes, table).toEqual(table === "flights" ? [expect.stringContaining("stands in")] : []);
    }
    await copy.run({ layers: ["formatted"] });
    for (const table of Object.keys(SOURCES)) {
      const rows = await rowsOf(original, table);
      expect(rows.length, table).toBeGreaterThan(1);
      expect(await rowsOf(copy, table)).toEqual(rows);
    }
  },
);

async function asParquet(table) {
  const path = join(temporaryFolder(), "table.parquet");
  const snapshot = await original.lake.snapshot(
    original.context.catalogue.tables.find(({ name }) => name === `formatted.${table}`),
  );
  await original.lake.withWorkspace(async (workspace) => {
    await workspace.mount(snapshot);
    await workspace.rows(`copy (from formatted.${table}) to '${path}' (format parquet)`);
  });
  return readFileSync(path);
}
