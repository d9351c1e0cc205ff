import { duration, number, section } from "../../config/fields.ts";

// The thresholds that the SQL reads. After changing one, `rebuild` applies it to the rows already there.

const points = (fallback: number) => number(fallback, { max: 100, whole: true });

export const flights = section({
  min_altitude_m: number(-1000, { min: -100_000 }),
  max_altitude_m: number(50_000, { max: 1e6 }),
  max_velocity_mps: number(1000, { max: 1e6 }),
});

export const weather = section({
  max_distance_km: number(600, { max: 20_016 }),
  /** The join is shown 90 minutes of earlier weather, and no more. */
  max_age_minutes: number(90, { min: 1, max: 90 }),
});

export const risk = section({
  storm_code: number(95),
  storm_points: points(40),
  gusts_severe_kmh: number(80),
  gusts_severe_points: points(25),
  gusts_strong_kmh: number(50),
  gusts_strong_points: points(10),
  precipitation_heavy_mm: number(5),
  precipitation_heavy_points: points(20),
  precipitation_light_mm: number(0),
  precipitation_light_points: points(10),
  visibility_poor_m: number(1000),
  visibility_poor_points: points(20),
  visibility_reduced_m: number(3000),
  visibility_reduced_points: points(10),
  cloud_overcast_percent: number(80, { max: 100 }),
  cloud_overcast_points: points(10),
  cloud_broken_percent: number(50, { max: 100 }),
  cloud_broken_points: points(5),
  low_altitude_m: number(300),
  low_altitude_points: points(15),
  high_from: points(60),
  medium_from: points(30),
});

export const phases = section({
  seed: number(42, { max: 2 ** 30, whole: true }),
  starts: number(8, { min: 1, max: 100, whole: true }),
  max_iterations: number(20, { min: 1, max: 1000, whole: true }),
  max_velocity_mps: number(450),
  max_altitude_m: number(20_000),
  max_vertical_rate_mps: number(50),
  min_aircraft: number(20, { min: 3, whole: true }),
  min_separation: number(1),
  min_altitude_span_m: number(3000),
  runway_altitude_m: number(300),
  runway_velocity_mps: number(60),
  cruise_altitude_m: number(3000),
  level_rate_mps: number(2.5),
  anomaly_sigmas: number(2),
});

export const tracks = section({
  airport_radius_km: number(10, { min: 0.1, max: 100 }),
  takeoff_climb_m: number(50),
  takeoff_altitude_m: number(3000),
  level_climb_m: number(20),
  cruise_altitude_m: number(8000),
  low_altitude_m: number(1000),
  level_rate_mps: number(5),
  min_peers: number(20, { min: 2, whole: true }),
  zscore_limit: number(3),
});

export const forest = section({
  trees: number(200, { min: 1, max: 1000, whole: true }),
  subsample: number(256, { min: 2, max: 4096, whole: true }),
  seed: number(42, { max: 2 ** 30, whole: true }),
  contamination: number(0.01, { min: 0.0001, max: 0.5 }),
  extreme_speed_mps: number(800),
  slow_mps: number(50),
  slow_above_m: number(1000),
  extreme_altitude_m: number(14_000),
  low_m: number(500),
  low_above_mps: number(200),
  extreme_rate_mps: number(20),
});

export const windows = section({
  stable_altitude_m: number(100),
  velocity_trend_mps: number(10),
  altitude_trend_m: number(500),
});

/** How much of the newest data `usage.dashboard` covers. */
export const latest = section({ window: duration("5m") });

export const road = section({
  congested_below_kmh: number(30),
  congested_above_density: number(70, { max: 100 }),
});
