import { expect, test } from "vitest";
import { ALL_TIME } from "../../../src/lake/range.ts";
import { shuffled } from "../../support/arrivals.ts";
import { NOON } from "../../support/feeds.ts";
import {
  airfield,
  csv,
  delayedArrival,
  fly,
  goAround,
  hold,
  landing,
  takeoff,
  type Waypoint,
} from "./support.ts";

const EVENTS = "select kind, airport_icao, runway, detail from events order by event_time";

test.each([5, 30])(
  "three loops are one hold, and a go-around is no landing, seen every %i s",
  { tags: ["slow"] },
  async (step) => {
    const { runway, see, query, movements } = await airfield();
    await see(fly(runway, delayedArrival, { step }));
    expect(await query(EVENTS)).toEqual([
      { kind: "holding", airport_icao: "KDEN", runway: null, detail: expect.stringMatching(/^1[1-4] min$/) },
      { kind: "go_around", airport_icao: "KDEN", runway: "35R", detail: "missed_approach" },
    ]);
    expect(await movements()).toMatchObject([{ kind: "landing" }]);
    const counts = [{ go_arounds: 1, holding_minutes: expect.closeTo(12, -0.5) }];
    expect(await query("select go_arounds, holding_minutes from legs")).toEqual(counts);
    expect(
      await query(
        "select sum(go_arounds) as go_arounds, sum(holding_minutes) as holding_minutes from airport_hours",
      ),
    ).toEqual(counts);
  },
);

test("a tight circuit after a go-around is no hold", async () => {
  const { runway, see, query } = await airfield();
  const circuit: Waypoint[] = [
    [80, 5, 0, 1100],
    [140, 5, -6, 1100],
    [400, -19, -6, 1100],
    [460, -19, 0, 1000],
    [740, 0.3, 0, 0],
  ];
  await see(fly(runway, [...goAround(0).slice(0, 2), ...circuit]));
  expect(await query("select kind from events")).toEqual([{ kind: "go_around" }]);
});

test("a glider's circles are no hold, a light aircraft's low approach is training, and false altitudes are no climb", {
  tags: ["slow"],
}, async () => {
  const { runway, see, query } = await airfield();
  const slowly = goAround(0).map(([time, ...rest]): Waypoint => [time * 1.8, ...rest]);
  const noisy = fly(runway, landing(300), { icao24: "abc003" }).map((line, index) =>
    index === 26 ? line.split(",").with(5, "2400").join() : line,
  );
  await see(
    fly(runway, hold(0, 3, 0.3)),
    fly(runway, slowly, { icao24: "abc002", callsign: "N123AB" }),
    noisy,
  );
  expect(await query(EVENTS)).toEqual([
    { kind: "go_around", airport_icao: "KDEN", runway: "35R", detail: "training" },
  ]);
  expect(await query("select sum(go_arounds) as missed from legs")).toEqual([{ missed: 0 }]);
});

test("one high position that is still descending is no go-around", { tags: ["slow"] }, async () => {
  const { runway, see, query } = await airfield();
  const lines = fly(runway, landing(300), { step: 60 }).slice(0, 5);
  const last = fly(runway, landing(310), { step: 60 })[4].split(",");
  await see(lines, [last.with(5, String(runway.elevation_m + 600)).join()]);
  expect(await query("from events")).toEqual([]);
});

test("14 hours with 6 of silence, and a garbled callsign, are one leg; a stop out of sight makes two", {
  tags: ["slow"],
}, async () => {
  const { runway, runwayOf, see, query } = await airfield();
  const end = 14 * 3600;
  const far = await runwayOf("RJAA", "34L");
  const out = [...takeoff(0), [1200, 230, 0, 11_000], [4 * 3600, 2500, -1800, 11_000]] as Waypoint[];
  const home = [
    [10 * 3600, -1000, 2500, 11_000],
    [end - 1200, -200, 0, 11_000],
    ...landing(end),
  ] as Waypoint[];
  const shuttle = (time: number, from: number): Waypoint[] => [
    [time, from, 300, 10_000],
    [time + 600, from + 130, 300, 10_000],
  ];
  const other = { step: 60, icao24: "abc002", callsign: "TST2" };
  await see(
    fly(runway, out, { step: 60 }).map((line, index) => (index === 90 ? line.replace("TST1", "T5T1") : line)),
    fly(far, home, { step: 60 }),
    fly(runway, shuttle(0, 0), other),
    fly(runway, shuttle(3 * 3600, 200), other),
  );
  const unknown = {
    callsign: "TST2",
    origin_icao: null,
    destination_icao: null,
    longest_silence_minutes: null,
  };
  expect(
    await query(
      "select callsign, origin_icao, destination_icao, longest_silence_minutes from legs order by callsign",
    ),
  ).toEqual([
    { callsign: "TST1", origin_icao: "KDEN", destination_icao: "RJAA", longest_silence_minutes: 360 },
    unknown,
    unknown,
  ]);
});

test("any order of files, small chunks and a rebuild give the same flights, across midnight", {
  tags: ["slow"],
}, async () => {
  const together = await airfield();
  const late = await airfield("KDEN", "35R", { settings: { "engine.chunk_rows": 50 } });
  const shift = (path: Waypoint[], by: number) =>
    path.map(([time, ...rest]): Waypoint => [time + by, ...rest]);
  const lines = [
    ...fly(together.runway, shift(delayedArrival, 11.55 * 3600)),
    ...fly(together.runway, takeoff(13 * 3600)),
    ...fly(together.runway, landing(11 * 3600 + 10), { icao24: "abc002" }).slice(0, 25),
  ];
  await together.see(lines);
  const expected = await together.contents();
  expect(expected["usage.legs"]).toHaveLength(3);
  const slot = (line: string) => Math.floor((Number.parseInt(line, 10) - NOON) / 900);
  for (const key of shuffled([...new Set(lines.map(slot))])) {
    await late.add("flights", [csv(lines.filter((line) => slot(line) === key))]);
    await late.run();
  }
  expect(await late.contents()).toEqual(expected);
  await late.run({ redo: ALL_TIME });
  expect(await late.contents()).toEqual(expected);
});

test("in a busy live lake, a landing appears in the run that brings its positions", {
  tags: ["slow"],
}, async () => {
  const { runway, add, run, movements } = await airfield("KDEN", "35R", {
    settings: { "engine.chunk_rows": 4000 },
  });
  const crowd = Array.from({ length: 17 }, (_, index) =>
    fly(
      runway,
      [
        [0, 0, index, 11_000],
        [1800, 400, index, 11_000],
      ],
      { step: 30, icao24: (0xb00000 + index).toString(16) },
    ),
  );
  const live = async (...lines: string[][]) => {
    await add("flights", [csv(lines.flat())]);
    await run({ isBounded: true });
    return movements();
  };
  expect(await live(...crowd)).toEqual([]);
  expect(await live(fly(runway, landing(1000)))).toHaveLength(1);
  expect(await live(fly(runway, landing(1300), { icao24: "abc002" }))).toHaveLength(2);
});
