import { airfield, fly, hold, landing, overflights, takeoff } from "../subjects/movements/support.ts";
import { type Aircraft, NOON, snapshot } from "../support/feeds.ts";
import { MARKUP, MISSED, sigmet } from "./sky.ts";

/** Epoch seconds of a minute after 14:00. */
const afternoon = (minute: number) => NOON + 7200 + minute * 60;
const MINUTES = [0, 2, 4, 6, 8, 10];

/** Aircraft that a careless search confuses, two emergencies, and one under each kind of weather. */
function europe(minute: number) {
  const east = minute * 0.18;
  const cruising = (callsign: string, row: number, more: Aircraft = {}): Aircraft => ({
    icao24: `dda00${row}`,
    callsign,
    latitude: 45 + row * 0.3,
    longitude: 5 + east,
    ...more,
  });
  const low = (icao24: string, callsign: string, latitude: number, longitude: number): Aircraft => ({
    icao24,
    callsign,
    latitude,
    longitude: longitude + (minute - 10) * 0.04,
    altitude: 1500,
    velocity: 50,
  });
  const climbing = {
    altitude: 150 + (minute - 8) * 900,
    velocity: 80,
    rate: 15,
    longitude: 3 + minute * 0.06,
  };
  return snapshot(afternoon(minute), [
    cruising("UAL10", 0, { country: "United States" }),
    cruising("UAL7500", 1, { country: "United States", velocity: 230.4 }),
    cruising("AHY12", 2, { country: "United Kingdom" }),
    cruising("DAL13", 3, { country: "United States" }),
    cruising("NDAL4", 4),
    cruising("HIJACK5", 5, { squawk: minute === 10 ? null : "7500" }),
    cruising("CODE6", 6, { squawk: minute === 10 ? "7500" : "1000" }),
    ...(minute <= 2 ? [cruising("SILENT7", 7, { squawk: "7600" })] : []),
    ...(minute >= 8 ? [cruising("RISING8", 8, { ...climbing, latitude: 47.7 })] : []),
    cruising("BUMPY9", 9, { latitude: 44, longitude: 6.1 + east }),
    low("ddb001", "SNOWY", 47.46, 8.55),
    low("ddb002", "RAINY", 50.03, 8.57),
  ]);
}

/** A receiver's aircraft. Three in one cell lose their fix at 14:06, and the wind that a fourth measures then doubles. */
function receiver(minute: number) {
  const isLate = minute >= 6;
  const plane = (index: number, more: object) => ({
    hex: `ddc00${index}`,
    type: "adsb_icao",
    flight: `RCV${index}`,
    lat: 52.2,
    lon: 0.25 + minute * 0.01 + index * 0.01,
    alt_baro: 30_000 + index * 1000,
    gs: 100,
    track: 90,
    seen: 0,
    seen_pos: 0,
    ...more,
  });
  const measuring = { lat: 53.9, lon: 3.1 + minute * 0.01, wd: 270, ws: minute >= 4 ? 80 : 40, oat: -50 };
  return {
    now: afternoon(minute) * 1000,
    ac: [1, 2, 3].map((index) => plane(index, { nac_p: isLate ? 0 : 9 })).concat(plane(4, measuring)),
  };
}

const REPORTS = [
  "LFPG 021400Z 24025G40KT 2000 TSRA OVC010CB 12/10 Q1002",
  "LFPO 021400Z 09012KT CAVOK 14/04 Q1015",
  "LSZH 021400Z 27035KT 3000 +SHSN OVC008 M01/M02 Q1005",
  "EDDF 021400Z 18005KT 9999 -RA BKN030 08/06 Q1010",
];

const pirep = (minute: number, lat: number, rawOb: string) => ({
  obsTime: afternoon(minute),
  lat,
  lon: -2,
  fltLvl: 350,
  pirepType: "PIREP",
  rawOb,
});

/**
 * From noon at Denver, UAL1 goes around at 12:05 and lands at 12:15, DAL2 takes off at 12:08, and SWA3 holds from 12:05 to 12:13
 * and lands at 12:25. A gap follows, and then ten minutes over Europe from 14:00.
 */
export async function eventfulLake() {
  const lake = await airfield();
  const { runway } = lake;
  await lake.add("flights", [...MINUTES.map(europe), ...MINUTES.map(receiver)]);
  await lake.add("metars", [
    REPORTS.map((rawOb) => ({ icaoId: rawOb.slice(0, 4), obsTime: afternoon(0), rawOb })),
  ]);
  await lake.add("sigmets", [[sigmet()]]);
  await lake.add("pireps", [
    [
      pirep(-61, 45, "OLD UA /OV OLD/TM 1259/FL350/TP B738/TB SEV"),
      pirep(1, 46, "ONE UA /OV ONE/TM 1401/FL350/TP B738/IC LGT RIME"),
      pirep(7, 47, `TWO UUA /OV TWO/TM 1407/FL350/TP A320/TB SEV/RM ${MARKUP}`),
    ],
  ]);
  const reading = (sensor_id: string, minute: number) =>
    JSON.stringify({
      sensor_id,
      timestamp: new Date(afternoon(minute) * 1000),
      average_speed: 10,
      traffic_density: 90,
    });
  await lake.add("road", [
    [reading("QUIET", -45), reading("JAMMED", 9)].join("\n"),
    "DateTime,Junction,Vehicles,ID\n2026-03-02 11:00:00,1,15,1\n2026-03-02 12:00:00,1,20,2\n",
  ]);
  await lake.see(
    fly(runway, [...MISSED, ...landing(900)], { callsign: "UAL1" }),
    fly(runway, takeoff(480), { icao24: "abc002", callsign: "DAL2" }),
    fly(runway, [[0, -93, 0, 3000], ...hold(300, 2), ...landing(1500)], {
      icao24: "abc003",
      callsign: "SWA3",
    }),
    overflights(runway, 0, 1900),
  );
  return lake;
}
