import { InputError } from "../../errors.ts";
import * as simulate from "../../simulate/index.ts";
import type { Handler } from "../action.ts";
import type { Simulated } from "../choices.ts";
import { checkOutsideLake, writeOutput } from "../output-file.ts";

const GENERATORS: Record<Simulated, (scenario: simulate.Scenario) => Iterable<object>> = {
  flights: simulate.simulateFlights,
  weather: simulate.simulateWeather,
  metars: simulate.simulateMetars,
  sigmets: simulate.simulateSigmets,
  routes: simulate.simulateRoutes,
  sensors: simulate.simulateSensors,
};

interface SimulateFlags extends Partial<simulate.Scenario> {
  output?: string;
  to?: "kafka";
  rate?: number;
}

export const simulateHandler: Handler<SimulateFlags> = async (session, flags, [kind]) => {
  const { output, to, rate, ...chosen } = flags;
  const scenario = { ...simulate.DEMO, ...chosen };
  if (to === undefined) {
    if (rate !== undefined) throw new InputError("--rate goes with --to kafka.");
    if (output !== undefined) await checkOutsideLake(session.lake.store.url, output);
    return writeOutput(output, simulatedLines(kind as Simulated, scenario));
  }
  if (kind !== "flights" && kind !== "sensors")
    throw new InputError("Only flights and sensors can go to Kafka.");
  return (await import("./simulate-kafka.ts")).simulateToKafka(session, kind, scenario, rate);
};

export function* simulatedLines(kind: Simulated, scenario: simulate.Scenario): Iterable<string> {
  for (const document of GENERATORS[kind](scenario)) yield `${JSON.stringify(document)}\n`;
}
