import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { DEMO, simulateFlights } from "../../src/simulate/index.ts";
import { MINUTE } from "../../src/time.ts";
import { cli } from "../support/cli.ts";
import { testLake } from "../support/lake.ts";

const START = DEMO.start / 1000;

/** Eastwards over the antimeridian at 220 m/s, with one position 500 km off and one without an altitude. */
function crossing(start: number): string[] {
  return Array.from({ length: 21 }, (_, minute) => {
    const east = 179.05 + 0.12 * minute;
    const [latitude, altitude] = [minute === 14 ? 14.5 : 10, minute === 3 ? "" : 11_000];
    const longitude = (east > 180 ? east - 360 : east).toFixed(2);
    return `c0ffee,A<&>1,ZK-ZZA,${start + 60 * minute},${latitude},${longitude},${altitude},220,90,false`;
  });
}

/** One of a track's positions, which are five minutes apart. */
function polled(aircraft: string, latitude: number, at: number, metres: number): string {
  return `${aircraft},${START + 300 * at},${START + 300 * at},${latitude},${20 + 0.15 * at},${metres},50`;
}

let skysafe: ReturnType<typeof cli>;
let delayed: Record<string, string>[];
const json = async (...args: string[]) => JSON.parse((await skysafe.ok([...args, "--json"])).stdout);

beforeAll(async () => {
  const lake = await testLake();
  const snapshots = [
    ...simulateFlights({ ...DEMO, start: DEMO.start - 20 * MINUTE, duration: 80 * MINUTE, aircraft: 24 }),
  ];
  const header =
    "icao24,callsign,registration,time,latitude,longitude,baro_altitude,velocity,true_track,on_ground";
  await lake.add("flights", [
    snapshots.map((snapshot) => JSON.stringify(snapshot)).join("\n"),
    [header, ...crossing(START - 15 * 3600), ...crossing(START)].join("\n"),
    // The second position is reported 4 minutes after the aircraft was there.
    [
      "icao24,callsign,time,time_position,latitude,longitude,baro_altitude,velocity",
      `beef01,LATE1,${START + 305},${START + 300},20,20,11000,220`,
      `beef01,LATE1,${START + 840},${START + 600},20,20.6,11000,220`,
      `beef02,LONE1,${START + 305},${START + 300},21,20,11000,220`,
      // Enough of them are sound for the file's units to be plain.
      ...Array.from({ length: 100 }, (_, at) => polled(`bef${100 + at},`, 24, 0, 900)),
      ...[33_000, 900, 1200, 27_000, 1500].map((metres, at) => polled("beef03,WILD1", 22, at, metres)),
      ...[16_500, 18_000, 19_500, 21_000].map((metres, at) => polled("beef04,RISE1", 23, at, metres)),
    ].join("\n"),
  ]);
  await lake.run();
  delayed = await lake.query("from usage.legs where go_arounds + holding_minutes > 0 order by go_arounds");
  await lake.add("aircraft", [`icao24,registration\n${delayed[0]?.icao24},F-ZZZA`]);
  await lake.run();
  await lake.close();
  skysafe = cli({ env: { SKYSAFE_LAKE: lake.folder } });
});

test("flights shows the simulated storm's hold and go-around, by either code of its airport", async () => {
  expect(delayed).toMatchObject([
    {
      destination_icao: "LFPO",
      landing_runway: "25",
      go_arounds: 0,
      holding_minutes: expect.closeTo(15, -1),
    },
    { destination_icao: "LFPO", landing_runway: "25", go_arounds: 1, holding_minutes: 0 },
  ]);
  const { stdout } = await skysafe.ok(["flights", "--airport", "ory"]);
  expect(stdout).toMatch(new RegExp(`${delayed[0]?.callsign} .* LFPO 25 .* held 1\\d min`));
  expect(stdout).toMatch(new RegExp(`${delayed[1]?.callsign} .* LFPO 25 .* go-around`));
  expect(stdout).not.toContain("c0ffee");
});

test("a registration is found in the database or among the positions, and a period takes legs under way", async () => {
  expect(await json("flights", "--aircraft", "fzzza")).toEqual([delayed[0]]);
  expect(await json("flights", "--aircraft", "ZK-ZZA", "--from", "2026-06-09T16:10Z")).toMatchObject([
    { leg_id: "c0ffee-20260609T160000" },
  ]);
});

