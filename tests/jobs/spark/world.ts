import {
  DEMO,
  simulateFlights,
  simulateRoutes,
  simulateSensors,
  simulateSigmets,
  simulateWeather,
} from "../../../src/simulate/index.ts";
import type { DatasetName } from "../../../src/subjects/datasets.ts";
import { HOUR, MINUTE } from "../../../src/time.ts";
import { snapshot } from "../../support/feeds.ts";

export const START = Date.UTC(2026, 5, 9, 22);

const lines = (documents: Iterable<object>) => [...documents].map((each) => JSON.stringify(each)).join("\n");

/** Files for every table: three hours across midnight, each with rejects, and one file that spans two. */
export function threeHours(): [DatasetName, string[]][] {
  const scenario = { ...DEMO, start: START, duration: 3 * HOUR, step: 5 * MINUTE, aircraft: 40 };
  const snapshots = [...simulateFlights(scenario)];
  const cuts = [0, 6, 11, 13, 19, 24, 30, 36];
  const withRejects = [0, 1, 2].map((hour) =>
    snapshot((START + hour * HOUR) / 1000 + 90, [{}, { latitude: null }, { velocity: 900 + 100 * hour }]),
  );
  const points = [
    { latitude: 48.7, longitude: 2.4 },
    { latitude: 44, longitude: 4 },
  ];
  return [
    ["flights", cuts.slice(1).map((end, index) => lines(snapshots.slice(cuts[index], end)))],
    ["flights", withRejects.map((each) => JSON.stringify(each))],
    ["weather", [lines(simulateWeather(scenario, points))]],
    ["sigmets", [lines(simulateSigmets(scenario))]],
    ["routes", [lines(simulateRoutes(scenario))]],
    ["road", [lines(simulateSensors({ ...scenario, duration: 2 * MINUTE }))]],
  ];
}
