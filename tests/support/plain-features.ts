// enriched.flight_features written a second time, as plain loops, from the definitions in docs/scores.md.
// It shares nothing with the SQL but the fitted forest, and the verdicts on which positions cannot be true.
import { expect } from "vitest";
import { fitDefaultForest } from "../../src/models/default-forest.ts";
import { scoreForest } from "../../src/models/isolation-forest.ts";
import { flightFeatures } from "../../src/subjects/catalogue.ts";
import { columnsOf, forestRow } from "./forest-rows.ts";
import type { TestLake } from "./lake.ts";

const LOOK_BACK = 15 * 60_000;
const RADIAN = Math.PI / 180;

const known = (values) => values.filter((value) => value !== null);
const apply = (value, operation) => (value === null ? null : operation(value));
const minus = (a, b) => (a === null || b === null ? null : a - b);
const mean = (values) => (values.length > 0 ? values.reduce((sum, x) => sum + x, 0) / values.length : null);
const isFalse = (row) => !["", "false_ground"].includes(row.data_faults);
const isGrounded = (row) => row.on_ground && !(row.velocity > 120);
const timeOf = (row) => Date.parse(row.observation_time);

function deviation(values) {
  if (values.length < 2) return null;
  const centre = mean(values);
  return Math.sqrt(values.reduce((sum, x) => sum + (x - centre) ** 2, 0) / (values.length - 1));
}

function groups(rows, keyOf) {
  const grouped = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!grouped.has(key)) grouped.set(key, []);
    grouped.get(key).push(row);
  }
  return [...grouped.values()];
}

/** The features of formatted flight rows, ordered by aircraft and time. Rows are as `sql --json` gives them. */
export function plainFeatures(flights, airports) {
  const ordered = [...flights].sort((a, b) =>
    a.icao24 === b.icao24 ? timeOf(a) - timeOf(b) : a.icao24 < b.icao24 ? -1 : 1,
  );
  const rows = groups(ordered, (row) => row.icao24).flatMap((track) => {
    const kept = track.filter((row, index) => !isRepeat(row, track[index - 1]));
    return kept.map((row, index) => ({
      ...row,
      ...ofOneRow(row),
      ...ofTrack(row, kept.slice(0, index)),
      ...ofAirport(row, airports),
    }));
  });
  addZScores(rows);
  addForestScores(rows);
  return rows;
}

function isRepeat(row, previous) {
  if (!previous || timeOf(row) - timeOf(previous) > LOOK_BACK) return false;
  return row.time_position !== null && row.time_position === previous.time_position;
}

function ofOneRow(row) {
  const date = new Date(row.observation_time);
  const [hour, day] = [date.getUTCHours(), date.getUTCDay() + 1];
  const feet = apply(row.baro_altitude, (metres) => metres * 3.28084);
  return {
    velocity_kmh: apply(row.velocity, (speed) => speed * 3.6),
    velocity_knots: apply(row.velocity, (speed) => speed * 1.94384),
    altitude_feet: feet,
    flight_level: apply(feet, (value) => Math.sign(value) * Math.round(Math.abs(value) / 100)),
    mach_number: apply(row.velocity, (speed) => apply(row.baro_altitude, (m) => speed / speedOfSound(m))),
    hour,
    day_of_week: day,
    is_weekend: day === 1 || day === 7,
    hour_sin: Math.sin((2 * Math.PI * hour) / 24),
    hour_cos: Math.cos((2 * Math.PI * hour) / 24),
    dow_sin: Math.sin((2 * Math.PI * day) / 7),
    dow_cos: Math.cos((2 * Math.PI * day) / 7),
    heading_sin: apply(row.true_track, (track) => Math.sin(track * RADIAN)),
    heading_cos: apply(row.true_track, (track) => Math.cos(track * RADIAN)),
    kinematic_phase: kinematicPhase(row),
  };
}

function speedOfSound(metres) {
  const km = metres / 1000;
  const kelvin =
    288.15 - 6.5 * Math.min(km, 11) + Math.max(0, Math.min(km, 32) - 20) + 2.8 * Math.max(0, km - 32);
  return Math.sqrt(1.4 * 287.05287 * kelvin);
}

function kinematicPhase({ on_ground, velocity, baro_altitude, vertical_rate }) {
  if (isGrounded({ on_ground, velocity })) return "ground";
  if (baro_altitude === null) return null;
  if (baro_altitude < 1000) return "takeoff_landing";
  if (vertical_rate > 5) return "climbing";
  return vertical_rate < -5 ? "descending" : "cruise";
}

function ofTrack(row, before) {
  const age = (other) => timeOf(row) - timeOf(other);
  const earlier = before.filter((other) => age(other) <= LOOK_BACK && !isFalse(other) && !isFalse(row));
  const { baro_altitude: altitude = null, velocity = null } = earlier.at(-1) ?? {};
  const recent = [...earlier.slice(-4), row];
  const altitudes = known(recent.map((each) => each.baro_altitude));
  const base = earlier.filter((other) => age(other) >= 15_000).at(-1);
  const climb = base
    ? apply(minus(row.baro_altitude, base.baro_altitude), (m) => (m * 15_000) / age(base))
    : null;
  const hourOf = (each) => each.observation_time.slice(0, 13);
  return {
    prev_altitude: altitude,
    prev_velocity: velocity,
    altitude_change: minus(row.baro_altitude, altitude),
    velocity_change: minus(row.velocity, velocity),
    observation_rank: 1 + before.filter((other) => hourOf(other) === hourOf(row)).length,
    rolling_avg_altitude: mean(altitudes),
    rolling_std_altitude: deviation(altitudes),
    rolling_avg_velocity: mean(known(recent.map((each) => each.velocity))),
    trajectory_phase: trajectoryPhase(row, climb),
  };
}

