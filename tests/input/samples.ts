export const NOON = Date.UTC(2026, 1, 19, 12);
const T = NOON / 1000;

// biome-ignore format: one state to a line
export const STATES = [
  ["3e1234", "AFR12   ", "Côte d’Ivoire", T - 2, T - 1, 2.55, 49.125, 1234.5, false, 120.25, 270.5, -3.25, null, 1250, "0020", false, 0],
  ["004506", "        ", "Korea, Republic of", null, T, -0.5, 44.75, null, true, 0, 90, null, null, null, null, true, 2],
];

export const RECEIVER = {
  now: T + 0.5,
  aircraft: [
    { hex: "4ca7b1", type: "adsb_icao", flight: "RYR1    ", alt_baro: 35000, gs: 450, lat: 53.4, lon: -6.2 },
    { hex: "~2b0001", type: "tisb_other", alt_baro: "ground", lat: 53.5, lon: -6.3, category: "C2" },
  ],
};

export const FORECAST = {
  latitude: 48.86,
  longitude: 2.34,
  elevation: 43,
  utc_offset_seconds: 3600,
  current_units: { temperature_2m: "°F", precipitation: "inch" },
  current: { time: "2026-02-19T13:00", interval: 900, temperature_2m: 40.5, precipitation: 0.02 },
  hourly_units: { temperature_2m: "°F", wind_gusts_10m: "kn" },
  hourly: {
    time: ["2026-02-19T13:00", "2026-02-19T14:00"],
    temperature_2m: [40.25, 41.5],
    wind_gusts_10m: [22.5, null],
  },
};

export const FORECAST_ROWS = [
  ["latitude", "longitude", "elevation", "utc_offset_seconds", "timezone"],
  [48.86, 2.34, 43, 3600, "Europe/Paris"],
  [],
  ["time", "temperature_2m (°F)", "precipitation (inch)"],
  ["2026-02-19T13:00", 40.5, 0.02],
  [],
  ["time", "temperature_2m (°F)", "wind_gusts_10m (kn)"],
  ["2026-02-19T13:00", 40.25, 22.5],
  ["2026-02-19T14:00", 41.5, "NaN"],
];

// Tables are a header and rows; a Date marks a time, so that each form can spell it in its own way.
// biome-ignore format: one row to a line
export const POSITIONS = [
  ["time", "icao24", "callsign", "origin_country", "latitude", "longitude", "baro_altitude", "velocity", "on_ground", "squawk"],
  [new Date(NOON), "3e1234", "AFR12", "Côte d’Ivoire", 49.125, 2.55, 1234.5, 120.25, false, "0020"],
  [new Date(NOON + 3_605_000), "004506", null, "Korea, Republic of", 44.75, -0.5, null, 0, true, null],
];

export const COUNTS = [
  ["DateTime", "Junction", "Vehicles", "ID"],
  [new Date(NOON), "Étoile", 1250, "020260219121"],
  [new Date(NOON + 3_600_000), "007", null, "020260219131"],
];

export const SENSORS = [
  ["timestamp", "sensor_id", "average_speed", "traffic_density"],
  [new Date(NOON), "1e5", 28.125, 80],
  [new Date(NOON + 1000), "Périph 2", 61.5, null],
];

export function objectsOf([header, ...rows]) {
  return rows.map((row) => Object.fromEntries(header.map((name, index) => [name, row[index]])));
}

// One flight, as each provider saves it: on the ground at noon, and climbing through 5,000 ft a minute later.

export const PLAYBACK = {
  result: {
    response: {
      data: {
        flight: {
          identification: { id: "3a0b1c2d", callsign: "AFR12" },
          aircraft: { model: { code: "A320" }, identification: { modes: "39ABCD", registration: "F-TEST" } },
          track: [
            {
              latitude: 49,
              longitude: 2.5,
              altitude: { feet: 0 },
              speed: { kts: 12 },
              squawk: "0",
              timestamp: T,
            },
            {
              latitude: 49.05,
              longitude: 2.4,
              altitude: { feet: 5000, meters: 1524 },
              speed: { kmh: 463, kts: 250 },
              verticalSpeed: { fpm: 1920, ms: 9.8 },
              heading: 265,
              squawk: "1000",
              timestamp: T + 60,
            },
          ],
        },
      },
    },
  },
};

