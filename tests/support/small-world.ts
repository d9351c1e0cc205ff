import {
  DEMO,
  simulateFlights,
  simulateMetars,
  simulateRoutes,
  simulateSensors,
  simulateSigmets,
  simulateWeather,
} from "../../src/simulate/index.ts";
import type { DatasetName } from "../../src/subjects/datasets.ts";
import { MINUTE } from "../../src/time.ts";

export interface Delivery {
  dataset: DatasetName;
  text: string;
}

const lines = (documents: object[]) => documents.map((document) => JSON.stringify(document)).join("\n");

/** Files for every table, across midnight, with two snapshots in some minutes and some that overlap. */
export function smallWorld(): Delivery[] {
  const scenario = {
    ...DEMO,
    start: Date.UTC(2026, 5, 9, 23, 30),
    duration: 50 * MINUTE,
    step: 40_000,
    aircraft: 45,
  };
  const snapshots = [...simulateFlights(scenario)];
  const cuts = [0, 1, 20, 44, 46, 62, 75];
  const sensors = [...simulateSensors({ ...scenario, duration: 2 * MINUTE })];
  const weather = [
    ...simulateWeather(scenario, [
      { latitude: 48.7, longitude: 2.4 },
      { latitude: 44, longitude: 4 },
    ]),
  ];
  const sightings = [...simulateRoutes(scenario)];
  const reports = (snapshots[40]?.states ?? []).slice(0, 10).map((state, index) => ({
    obsTime: scenario.start / 1000 + 60 * index,
    lon: state[5],
    lat: state[6],
    fltLvl: Math.round(Number(state[7]) / 30.48),
    rawOb: `UA /TM 233${index}/TB MOD`,
  }));
  const deliveries: [DatasetName, object[]][] = [
    ...cuts
      .slice(1)
      .map((end, index): [DatasetName, object[]] => ["flights", snapshots.slice(cuts[index], end)]),
    ["flights", snapshots.slice(43, 47)],
    ["weather", weather.slice(0, 2)],
    ["weather", weather.slice(1)],
    ["metars", [...simulateMetars(scenario)]],
    ["sigmets", [...simulateSigmets(scenario, 12)]],
    ["pireps", reports],
    ["routes", sightings.slice(0, 60)],
    ["routes", sightings.slice(50)],
    ["road", sensors.slice(0, 90)],
    ["road", sensors.slice(80)],
  ];
  return deliveries.map(([dataset, documents]) => ({ dataset, text: lines(documents) }));
}
