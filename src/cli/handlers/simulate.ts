import * as simulate from "../../simulate/index.ts";
import type { Handler } from "../action.ts";
import type { Simulated } from "../commands/simulate.ts";
import { writeOutput } from "../output-file.ts";

const GENERATORS: Record<Simulated, (scenario: simulate.Scenario) => Iterable<object>> = {
  flights: simulate.simulateFlights,
  weather: simulate.simulateWeather,
  sigmets: simulate.simulateSigmets,
  routes: simulate.simulateRoutes,
  sensors: simulate.simulateSensors,
};

export const simulateHandler: Handler<Partial<simulate.Scenario> & { output?: string }> = (
  _session,
  flags,
  [kind],
) => {
  const { output, ...scenario } = flags;
  return writeOutput(output, simulatedLines(kind as Simulated, { ...simulate.DEMO, ...scenario }));
};

export function* simulatedLines(kind: Simulated, scenario: simulate.Scenario): Iterable<string> {
  for (const document of GENERATORS[kind](scenario)) yield `${JSON.stringify(document)}\n`;
}
