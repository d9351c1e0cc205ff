import { describe, expect, test } from "vitest";
import { timesOf } from "../../../src/subjects/weather/metars/months.ts";
import { DAY, HOUR, isoTime } from "../../../src/time.ts";

type Dated = [station: string, time: number];

const utc = (text: string) => Date.parse(text.length > 10 ? `${text}Z` : text);
const one = (time: string, station = "ZZAA"): Dated => [station, utc(time)];
/** Reports through both days, at 20 past the hour. */
function run(from: string, to: string, station = "ZZAA", hours = 6): Dated[] {
  const length = Math.ceil((utc(to) + DAY - utc(from)) / (hours * HOUR));
  return Array.from({ length }, (_, index) => [station, utc(from) + (index * hours + 1 / 3) * HOUR]);
}
const inTime = (...runs: Dated[][]) => runs.flat().sort((a, b) => a[1] - b[1]);
const scatter = (index: number) => Math.sin(index * index + 1);
const shuffled = (file: Dated[]) =>
  file
    .map((report, index) => ({ report, place: scatter(index) }))
    .sort((a, b) => a.place - b.place)
    .map(({ report }) => report);

function date(file: Dated[], at: string, notes: string[] = []) {
  const reports = file.map(([station, time]) => ({
    station,
    day: new Date(time).getUTCDate(),
    timeOfDay: time % DAY,
  }));
  return timesOf(reports, utc(at), (note) => notes.push(note)).map((time) => time && isoTime(time));
}

const DECEMBER = run("2024-12-01", "2024-12-31");
const YEAR = run("2023-01-01", "2023-12-31");
const WINTER = (station: string) => run("2023-11-20", "2024-03-10", station);

