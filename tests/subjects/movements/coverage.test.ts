import { expect, test } from "vitest";
import { status } from "../../../src/jobs/upkeep/status.ts";
import { recentGaps } from "../../../src/subjects/movements/feed-gaps.ts";
import { DAY } from "../../../src/time.ts";
import { cli } from "../../support/cli.ts";
import { NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { airfield, fly, landing, overflights, takeoff } from "./support.ts";

const minutes = (from: number, to: number, step = 1) =>
  Array.from({ length: (to - from) / step + 1 }, (_, index) => from + step * index);
const poll = (minute: number, aircraft = [{}]) => snapshot(NOON + 60 * minute + 20, aircraft);
const GAPS = `select (epoch(gap_start) - ${NOON}) / 60 as start, minutes from feed_gaps order by 1`;

test("a gap is a stretch that neither replies, if only empty ones, nor the usual step explain", {
  tags: ["slow"],
}, async () => {
  const { add, run, query, context } = await testLake();
  const late = minutes(24, 26).map((minute) => poll(minute));
  await add("flights", [
    ...minutes(0, 10).map((minute) => poll(minute)),
    ...minutes(11, 20).map((minute) => poll(minute, [])),
    ...minutes(27, 40).map((minute) => poll(minute)),
    ...minutes(120, 180, 5)
      .filter((minute) => minute !== 150)
      .map((minute) => poll(minute, [{}, {}])),
  ]);
  await run();
  expect(await query(GAPS)).toEqual([
    { start: 21, minutes: 6 },
    { start: 41, minutes: 79 },
    { start: 146, minutes: 9 },
  ]);
  expect(await query("select aircraft, count(*) as minutes from coverage group by 1 order by 1")).toEqual([
    { aircraft: 0, minutes: 10 },
    { aircraft: 1, minutes: 25 },
    { aircraft: 2, minutes: 12 },
    { aircraft: null, minutes: 40 },
  ]);

  // An empty reply alone brings a run work, too.
  for (const replies of [late, [poll(21, [])]]) await add("flights", replies).then(() => run());
  expect((await query(GAPS))[0]).toEqual({ start: 22, minutes: 2 });
  expect((await status(context, 9999 * DAY)).gaps.map((gap) => gap.minutes)).toEqual([9, 79, 2]);
});

test.each([
  [30, 0, 0],
  [100, 0, null],
  [300, null, null],
])(
  "with a position every %i s, no go-around counts as %s and no hold as %s",
  { tags: ["slow"] },
  async (step, go_arounds, holding_minutes) => {
    const { runway, see, query } = await airfield();
    await see(fly(runway, [[0, -100, 0, 5000], ...landing(1210)], { step }));
    expect(await query("select go_arounds, holding_minutes from legs")).toEqual([
      { go_arounds, holding_minutes },
    ]);
    expect(await query("select go_arounds, holding_minutes, observed_minutes from airport_hours")).toEqual([
      { go_arounds, holding_minutes, observed_minutes: expect.closeTo(27, -0.5) },
    ]);
  },
);

test("an emergency runs from the first report of its code to the last, over reports without a squawk", {
  tags: ["slow"],
}, async () => {
  const { add, run, query } = await testLake();
  const declaring = (minute: number) =>
    minute < 5 || minute > 150 ? "1000" : minute > 10 && minute < 40 ? null : "7700";
  const replies = minutes(0, 160).map((minute) =>
    poll(minute, [
      { squawk: declaring(minute), longitude: 2 + 0.18 * minute },
      { squawk: minute % 20 === 7 ? "7600" : "1000", longitude: 3 + 0.18 * minute },
      { squawk: "7700", onGround: true },
    ]),
  );
  for (const part of [replies.slice(0, 140), replies.slice(140)])
    await add("flights", [part.map((reply) => JSON.stringify(reply)).join("\n")]).then(() => run());
  expect(
    await query("select icao24, event_time, end_time, detail from events where kind = 'emergency'"),
  ).toEqual([
    {
      icao24: "abc001",
      event_time: "2026-03-02T12:05:20Z",
      end_time: "2026-03-02T14:30:20Z",
      detail: "7700: emergency",
    },
  ]);
});

test("a flight of 30 hours keeps its end, and is listed at its end", { tags: ["slow"] }, async () => {
  const { runway, see, query, folder } = await airfield();
  const end = 30 * 3600;
  const shuttles = minutes(1, 29).map((hour) => [hour * 3600, 400 * (-1) ** hour, 100, 9000]);
  await see(
    fly(runway, [...takeoff(0), ...shuttles, ...landing(end)] as never, { step: 120 }),
    overflights(runway, 0, 60),
  );
  expect(await query("select origin_icao, destination_icao from legs where callsign = 'TST1'")).toEqual([
    { origin_icao: "KDEN", destination_icao: "KDEN" },
  ]);
  const listed = await cli({ env: { SKYSAFE_LAKE: folder } }).ok([
    "flights",
    "--from",
    "2026-03-03T17:30:00Z",
    "--json",
  ]);
  expect(JSON.parse(listed.stdout)).toMatchObject([{ callsign: "TST1" }]);
});

test("the newest day's gaps include one that began months before", { tags: ["slow"] }, async () => {
  const { add, run, context } = await testLake();
  const later = NOON + 90 * 86_400;
  await add(
    "flights",
    [NOON, NOON + 60, NOON + 120, later, later + 60, later + 120].map((time) => snapshot(time, [{}])),
  );
  await run({ tables: ["formatted.flights"] });
  expect(await recentGaps(context, (later + 120) * 1000)).toMatchObject([{ minutes: 90 * 1440 - 3 }]);
});