test("flights and track read and print times in --timezone", async () => {
  const local = ["--timezone", "Pacific/Auckland", "--to", "2026-06-10T03:00"];
  const { stdout } = await skysafe.ok(["flights", "--aircraft", "c0ffee", ...local]);
  expect(stdout).toMatch(/start \(Pacific\/Auckland\)[\s\S]*2026-06-09 13:00 .* 13:20 [\s\S]*\n1 row/);
  expect((await json("track", "c0ffee", ...local))[0].time).toBe("2026-06-09T13:00:00+12:00");
});

test("track takes the latest leg, cuts it at the antimeridian, and leaves out its false position", async () => {
  const { stdout, stderr } = await skysafe.ok(["track", "C0FFEE", "--format", "geojson"]);
  expect(stderr).toMatch(/latest of 2 legs.*c0ffee-20260609T010000/);
  const [{ geometry, properties }] = JSON.parse(stdout).features;
  const [west, east] = geometry.coordinates;
  expect([geometry.type, west.at(-1), east[0]]).toEqual([
    "MultiLineString",
    [180, 10, 11_000],
    [-180, 10, 11_000],
  ]);
  expect(new Set([...west, ...east].map(([, latitude, altitude]) => `${latitude} ${altitude}`))).toEqual(
    new Set(["10 11000"]),
  );
  expect(properties.coordinateProperties.times[1][0]).toMatch(/^2026-06-09T16:07:5[45]/);
});

test("a track has its leg's last position, however late that is reported", async () => {
  expect(await json("track", "LATE1")).toMatchObject([{ longitude: 20 }, { longitude: 20.6 }]);
  expect(await json("track", "LONE1")).toMatchObject([{ latitude: 21 }]);
});

test("a map leaves out a garbled altitude, but follows a steady climb to any height", async () => {
  const drawn = async (callsign: string) => {
    const { stdout } = await skysafe.ok(["track", callsign, "--format", "geojson"]);
    return JSON.parse(stdout).features[0].geometry.coordinates.map(([, , metres]) => metres);
  };
  expect(await drawn("WILD1")).toEqual([900, 900, 1200, 1200, 1500]);
  expect(await drawn("RISE1")).toEqual([16_500, 18_000, 19_500, 21_000]);
});

test("a track ends on its runway", async () => {
  const positions = await json("track", String(delayed[1]?.callsign));
  expect(positions.at(-1)).toMatchObject({ on_ground: true, latitude: expect.closeTo(48.72, 1) });
});

test("a leg's id picks it, and KML keeps a callsign as text", async () => {
  await skysafe.ok(["track", "c0ffee-20260609T010000", "--output", "leg.kml"]);
  const kml = readFileSync(join(skysafe.cwd, "leg.kml"), "utf8");
  expect(kml).toContain("<name>A&#60;&#38;&#62;1</name>");
  expect(kml).toContain("<begin>2026-06-09T01:00:00.000Z</begin>");
  expect(kml).toMatch(/179\.05,10,11000[\s\S]*<\/LineString>[\s\S]*-178\.55,10,11000/);
});

test("a leg's KML can be ingested again, without the altitudes that were only drawn", async () => {
  await skysafe.ok(["track", "c0ffee-20260609T010000", "--output", "again.kml"]);
  const lake = await testLake();
  await lake.add("flights", [readFileSync(join(skysafe.cwd, "again.kml"), "utf8")]);
  await lake.run({ layers: ["formatted"] });
  const rows = await lake.query(
    "select icao24, callsign, epoch(observation_time) as time, baro_altitude, velocity, on_ground from formatted.flights order by time",
  );
  const minutes = [...Array(21).keys()].filter((minute) => minute !== 14);
  expect(rows).toEqual(
    minutes.map((minute) => ({
      icao24: "c0ffee",
      callsign: "A<&>1",
      time: START - 15 * 3600 + 60 * minute,
      baro_altitude: minute === 3 ? null : 11_000,
      velocity: 220,
      on_ground: false,
    })),
  );
});

test.each([
  [["flights", "--airport", "X'Y"], "No airport has the code"],
  [["track", "NOBODY"], '"skysafe flights" lists them'],
])("%j says what to do", async (args, message) => {
  expect(await skysafe.run(args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});