export const FR24_DOWNLOAD = [
  ["Timestamp", "UTC", "Callsign", "Position", "Altitude", "Speed", "Direction"],
  [T, "2026-02-19T12:00:00Z", "", "49,2.5", 0, 12, 90],
  [T + 60, "2026-02-19T12:01:00Z", "AFR12", "49.05,2.4", 5000, 250, 265],
];

export const FR24_API_TRACK = [
  ["timestamp", "lat", "lon", "alt", "gspeed", "vspeed", "track", "squawk", "callsign", "source"],
  [new Date(NOON), 49, 2.5, 0, 12, 0, 90, "0", "AFR12", "ADSB"],
  [new Date(NOON + 60_000), 49.05, 2.4, 5000, 250, 1920, 265, "1000", "AFR12", "MLAT"],
];

export const TRACE = {
  icao: "39abcd",
  r: "F-TEST",
  t: "A320",
  timestamp: T - 43_200,
  trace: [
    [
      43_200,
      49,
      2.5,
      "ground",
      12,
      90,
      0,
      null,
      { flight: "AFR12   ", squawk: "1000", category: "A3" },
      "adsb_icao",
    ],
    [43_260, 49.05, 2.4, 5000, 250, 265, 0, 1920, null, "mlat", 5100],
  ],
};

export const OPENSKY_TRACK = {
  icao24: "39abcd",
  callsign: "AFR12   ",
  startTime: T,
  path: [
    [T, 49, 2.5, null, 90, true],
    [T + 60, 49.05, 2.4, 1524, 265, false],
  ],
};

// biome-ignore format: one row to a line
export const AIRLABS = [
  ["hex", "reg_number", "flag", "lat", "lng", "alt", "dir", "speed", "v_speed", "flight_icao", "aircraft_icao", "updated"],
  ["39ABCD", "F-TEST", "FR", 49, 2.5, null, 90, 22.5, 0, "AFR12", "A320", new Date(NOON)],
  ["39ABCD", "F-TEST", "FR", 49.05, 2.4, 1524, 265, 463, 9.75, "AFR12", "A320", new Date(NOON + 60_000)],
];

export const RECEIVER_LINES = [
  { now: T, hex: "39abcd", r: "F-TEST", t: "A320", alt_baro: "ground", lat: 49, lon: 2.5, seen: 0 },
  { now: T + 60, hex: "39abcd", flight: "AFR12", alt_baro: 5000, gs: 250, lat: 49.05, lon: 2.4, seen: 0 },
];

const message = (kind, time, values) =>
  `MSG,${kind},1,1,39ABCD,1,2026/02/19,${time},2026/02/19,${time},${values}\n`;

export const BASESTATION =
  message(2, "12:00:00.000", ",,12,90,49,2.5,,,,,,-1") +
  message(1, "12:00:30.000", "AFR12   ,,,,,,,,,,,0") +
  message(4, "12:00:58.500", ",,250,265,,,1920,,,,,0") +
  message(3, "12:01:00.000", ",5000,,,49.05,2.4,,,0,,0,0");

export const KML = `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"><Document>
  <Placemark><name>Aéroport</name><Point><coordinates>2.55,49.01,0</coordinates></Point></Placemark>
  <Placemark><name>AFR12</name><gx:Track>
    <when>2026-02-19T12:00:00Z</when>
    <when>2026-02-19T12:01:00Z</when>
    <gx:coord>2.5 49 119</gx:coord>
    <gx:coord>2.4 49.05 1524</gx:coord>
  </gx:Track></Placemark>
</Document></kml>
`;

