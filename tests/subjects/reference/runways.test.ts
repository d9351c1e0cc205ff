import { beforeAll, expect, test } from "vitest";
import { type TestLake, testLake } from "../../support/lake.ts";
import { at, lines } from "../routes/support.ts";

const HEADER =
  "id,airport_ident,length_ft,surface,closed,le_ident,le_latitude_deg,le_longitude_deg,le_elevation_ft,he_ident,he_latitude_deg,he_longitude_deg";
const file = (...rows: string[]) => [HEADER, ...rows].join("\n");

const FILES: [string, number?][] = [
  [
    file(
      // Paris: one runway closed, one renamed and moved, one renamed without its number, and one with blanks.
      "235945,LFPG,,,1,08R,,,,26L,,",
      "235948,LFPG,9000,ASP,0,10L,49.03,2.52,,28R,49.03,2.56",
      ",LFPG,13780,ASP,0,10R,49.0206,2.51306,,28L,49.0237,2.57029",
      "235946,LFPG,,,0,08L,,,,26R,,",
      // None of these is a runway.
      "1,LFPG,1500,GRASS,0,08H,49.015,2.558,,26H,49.016,2.564",
      "2,LFPG,5000,WATER,0,18,49.02,2.55,,36,49.0,2.55",
      "3,LFPG,5000,ASP,0,17,-49.02,2.55,,35,-49.04,2.55",
      // A new airfield, whose old runway had the same name.
      "4,XQ-0001,2000,TURF,1,9,10.01,10,,27,10.01,10.006",
      "5,XQ-0001,,ASP,0,9,10,10,100,27,10,10.01",
    ),
  ],
  [file("6,ZZZB,4000,ASP,1,18,20.01,20,,36,20,20", "7,ZZZC,4000,ASP,0,18,30.01,30,,36,30,30"), at(0)],
  [file("6,ZZZB,4000,ASP,0,18,20.01,20,,36,20,20", "7,ZZZC,4000,ASP,1,18,30.01,30,,36,30,30"), at(1)],
];

let first: TestLake;
let second: TestLake;
let bundled: Record<string, never>[];
const ALL = "from reference.runways order by all";
const endsOf = async (airport: string, columns = "runway") =>
  lines(
    await first.query(
      `select ${columns} from reference.runways where airport_icao = '${airport}' order by 1`,
    ),
  );

beforeAll(async () => {
  [first, second] = await Promise.all([testLake(), testLake()]);
  bundled = await first.query(ALL);
  for (const [text, time] of FILES) await first.add("runways", [text], { at: time });
  await first.run();
  for (const [text, time] of FILES.toReversed()) {
    await second.add("runways", [text], { at: time });
    await second.run();
  }
});

test("the bundle has each end once, facing along its runway", () => {
  expect(new Set(bundled.map((end) => `${end.airport_icao} ${end.runway}`)).size).toBe(bundled.length);
  const denver = bundled.find((end) => end.airport_icao === "KDEN" && end.runway === "16R");
  expect(denver).toMatchObject({ length_m: 4877, airport_size: "large" });
  expect(denver?.heading).toBeCloseTo(181, 0);
});

test("a file closes, moves and renames runways, and leaves the rest", async () => {
  expect(await endsOf("LFPG", "runway, round(latitude, 3), round(heading)")).toEqual([
    "08L 48.996 85",
    "10L 49.03 90",
    "10R 49.021 85",
    "26R 48.999 265",
    "28L 49.024 265",
    "28R 49.03 270",
  ]);
  const others = (rows) => rows.filter((end) => !/^(LFPG|XQ-0001|ZZZB)$/.test(end.airport_icao));
  expect(others(await first.query(ALL))).toEqual(others(bundled));
});

test("a new airfield is added, though a closed runway had the name", async () => {
  expect(await endsOf("XQ-0001", "runway, elevation_m, length_m, airport_size")).toEqual([
    "09 30.5 1095 small",
    "27 null 1095 small",
  ]);
});

test("the latest --at says whether a runway is open", async () => {
  expect([await endsOf("ZZZB"), await endsOf("ZZZC")]).toEqual([["18", "36"], []]);
});

test("the order of ingest plays no part", async () => {
  expect(await second.query(ALL)).toEqual(await first.query(ALL));
});

test("no bundled end points against its number, and ends named for true north or grass count", () => {
  const isAstray = ({ runway, heading, latitude }) =>
    runway &&
    Math.abs(latitude) < 70 &&
    Math.cos(((heading - 10 * Number.parseInt(runway, 10)) * Math.PI) / 180) < 0.49;
  expect(bundled.filter(isAstray as never)).toEqual([]);
  expect(bundled.find((end) => end.airport_icao === "LZSL" && end.runway === "36")?.heading).toBeCloseTo(
    2,
    0,
  );
  for (const letter of "TG") expect(bundled.some((end) => String(end.runway).endsWith(letter))).toBe(true);
});

test("a file's ends that lie where the other should are swapped, with a warning", async () => {
  const { add, run, query, warnings } = await testLake();
  await add("runways", [file("8,ZZZD,4000,ASP,0,18G,40,40,,36G,40.01,40")]);
  await run();
  expect(
    lines(
      await query(
        "select runway, latitude, heading from reference.runways where airport_icao = 'ZZZD' order by 1",
      ),
    ),
  ).toEqual(["18G 40.01 180", "36G 40 0"]);
  expect(warnings).toEqual([expect.stringMatching(/1 airport \(ZZZD\).*swapped/)]);
});
