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