export const WEATHER_TABLE = [
  ["date", "latitude", "longitude", "temperature_2m", "rain"],
  [new Date(NOON), 48.86, 2.34, 4.125, 0.5],
  [new Date(NOON + 3_600_000), 48.86, 2.34, -1.5, null],
];

const decoded = (seconds, values) => ({ timestamp: T + seconds, df: "17", icao24: "39abcd", ...values });

export const JET1090 = [
  decoded(0, { bds: "06", groundspeed: 12, track: 90, latitude: 49, longitude: 2.5 }),
  decoded(30, { frame: "8d39abcd23046471ca0820000000", bds: "08", callsign: "AFR12" }),
  decoded(58, { bds: "09", groundspeed: 250, track: 265, vertical_rate: 1920, geo_minus_baro: 100 }),
  decoded(59, { df: "21", squawk: "1000", bds50: { bds: "50", roll: -1.5, TAS: 260 } }),
  decoded(60, { bds: "05", altitude: 5000, source: "barometric", latitude: 49.05, longitude: 2.4 }),
];

// biome-ignore format: one row to a line
export const VRS_AIRCRAFT = [
  ["Icao", "Reg", "Type", "Call", "Lat", "Long", "PosTime", "Alt", "GAlt", "AltT", "Spd", "Trak", "Vsi", "Sqk", "Gnd", "Mlat", "Mil"],
  ["39ABCD", "F-TEST", "A320", "", 49, 2.5, NOON, 390, 400, 0, 12, 90, 0, "", true, false, false],
  ["39ABCD", "F-TEST", "A320", "AFR12", 49.05, 2.4, NOON + 60_000, 5000, 5100, 0, 250, 265, 1920, "1000", false, true, false],
];

export const VRS_LISTS = objectsOf(VRS_AIRCRAFT).map((aircraft) => ({
  src: 1,
  acList: [aircraft],
  stm: aircraft.PosTime,
}));

// biome-ignore format: one row to a line
export const SPIRE = [
  ["icao_address", "timestamp", "latitude", "longitude", "altitude_baro", "speed", "on_ground", "callsign", "tail_number", "aircraft_type_icao"],
  ["39ABCD", "2026-02-19T12:00:00Z", 49, 2.5, null, 12, true, "AFR12", "F-TEST", "A320"],
  ["39ABCD", "2026-02-19T12:01:00Z", 49.05, 2.4, 5000, 250, false, "AFR12", "F-TEST", "A320"],
];

// biome-ignore format: one row to a line
export const FR24_HISTORY = [
  ["flight_id", "event_time", "longitude", "latitude", "altitude", "speed", "on_ground", "vert_speed", "callsign"],
  ["3a0b1c2", "2026-02-19T12:00:00Z", 2.5, 49, 0, 12, 1, 0, "AFR12"],
  ["3a0b1c2", "2026-02-19T12:01:00Z", 2.4, 49.05, 5000, 250, 0, 1920, "AFR12"],
];

// biome-ignore format: one row to a line
export const FR24_GRANULAR = [
  ["time", "hex", "callsign", "latitude", "longitude", "no_position", "altitude", "squawk", "speed", "track", "vspeed"],
  ["2026-02-19 12:00:00Z.000", "0x39abcd", "", 49, 2.5, "P", 0, 0, 12, 90, 0],
  ["2026-02-19 12:01:00Z.000", "0x39abcd", "AFR12", 49.05, 2.4, "P", 5000, 1000, 250, 265, 1920],
];

export const DUMP1090_LOG = [
  ["Hex", "Flight", "Altitude", "Speed", "Lat", "Lon", "Track", "Messages", "Seen"],
  ["39abcd", "", 0, 0, 49, 2.5, 0, 3, T],
  ["39abcd", "AFR12   ", 5000, 250, 49.05, 2.4, 265, 80, T + 60],
];
