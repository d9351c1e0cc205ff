import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { scoreForest } from "../../src/models/isolation-forest.ts";
import { recording } from "./recordings.ts";

export function recordedJson(name) {
  const bytes = readFileSync(recording(name));
  return JSON.parse(String(name.endsWith(".gz") ? gunzipSync(bytes) : bytes));
}

export function forestRow(velocity, altitude, verticalRate, time) {
  const date = new Date(time);
  return [velocity, altitude, verticalRate, date.getUTCHours(), date.getUTCDay() + 1];
}

/** The forest's inputs for the airborne aircraft of an OpenSky response that have them all. */
export function airborneRows({ time, states }) {
  return states
    .filter((state) => !state[8])
    .map((state) => forestRow(state[9], state[7], state[11], time * 1000))
    .filter((row) => !row.includes(null));
}

export function columnsOf(rows) {
  return rows[0].map((_, column) => Float64Array.from(rows, (row) => row[column]));
}

export function flaggedShare(forest, rows) {
  return (
    scoreForest(forest, columnsOf(rows)).filter((score) => score > forest.threshold).length / rows.length
  );
}
