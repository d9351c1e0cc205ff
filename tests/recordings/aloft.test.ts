import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";

async function lakeOf(dataset, name: string) {
  const lake = await testLake();
  await lake.add(dataset, [readFileSync(recording(name))]);
  await lake.run({ layers: ["formatted", "enriched"] });
  return lake;
}

test("the texts of 16 reports give what their provider decoded", async () => {
  const name = "aloft/awc-pirep-2026-07-21.json";
  const texts = JSON.parse(readFileSync(recording(name), "utf8")).map(
    ({ obsTime, lat, lon, fltLvl, rawOb }) => ({ obsTime, lat, lon, fltLvl, rawOb }),
  );
  const bare = await testLake();
  await bare.add("pireps", [texts]);
  await bare.run({ layers: ["formatted"] });
  const query = "select raw_text, turbulence, icing from pireps order by 1";
  const decoded = await (await lakeOf("pireps", name)).query(query);
  expect(decoded.filter(({ turbulence, icing }) => turbulence ?? icing)).toHaveLength(11);
  expect(await bare.query(query)).toEqual(decoded);
});

test("the wind of light aircraft is within 1.5 m/s of their own, in the median", async () => {
  const name = "movements/ga-g1000.csv.gz";
  const [{ cells, error }] = await (await lakeOf("flights", name)).query(`
    with own as (
      select date_trunc('hour', timestamp::timestamptz) as hour, floor(latitude) + 0.5 as latitude, floor(longitude) + 0.5 as longitude,
        round(altitude / 1000) * 10 as flight_level,
        median(onboard_wind_kt * sin(radians(onboard_wind_from))) as x, median(onboard_wind_kt * cos(radians(onboard_wind_from))) as y
      from '${recording(name)}' group by all)
    select count(x + wind_speed_kt) as cells,
      median(knots_to_mps(norm(x - wind_speed_kt * sin(radians(wind_direction)), y - wind_speed_kt * cos(radians(wind_direction)), 0))) as error
    from own join winds_aloft using (hour, latitude, longitude, flight_level)`);
  expect(cells).toBeGreaterThan(50);
  expect(error).toBeLessThan(1.5);
});

test("over Bengaluru, cells of three aircraft are tropical and calm", async () => {
  const { query } = await lakeOf("flights", "aloft/bengaluru-dump1090.jsonl.gz");
  const [{ cells, wind, coldest, warmest }] = await query(`
    select count(excess) as cells, max(wind_speed_kt) as wind, min(excess) as coldest, max(excess) as warmest
    from (select *, temperature_c - standard_celsius(feet_to_metres(100 * flight_level)) as excess from winds_aloft where aircraft >= 3)`);
  expect([cells > 100, wind < 50, coldest > 0, warmest < 25]).toEqual([true, true, true, true]);
});

test.each(["aloft/bengaluru-dump1090.jsonl.gz", "adsb/adsb-lol-2026-07-29.json"])(
  "%s shows no interference",
  async (name) => {
    const { query } = await lakeOf("flights", name);
    expect(
      await query("select max(affected) as affected, max(displaced) as displaced from gps_interference"),
    ).toEqual([{ affected: 0, displaced: 0 }]);
  },
);
