import { beforeAll, expect, test } from "vitest";
import { airfield, delayedArrival, fly, takeoff, type Waypoint } from "../subjects/movements/support.ts";
import { cli } from "../support/cli.ts";
import { NOON } from "../support/feeds.ts";

const trip: Waypoint[] = [...takeoff(-2000), [-1400, 29, 50, 3000], [-700, -95, 50, 3000], ...delayedArrival];

/** Eastwards from Paris every 5 minutes, unheard from minute 20 to 110. */
function cruising(icao24: string, callsign: string, squawkAt: (minute: number) => string) {
  return [0, 5, 10, 15, 20, 110, 115, 120, 125].map((minute) =>
    [NOON + 60 * minute, icao24, callsign, 49, 3.5 + 0.18 * minute, 10_668, 220, 90, squawkAt(minute)].join(),
  );
}

let skysafe: ReturnType<typeof cli>;
const entries = async (...args: string[]) =>
  JSON.parse((await skysafe.ok(["story", ...args, "--json"])).stdout);

beforeAll(async () => {
  const lake = await airfield();
  await lake.add("metars", [
    "2026/03/02 11:00\nKDEN 021100Z 00000KT 10SM CLR 05/M02 A2992\n" +
      "2026/03/02 12:20\nKDEN 021220Z 27018G31KT 1/2SM +SHSN BR OVC008 M01/M02 A2992\n",
  ]);
  await lake.add("flights", [
    [
      "time,icao24,callsign,lat,lon,baro_altitude,velocity,true_track,squawk",
      ...cruising("abc002", "SOS1", (minute) => (minute >= 10 && minute <= 115 ? "7700" : "1000")),
      ...cruising("abc003", "ODD\u001b[2J", (minute) => (minute === 5 ? "7500" : "1000")),
    ].join("\n"),
  ]);
  const rolling: Waypoint[] = [
    [59, 1.2, 0, 1],
    [61, 1.32, 0, 1],
  ];
  await lake.see(
    fly(lake.runway, trip, { step: 20 }),
    fly(lake.runway, rolling, { icao24: "abc004", callsign: "ROLL1" }),
  );
  await lake.close();
  skysafe = cli({ env: { SKYSAFE_LAKE: lake.folder } });
});

test("a leg is told in order, with its weather where that changes, in the zone asked for", async () => {
  const { stdout } = await skysafe.ok(["story", "tst1", "--timezone", "America/Denver"]);
  expect(stdout.split("\n").slice(2, -1)).toEqual([
    "Monday 2 March 2026, America/Denver",
    "  04:26  It takes off from Denver (KDEN), runway 35R. KDEN reports no wind.",
    expect.stringMatching(/^ {2}0[45]:\d\d {2}It enters a hold, and circles for 1\d min\.$/),
    "  05:23  It gives up its approach to runway 35R at Denver (KDEN), and goes around. " +
      "KDEN reports heavy snow, mist, a wind from 270° at 18 kt with gusts of 31, a visibility of 800 m and a ceiling of 800 ft.",
    "  05:39  It lands at Denver (KDEN) on runway 35R, with a crosswind of 18 kt.",
  ]);
});

test("an emergency is not said to end where it goes out of sight, and what was not seen is said", {
  tags: ["slow"],
}, async () => {
  const told = await entries("SOS1");
  expect(told.map(({ text }) => text)).toEqual([
    expect.stringMatching(
      /^It is first seen at 35,000 ft, \d+ km east of .*\(LFPG\)\. Its take-off was not seen\.$/,
    ),
    "It signals code 7700 (emergency), and still does 10 min later, when it goes out of sight.",
    expect.stringMatching(
      /^It is lost from view for 1 h 30 min, and is found again 1,1\d\d km further on\.$/,
    ),
    "It is already signalling code 7700 (emergency), and does so for 5 min.",
    expect.stringMatching(/^It is last seen at 35,000 ft, .*\. No landing was seen\.$/),
    "It was seen too seldom to rule out a hold or a go-around.",
  ]);
  expect(told).toEqual(
    await skysafe.sql(
      "select * exclude (sequence) from stories where callsign = 'SOS1' order by sequence, time",
    ),
  );
});

test("one report of a code is told with its doubt, and a callsign cannot steer the terminal", async () => {
  const { stdout } = await skysafe.ok(["story", "abc003"]);
  expect(stdout).toContain("12:05  It signals code 7500 (unlawful interference) in one report alone");
  expect(stdout).not.toContain("\u001b");
});

test("the notes of flights are those of the stories", async () => {
  const { stdout } = await skysafe.ok(["flights"]);
  expect(stdout).toMatch(/TST1 .* held 1\d min, go-around /);
  expect(stdout).toMatch(/SOS1 .*│ emergency 7700 +│/);
  expect(stdout).not.toContain("7500");
});

test("a flight that is seen only after it touched down does not end before it starts", {
  tags: ["slow"],
}, async () => {
  const [first, landed] = await entries("ROLL1");
  expect([first, landed]).toMatchObject([{ kind: "first_seen", time: landed.time }, { kind: "landing" }]);
  expect(landed.time < "2026-03-02T12:01").toBe(true);
  expect((await skysafe.ok(["flights"])).stdout).toMatch(/ROLL1 .* 12:00 .* 12:00 /);
});

test("an end that was not seen is placed by the airport that it is low over, or else by a large one", {
  tags: ["slow"],
}, async () => {
  const { runway, see, query } = await airfield("KAPA", "35R");
  const crossing = (height: number): Waypoint[] => [
    [0, 1, 0, height],
    [300, 1, 18, height],
  ];
  await see(
    fly(runway, crossing(400)),
    fly(runway, crossing(2000), { icao24: "abc002" }),
    fly(runway, crossing(30_000), { icao24: "abc003" }).slice(0, 1),
  );
  expect(await query("select text from stories where kind = 'first_seen' order by icao24")).toEqual([
    { text: expect.stringMatching(/ft, over Centennial \(KAPA\)\./) },
    { text: expect.stringMatching(/ft, \d\d km south(-west)? of Denver \(KDEN\)\./) },
    { text: expect.stringMatching(/^It is first seen in the air, /) },
  ]);
});