function trajectoryPhase({ on_ground, velocity, baro_altitude }, climb) {
  if (isGrounded({ on_ground, velocity })) return "GROUND";
  if (climb === null) return "TRANSITION";
  if (climb > 50 && baro_altitude < 3000) return "TAKEOFF";
  if (climb > 20) return "CLIMB";
  if (Math.abs(climb) <= 20 && baro_altitude > 8000) return "CRUISE";
  return climb < -20 ? "DESCENT" : "TRANSITION";
}

function ofAirport(row, airports) {
  const [nearest] = (isGrounded(row) ? airports : [])
    .filter((airport) => Math.abs(airport.latitude - row.latitude) < 0.1)
    .map((airport) => ({ ...airport, km: haversine(row, airport) }))
    .filter(({ km }) => km <= 10)
    .sort((a, b) => a.km - b.km);
  return {
    airport_icao: nearest?.icao ?? null,
    airport_name: nearest?.name ?? null,
    airport_country: nearest?.country ?? null,
  };
}

function haversine(a, b) {
  const half = (degrees) => Math.sin((degrees * RADIAN) / 2) ** 2;
  const across = Math.cos(a.latitude * RADIAN) * Math.cos(b.latitude * RADIAN);
  return (
    2 * 6371 * Math.asin(Math.sqrt(half(b.latitude - a.latitude) + across * half(b.longitude - a.longitude)))
  );
}

function addZScores(rows) {
  for (const peers of groups(rows, (row) => row.observation_time.slice(0, 16) + row.kinematic_phase)) {
    const isCompared = ![null, "ground"].includes(peers[0].kinematic_phase);
    for (const [score, column] of [
      ["velocity_zscore", "velocity"],
      ["altitude_zscore", "baro_altitude"],
    ]) {
      const values = known(peers.filter((row) => !isFalse(row)).map((row) => row[column]));
      const [centre, spread] = [mean(values), deviation(values) ?? 0];
      const isUsable = isCompared && values.length >= 20 && spread > 1e-9;
      for (const row of peers)
        row[score] = isUsable ? apply(row[column], (x) => (x - centre) / spread) : null;
    }
    for (const row of peers) {
      const scores = known([row.velocity_zscore, row.altitude_zscore]);
      row.is_stat_anomaly = scores.length > 0 ? scores.some((z) => Math.abs(z) > 3) : null;
    }
  }
}

function addForestScores(rows) {
  const forest = fitDefaultForest();
  const inputsOf = (row) => forestRow(row.velocity, row.baro_altitude, row.vertical_rate, timeOf(row));
  const scored = rows.filter((row) => !isGrounded(row) && !inputsOf(row).includes(null));
  const scores = scoreForest(forest, columnsOf(scored.map(inputsOf)));
  for (const row of rows) {
    Object.assign(row, {
      ml_anomaly_score: null,
      ml_is_anomaly: null,
      ml_anomaly_reason: null,
      ml_model_version: null,
    });
  }
  for (const [index, row] of scored.entries()) {
    row.ml_anomaly_score = scores[index];
    row.ml_is_anomaly = scores[index] > forest.threshold;
    row.ml_anomaly_reason = row.ml_is_anomaly ? reasons(row) : "normal";
    row.ml_model_version = 0;
  }
}

function reasons({ velocity, baro_altitude, vertical_rate }) {
  const matches = Object.entries({
    extreme_speed: velocity > 800,
    suspiciously_slow: velocity < 50 && baro_altitude > 1000,
    extreme_altitude: baro_altitude > 14_000,
    dangerously_low: baro_altitude < 500 && velocity > 200,
    extreme_climb_descent: Math.abs(vertical_rate) > 20,
  }).flatMap(([reason, holds]) => (holds ? [reason] : []));
  return matches.join(",") || "statistical_anomaly";
}

/** What `enriched.flight_features` should hold, given a lake's formatted flights. */
export async function expectedFeatures(lake: TestLake) {
  return plainFeatures(
    await lake.query(`
      select flights.*, coalesce(data_faults, '') as data_faults
      from formatted.flights left join enriched.position_faults using (icao24, observation_time)`),
    await lake.query("from reference.airports"),
  );
}

/** Compares every column of every row, and shows the first difference in each column. */
export async function expectFeatures(lake: TestLake, expected) {
  const actual = await lake.query("from enriched.flight_features order by icao24, observation_time");
  expect(actual.length).toBe(expected.length);
  const names = flightFeatures.columns.map(({ name }) => name).filter((name) => name !== "extracted_at");
  const differences = {};
  for (const [index, row] of actual.entries()) {
    for (const name of names) {
      const [got, wanted] = [row[name] as unknown, expected[index][name]];
      const areNumbers = typeof got === "number" && typeof wanted === "number";
      if (areNumbers ? Math.abs(got - wanted) <= 1e-6 : got === wanted) continue;
      differences[name] ??= { rows: 0, at: `${row.icao24} ${row.observation_time}`, got, wanted };
      differences[name].rows++;
    }
  }
  expect(differences).toEqual({});
}
