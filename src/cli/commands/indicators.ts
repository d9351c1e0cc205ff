import type { Command } from "commander";
import { asTime, examples, inLake } from "../action.ts";

export function declareIndicators(program: Command): void {
  program
    .command("indicators")
    .summary("show the airline and route indicators")
    .description(
      "Answers eight questions on the flights in progress, from Flightradar24 sightings or else from positions, and says which flights each had to leave out.",
    )
    .argument(
      "[name]",
      "busiest_airline, regional_leaders, longest_flight, longest_duration, average_flight_length, top_manufacturer, top_models or airport_imbalance",
    )
    .option("--at <time>", "answer for this time (UTC); default: the newest sighting or position", asTime)
    .addHelpText(
      "after",
      examples(
        ["All eight", "skysafe indicators"],
        ["One, for a past time, as JSON", "skysafe indicators top_models --at 2026-02-09T18:30:00Z --json"],
      ),
    )
    .action(inLake(async () => (await import("../handlers/indicators.ts")).indicatorsHandler));
}
