import { beforeAll, expect, test } from "vitest";
import { NOON } from "../../support/feeds.ts";
import { airfield, approach, fly, hold, landing, overflights, takeoff, type Waypoint } from "./support.ts";

let field: Awaited<ReturnType<typeof airfield>>;
let addresses = 0;
const named = (callsign: string, step = 10) => ({
  callsign,
  step,
  icao24: (0xabc000 + ++addresses).toString(16),
});
const edited = (lines: string[], edit: (cells: string[], index: number) => string[]) =>
  lines.map((line, index) => edit(line.split(","), index).join());
const plus = (cells: string[], column: number, more: number) =>
  cells.with(column, String(Number(cells[column]) + more));
const of = (callsign: string, select: string) =>
  field.query(`${select} where callsign = '${callsign}' order by all`);
const MOVEMENTS = "select kind, airport_icao, runway from movements";
const LANDED = { kind: "landing", airport_icao: "KDEN", runway: "35R" };

const straight: Waypoint[] = [
  [0, 0, 100, 4000],
  [1800, 162, 100, 4000],
];
const lowApproach = (time: number): Waypoint[] => [
  [time - 80, -7, 0, 380],
  [time, -1.5, 0, 95],
  [time + 60, 3, 0, 500],
];
/** Down the slope until it is 6 km out, and then standing beside it. */
const toHospital: Waypoint[] = [approach(300)[0], [210, -6, 0, 330], [330, -6, 3, 0], [600, -6, 3.001, 0]];
const downwind = (time: number): Waypoint[] => [
  [time, -20, 10, 2000],
  [time + 10, -21.5, 10, 1950],
];
const roundTrip = (time: number): Waypoint[] => [
  ...takeoff(time),
  [time + 600, 29, 30, 3000],
  [time + 1000, -21, 20, 1500],
  ...landing(time + 1500),
];

beforeAll(async () => {
  field = await airfield();
  const { runway, runwayOf, add, see } = field;
  const [iceland, stPaul, bishkek, emmen] = [
    await runwayOf("BIKF", "01"),
    await runwayOf("KSTP", "14"),
    await runwayOf("UCFM", "07"),
    await runwayOf("LSME", "22"),
  ];
  const [twoFeeds, replayed] = [named("LAG1"), named("REP1", 60)];
  await add("metars", [
    "202603021150 METAR BIKF 021150Z 01020KT 9999 BKN020 02/01 Q0960=\n202603021200 METAR UAFM 021200Z 17010MPS 0600 FG VV002 01/01 Q1019=",
  ]);
  await see(
    fly(runway, straight, { ...twoFeeds, step: 60 }),
    edited(fly(runway, straight, { ...twoFeeds, step: 60 }), (cells, index) =>
      plus(plus(cells, 0, 90), 4, 0.003 * Math.sin(index ** 2)),
    ),
    edited(fly(runway, straight, named("MLT1", 30)), (cells, index) =>
      plus(plus(cells, 3, 0.03 * Math.sin(1.6 * index)), 4, 0.04 * Math.cos(1.6 * index)),
    ),
    fly(runway, [[-300, -95, 0, 3000], ...hold(0, 3), [900, -42, 0, 2200], ...landing(1500)], named("HLD1")),
    fly(
      runway,
      [
        [0, 0, 12, 300],
        [240, 0, 2.6, 30],
        [250, 0, 2.3, 0],
        [600, 0, 2.301, 0],
      ],
      named("N1HEL"),
    ),
    // Smoothing has it run on past the runway, and climb at the end.
    edited(fly(runway, [...approach(300), [400, 6.5, 0, 1]], named("SMO1")), (cells, index) =>
      index === 40 ? cells.with(5, "2400").with(8, "170").with(9, "") : cells.with(8, "1").with(9, ""),
    ),
    fly(
      runway,
      [
        approach(25)[0],
        ...lowApproach(0).slice(1),
        [120, 3, -4, 500],
        [250, -7, -3, 500],
        ...lowApproach(370),
        [600, 15, 0, 900],
      ],
      named("MIL1"),
    ),
    edited(
      fly(iceland, [approach(325)[0], ...lowApproach(300).slice(1), [600, 25, 0, 1500]], named("LOW1")),
      (cells) => plus(cells, 5, 440),
    ),
    fly(
      stPaul,
      [
        [0, 20, 0, 2900],
        [300, 60, 0, 5400],
      ],
      named("JET1", 60),
    ),
    fly(
      stPaul,
      [
        [0, 3, 0, 250],
        [300, 33, 0, 3000],
      ],
      named("JET2", 60),
    ),
    fly(bishkek, landing(600), named("OLD1")),
    fly(runway, roundTrip(0), named("RET1")),
    fly(runway, roundTrip(120), named("RET22")),
    fly(stPaul, roundTrip(120), named("RET3")),
    fly(runway, roundTrip(0), named("N1RET")),
    fly(emmen, roundTrip(0), named("SQN41")),
    ...["SQN42", "SWR942"].map((callsign) =>
      fly(emmen, [approach(325)[0], ...lowApproach(300).slice(1), [600, 25, 0, 1500]], named(callsign)),
    ),
    [takeoff(0), landing(9000)].flatMap((path) => fly(runway, path, { icao24: "abcfff", callsign: "AWY1" })),
    ...["N2HEL", "FAR1"].map((callsign) =>
      fly(runway, toHospital, named(callsign, 30)).filter((_, index) => index <= 7 || index > 11),
    ),
    // Its flag turns early in the roll, and the track ends before the climb.
    edited(
      fly(runway, [...takeoff(60).slice(0, 2), [40, 0.5, 0, 0], [70, 2.6, 0, 0]], named("ROL1")),
      (cells) => (Number(cells[6]) > 50 ? cells.with(8, "-1").with(9, "false") : cells),
    ),
    // It is first heard over the runway, and then with a garbled altitude on the ground.
    edited(
      fly(runway, [[0, 0, 0, 25], [21, 1.2, 0, 0], ...landing(21).slice(2)], named("FLR1")),
      (cells, index) => (index > 2 ? cells.with(5, "10668") : cells),
    ),
    fly(runway, landing(300), replayed),
    fly(runway, downwind(780), replayed),
    // Its last speed in the air stays, and belies the ground flag.
    edited(fly(runway, landing(300), named("FRZ1")), (cells) =>
      cells[9] === "true" ? cells.with(5, "").with(6, "126") : cells,
    ).filter((_, index) => [0, 28, 36, 42, 70].includes(index)),
    // Its last position points the wrong way, and up.
    edited(fly(runway, [approach(360)[0], [330, -1.8, 0, 110]], named("END1", 30)), (cells, index) =>
      index === 9 ? plus(cells, 7, -25).with(8, "2") : cells,
    ),
    overflights(runway, -600, 1800),
  );
});

