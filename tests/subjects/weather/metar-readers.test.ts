import { beforeAll, describe, expect, test } from "vitest";
import { type TestLake, testLake } from "../../support/lake.ts";

const MARCH = { at: Date.UTC(2026, 2, 1) };

const DECODED: [body: string, values: object][] = [
  [
    "24015G28KT 200V280 9999 FEW020 12/M03 Q1008 NOSIG",
    {
      wind_direction: 240,
      wind_speed_kt: 15,
      wind_gust_kt: 28,
      visibility_m: 10_000,
      ceiling_ft: null,
      cloud_cover: 19,
      temperature_c: 12,
      dew_point_c: -3,
      pressure_hpa: 1008,
      flight_category: "VFR",
    },
  ],
  [
    "VRB05MPS CAVOK 20/10 Q1020",
    { wind_direction: null, wind_speed_kt: expect.closeTo(9.72), cloud_cover: 0, flight_category: "VFR" },
  ],
  ["18037KMH 20KM SKC 20/10 Q1020", { wind_speed_kt: expect.closeTo(19.98), visibility_m: 20_000 }],
  [
    "090105G130KT 1 1/2SM +TSRA BR BKN008CB OVC020 24/23 A2850",
    {
      wind_speed_kt: 105,
      wind_gust_kt: 130,
      visibility_m: expect.closeTo(2414.02),
      weather: "+TSRA BR",
      ceiling_ft: 800,
      pressure_hpa: 965.1,
      flight_category: "IFR",
    },
  ],
  [
    "00000KT M1/4SM FG VV001 05/05 A3001 RMK AO2 TSNO 58012",
    { wind_direction: 0, wind_speed_kt: 0, weather: "FG", ceiling_ft: 100, flight_category: "LIFR" },
  ],
  [
    "10004KT 6000 1200NE R24/0900U BKN000 03/03 Q1020",
    { visibility_m: 6000, ceiling_ft: 0, flight_category: "LIFR" },
  ],
  [
    "10004KT 9999 SCT040 15/10 Q1012 RERA TEMPO 25030KT 0800 TSRA BKN003",
    { wind_speed_kt: 4, weather: null, flight_category: "VFR" },
  ],
  ["10004KT 10SM BKN030", { flight_category: "MVFR" }],
  ["10004KT 5SM CLR", { flight_category: "MVFR" }],
  ["10004KT 3SM OVC010", { flight_category: "MVFR" }],
  ["10004KT 1SM OVC005", { flight_category: "IFR" }],
  ["AUTO 10004KT //// NCD 10/05 Q1012", { visibility_m: null, flight_category: null }],
  ["AUTO /////KT 9999 OVC/// 10/05 Q1012", { wind_speed_kt: null, flight_category: null }],
  [
    "470999KT 9999 FEW020 99/05 Q0012",
    {
      wind_direction: null,
      wind_speed_kt: null,
      temperature_c: null,
      pressure_hpa: null,
      visibility_m: 10_000,
    },
  ],
];

describe("one lake of every form", () => {
  let lake: TestLake;
  const report = (station: string) => `${station} 021150Z 24015KT 9999 BKN012 12/08 Q1008`;
  const rows = (where: string, columns = "*") =>
    lake.query(`select ${columns} from formatted.metars where ${where} order by station, observed_at`);

  beforeAll(async () => {
    lake = await testLake();
    const decoded = DECODED.map(([body], index) => `METAR T${100 + index} 020600Z ${body}=`);
    const pasted = [
      "LFPG 021200Z 24010KT 9999\n     BKN012 12/08 Q1008=",
      "METAR COR LFPO 021200Z 24030KT CAVOK 12/08 Q1008= METAR LFPO 021200Z 24003KT CAVOK 12/08 Q1008=",
      "CYUL 021200Z CCA 24011KT 15SM SKC\nCYUL 021200Z CCB 24012KT 15SM SKC",
      "LFBO 021200Z NIL=\nLFLL 021200Z what a day\nGood morning\nLFML 321200Z 24010KT CAVOK",
    ];
    await lake.add("metars", [decoded.join("\n"), pasted.join("\r\n")], MARCH);
    await lake.add("metars", ["EGLL 282350Z 24010KT CAVOK\nEGLL 010020Z 24010KT CAVOK\n"], MARCH);
    await lake.add("weather", [
      `No errors\n1 results\nraw_text,station_id,observation_time,latitude,longitude,sky_cover,sky_cover,elevation_m\n${report("XCSV")},XCSV,2026-03-02T11:50:00Z,49,2.5,BKN,,107\n`,
      [
        {
          icaoId: "XJSN",
          obsTime: 1_772_452_200,
          rawOb: `METAR ${report("XJSN")}`,
          lat: 49,
          lon: 2.5,
          clouds: [{ base: 1200 }],
        },
      ],
      {
        type: "FeatureCollection",
        features: [
          {
            properties: { obsTime: "2026-03-02T11:50:00Z", rawOb: report("XGEO") },
            geometry: { coordinates: [2.5, 49] },
          },
        ],
      },
      `#DEBUG: Time Zone -> America/Chicago\nstation\tvalid\tlon\tlat\ttmpf\tmetar\nIEM\t2026-03-02 05:50\tM\tM\t53.60\t${report("XIEM")}\n`,
      `2026/03/02 11:50\n${report("XNOA")}\n`,
    ]);
    await lake.run({ layers: ["formatted"] });
  });

  test("each form gives the same report, with the place if it has one", async () => {
    const same = { observed_at: "2026-03-02T11:50:00Z", wind_speed_kt: 15, ceiling_ft: 1200 };
    const [placed, unplaced] = [
      { latitude: 49, longitude: 2.5 },
      { latitude: null, longitude: null },
    ];
    expect(await rows("station like 'X%'")).toMatchObject([
      { station: "XCSV", ...same, ...placed, elevation: 107 },
      { station: "XGEO", ...same, ...placed },
      { station: "XIEM", ...same, ...unplaced },
      { station: "XJSN", ...same, ...placed },
      { station: "XNOA", ...same, ...unplaced },
    ]);
  });

  test("groups are decoded, and trends, remarks and impossible values left out", async () => {
    expect(await rows("station like 'T%'")).toMatchObject(DECODED.map(([, values]) => values));
  });

  test("a report may span lines, and the last correction replaces it", async () => {
    expect(await rows("station in ('CYUL', 'LFPG', 'LFPO')")).toMatchObject([
      { wind_speed_kt: 12, is_correction: true },
      { ceiling_ft: 1200, is_correction: false },
      { wind_speed_kt: 30, is_correction: true },
    ]);
  });

  test("reports around the turn of a month fall on both sides of it", async () => {
    expect(await rows("station = 'EGLL'", "observed_at")).toEqual([
      { observed_at: "2026-02-28T23:50:00Z" },
      { observed_at: "2026-03-01T00:20:00Z" },
    ]);
  });

  test("an undecodable report is rejected with its reason", async () => {
    const rejected = await lake.query("select reason from formatted.rejected order by position");
    expect(rejected.map(({ reason }) => reason)).toEqual([
      "no observation (NIL)",
      "no weather in report",
      "not a METAR",
      "no such day in the month",
    ]);
  });

  test("text without a month, and a file without reports, are refused with the remedy", async () => {
    await expect(lake.add("weather", [report("LFPG")])).rejects.toThrow(/--at/);
    await expect(lake.add("metars", ["station,valid,tmpf\nJFK,2026-03-02 05:50,53\n"])).rejects.toThrow(
      /holds no METARs/,
    );
  });
});