const FILES: [name: string, file: Dated[], ...ats: string[]][] = [
  [
    "a month",
    DECEMBER,
    "2024-12-01",
    "2024-12-15",
    "2024-12-31",
    "2024-12-31T23:59",
    "2025-01-01T00:05",
    "2025-01-09T10:00",
    "2024-12-01T12:00",
  ],
  ["a month like the one before it", run("2024-08-01", "2024-08-31"), "2024-08-01", "2024-09-01T00:05"],
  ["a month that starts late", run("2024-08-06", "2024-08-31"), "2024-08-01"],
  [
    "a month with an outage of weeks",
    [...run("2024-08-01", "2024-08-03"), ...run("2024-08-22", "2024-08-31")],
    "2024-08-01",
    "2024-08-31",
  ],
  [
    "a month after one report",
    [one("2024-11-30T23:53"), ...DECEMBER],
    "2024-11-30",
    "2024-12-01",
    "2024-12-20",
    "2024-12-30",
    "2024-12-31",
  ],
  [
    "a month and the next midnight",
    [...run("2024-08-01", "2024-08-31"), one("2024-09-01")],
    "2024-08-01",
    "2024-09-01",
  ],
  [
    "the last hour of a year",
    [one("2024-12-31T23:20"), one("2024-12-31T23:50")],
    "2025-01-01T00:05",
    "2025-01-01",
    "2024-12-31",
  ],
  [
    "the last week of a month",
    run("2024-07-24", "2024-07-31"),
    "2024-08-01",
    "2024-08-01T00:05",
    "2024-07-20",
  ],
  ["a report issued early", [one("2024-07-01")], "2024-06-30T23:57"],
  ["one early day", [one("2024-06-02T10:00")], "2024-06-01", "2024-06-30", "2024-06-30T10:00"],
  ["two days far apart", [one("2024-06-01"), one("2024-06-20")], "2024-06-20"],
  [
    "the end of a short February",
    run("2023-02-26", "2023-03-02"),
    "2023-02-26",
    "2023-03-01",
    "2023-03-02T19:00",
  ],
  ["a month and one report long after", [...DECEMBER, one("2025-01-10T09:00")], "2025-01-10"],
  [
    "stragglers at the end",
    [...run("2024-02-21", "2024-03-11"), one("2024-03-03"), one("2024-03-09")],
    "2024-03-11",
  ],
  ["three shuffled weeks", shuffled(run("2024-09-20", "2024-10-09")), "2024-09-20", "2024-10-09"],
  [
    "three days far apart",
    [one("2024-12-01"), one("2024-12-15"), one("2024-12-31")],
    "2024-12-01",
    "2024-12-31",
  ],
  ["a night, two weeks after --at", [one("2024-06-14T23:50"), one("2024-06-15T00:20")], "2024-06-01"],
  ["a leap day", run("2024-02-28", "2024-03-01"), "2024-02-28", "2024-03-01"],
  ["a year", YEAR, "2023-01-01", "2023-12-31", "2023-06-15", "2024-01-01T00:05"],
  [
    "a year with an outage of weeks",
    YEAR.filter(([, time]) => time < utc("2023-05-04") || time > utc("2023-05-25")),
    "2023-01-01",
    "2023-12-31",
  ],
  ["two months", run("2024-06-15", "2024-07-20"), "2024-06-15", "2024-07-01", "2024-07-20"],
  ["two months of one length", run("2024-07-05", "2024-08-10"), "2024-07-05", "2024-08-10"],
  ["a report every ten days", run("2024-01-03", "2024-05-20", "ZZAA", 240), "2024-01-03", "2024-05-12"],
  [
    "a different station each time",
    run("2024-01-25", "2024-03-20").map(([, time], index) => [`Z${index}`, time]),
    "2024-03-20",
  ],
  [
    "stations in turn, one of them late",
    inTime(WINTER("ZZAA"), WINTER("ZZAB"), run("2024-01-25", "2024-02-03", "ZZAC")),
    "2023-11-20",
    "2024-03-10",
  ],
  [
    "a month of one station after another",
    [
      ...run("2024-12-20", "2024-12-31", "ZZAB"),
      ...DECEMBER,
      ...run("2024-12-01", "2024-12-31", "ZZAC"),
      one("2024-12-25", "ZZAD"),
    ],
    "2024-12-01",
    "2025-01-01T00:05",
  ],
  [
    "months of one station after another",
    [...WINTER("ZZAA"), ...WINTER("ZZAB"), ...run("2024-02-12", "2024-03-10", "ZZAC")],
    "2023-11-20",
    "2024-03-10",
  ],
  [
    "monthly downloads of two stations",
    [
      ["2024-04-01", "2024-04-30"],
      ["2024-05-01", "2024-05-31"],
    ].flatMap(([from, to]) => [...run(from, to), ...run(from, to, "ZZAB")]),
    "2024-04-01",
    "2024-05-31",
  ],
  [
    "daily downloads, each newest first",
    run("2024-01-20", "2024-03-05", "ZZAA", 24).flatMap(([, time]) =>
      [18, 9, 0].map((hour): Dated => ["ZZAA", time + hour * HOUR]),
    ),
    "2024-03-05",
  ],
  [
    "downloads that overlap",
    [...run("2024-04-01", "2024-04-20"), ...run("2024-04-16", "2024-05-10")],
    "2024-05-10",
  ],
  [
    "a month's weeks in the wrong order",
    [22, 15, 8, 1].flatMap((day) => DECEMBER.slice(4 * (day - 1), 4 * (day + 6))),
    "2024-12-01",
    "2024-12-28",
  ],
  [
    "stragglers",
    [
      ...DECEMBER.slice(0, 8),
      one("2024-11-30T23:00"),
      ...DECEMBER.slice(8, 90),
      one("2024-12-03"),
      one("2024-12-13"),
      ...DECEMBER.slice(90),
      one("2024-12-12"),
    ],
    "2024-12-01",
    "2024-12-31",
  ],
  ["a late report in a year", YEAR.toSpliced(800, 0, one("2023-07-02")), "2023-12-31"],
  [
    "every station's latest report",
    ["03-10", "03-10", "02-27", "03-10", "03-09", "03-02", "03-10", "03-10"].map((day, index) =>
      one(`2026-${day}T11:50`, `Z${index}`),
    ),
    "2026-03-10",
    "2026-03-10T12:00",
  ],
  ["a shuffled month", shuffled(DECEMBER), "2024-12-01", "2024-12-31T23:00"],
  [
    "shuffled days around a month's end",
    shuffled(run("2024-10-26", "2024-11-05")),
    "2024-11-01",
    "2024-11-05T23:00",
  ],
];

describe.each(FILES)("%s", (_name, file, ...ats) => {
  test.each(ats)("is dated by --at %s, forwards and backwards", (at) => {
    for (const order of [file, file.toReversed()])
      expect(date(order, at)).toEqual(order.map(([, time]) => isoTime(time)));
  });
});

test("one mistyped day moves no other report", () => {
  const november = run("2024-11-01", "2024-11-30");
  expect(date([...november, one("2024-12-31")], "2024-11-30T23:00")).toEqual([
    ...november.map(([, time]) => isoTime(time)),
    undefined,
  ]);
});

test("dates far from the month of --at are stated", () => {
  const notes: string[] = [];
  date([one("2024-11-30T23:53"), ...DECEMBER], "2024-12-01", notes);
  expect(notes).toEqual([]);
  date([one("2024-05-20T10:00")], "2024-06-01", notes);
  expect(notes).toEqual([expect.stringMatching(/dated 2024-05-20T10:00.*give --at/)]);
});

test("day numbers that go round for decades are refused", () => {
  expect(() => date(run("2000-01-01", "2024-12-31", "ZZAA", 120), "2024-12-31")).toThrow(
    /more than 20 years/,
  );
});

test("days that start weeks after --at, and that the month before lacks, are refused", () => {
  expect(() => date(run("2023-03-20", "2023-03-31"), "2023-03-01")).toThrow(/weeks after --at/);
});