test.each(["LAG1", "MLT1"])(
  "positions that lag or scatter (%s) are no hold, and no longer way",
  async (callsign) => {
    expect(await of(callsign, "from events")).toEqual([]);
    const [{ distance_km }] = await of(callsign, "select distance_km from legs");
    expect(distance_km / 162).toBeCloseTo(1, 0.8);
  },
);

test("a leg's distance includes its hold", async () => {
  // 35 km to the fix, three loops of 26.4 km, and 60 km from there.
  expect(await of("HLD1", "select distance_km, destination_confidence from legs")).toEqual([
    { distance_km: expect.closeTo(174, -1), destination_confidence: "high" },
  ]);
});

test("a helicopter that stops outside an airport has not landed there", async () => {
  expect(await of("N1HEL", MOVEMENTS)).toEqual([]);
});

test("one that stops beside the approach has not landed, unless it is an airliner, whose place is wrong", async () => {
  expect(await of("N2HEL", MOVEMENTS)).toEqual([]);
  expect(await of("FAR1", MOVEMENTS)).toEqual([LANDED]);
});

test("a take-off roll on which the altimeter dips is no landing", async () => {
  expect(await of("ROL1", MOVEMENTS)).toEqual([{ ...LANDED, kind: "takeoff" }]);
});

test.each([
  ["first heard over the runway", "FLR1"],
  ["followed by a replayed position of its approach", "REP1"],
  ["whose speed freezes on the ground", "FRZ1"],
])("a landing %s is no take-off", async (_, callsign) => {
  expect(await of(callsign, "select kind from movements")).toEqual([{ kind: "landing" }]);
});

test("a landing is dated by its approach, not by a later position in the air", async () => {
  expect(await of("END1", `select epoch(movement_time)::int - ${NOON} as seconds from movements`)).toEqual([
    { seconds: expect.closeTo(360, -1) },
  ]);
});

test("a smoothed track that runs on past the runway has landed", async () => {
  expect(await of("SMO1", MOVEMENTS)).toEqual([LANDED]);
});

test("low approaches a circuit apart are training, whatever the callsign", async () => {
  expect(await of("MIL1", "select detail from events")).toEqual([
    { detail: "training" },
    { detail: "training" },
  ]);
});

test("away from large airports, a callsign with two digits is no airline's", async () => {
  expect(await of("SQN42", "select detail from events")).toEqual([{ detail: "training" }]);
  expect(await of("SWR942", "select detail from events")).toEqual([{ detail: "missed_approach" }]);
});

test("the airport's pressure corrects the heights of a go-around in a deep low", async () => {
  expect(await of("LOW1", "select runway, detail from events")).toEqual([
    { runway: "01", detail: "missed_approach" },
  ]);
});

test("an airline's jet has left the large airport, unless it is seen at the small one beside it", async () => {
  expect(await of("JET1", MOVEMENTS)).toEqual([{ kind: "takeoff", airport_icao: "KMSP", runway: null }]);
  expect(await of("JET2", MOVEMENTS)).toEqual([{ kind: "takeoff", airport_icao: "KSTP", runway: "14" }]);
});

test("a report under an airport's other code is its weather", async () => {
  expect(await of("OLD1", "select airport_icao, flight_category from movements")).toEqual([
    { airport_icao: "UCFM", flight_category: "LIFR" },
  ]);
  expect(await field.query("select code from airport_aliases where icao = 'UCFM' order by 1")).toEqual([
    { code: "BSZ" },
    { code: "UAFM" },
  ]);
});

test("an airline's flight has returned if it lands where it began, was heard all the way, and is no sortie", async () => {
  expect(
    await field.query(
      `select callsign, airport_icao, epoch(end_time)::int - ${NOON} as landed, detail from events where kind = 'returned' order by all`,
    ),
  ).toEqual([
    { callsign: "RET1", airport_icao: "KDEN", landed: expect.closeTo(1500, -1.8), detail: "After 25 min" },
    { callsign: "RET22", airport_icao: "KDEN", landed: expect.closeTo(1620, -1.8), detail: "After 25 min" },
    { callsign: "RET3", airport_icao: "KSTP", landed: expect.closeTo(1620, -1.8), detail: "After 25 min" },
  ]);
});
