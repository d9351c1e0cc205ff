// Small replies in the providers' formats. Times are epoch seconds.

/** Monday 2026-03-02, 12:00 UTC. */
export const NOON = Date.UTC(2026, 2, 2, 12) / 1000;

const CRUISING = {
  icao24: "abc001" as string | null,
  callsign: "TST1    " as string | null,
  country: "France",
  timePosition: undefined as number | null | undefined,
  longitude: 2 as number | null,
  latitude: 48 as number | null,
  altitude: 10_000 as number | null,
  onGround: false,
  velocity: 230 as number | null,
  track: 90 as number | null,
  rate: 0 as number | null,
  squawk: "1000" as string | null,
};

export type Aircraft = Partial<typeof CRUISING>;

/** An OpenSky reply. Unless told otherwise, each aircraft has its own address, a fresh position, and cruises near Paris, or taxies. */
export function snapshot(time: number, aircraft: Aircraft[]) {
  const states = aircraft.map((given, index) => {
    const a = {
      ...CRUISING,
      icao24: (0xabc001 + index).toString(16),
      ...(given.onGround && { velocity: 5 }),
      ...given,
    };
    const fix = a.timePosition === undefined ? time : a.timePosition;
    // biome-ignore format: a state vector reads best on two lines
    return [a.icao24, a.callsign, a.country, fix, time, a.longitude, a.latitude, a.altitude, a.onGround,
      a.velocity, a.track, a.rate, null, a.altitude, a.squawk, false, 0];
  });
  return { time, states };
}

export const CALM = {
  temperature_2m: 12,
  wind_gusts_10m: 10,
  precipitation: 0,
  cloud_cover: 0,
  weather_code: 0,
  visibility: 20_000,
};

/** An Open-Meteo `current` reply for one place: calm, unless told otherwise. */
export function currentWeather(
  time: number,
  values: Record<string, number | null> = {},
  latitude = 48,
  longitude = 2,
) {
  return {
    latitude,
    longitude,
    elevation: 100,
    utc_offset_seconds: 0,
    current: { time, interval: 900, ...CALM, ...values },
  };
}
