import { Argument, type Command, Option } from "commander";
import { InputError } from "../../errors.ts";
import { asDuration, asTime, asWholeNumber, examples, inLake, parsed } from "../action.ts";
import { SIMULATED } from "../choices.ts";

export function declareSimulate(program: Command): void {
  program
    .command("simulate")
    .summary("generate data in the providers' own formats")
    .description(
      "Generates seeded data in the providers' own formats, as JSON Lines. The defaults give the demo's hour.",
    )
    .addArgument(new Argument("<kind>", "what to generate").choices(SIMULATED))
    .option("--seed <number>", "another seed gives another world", asWholeNumber)
    .option("--start <time>", "when the period starts; may be now", asTime)
    .option("--duration <duration>", "how long it lasts (default: 1h)", asDuration)
    .option("--step <duration>", "the time between flight snapshots (default: 60s)", asDuration)
    .option("--aircraft <number>", "aircraft in each snapshot (default: 300)", asWholeNumber)
    .addOption(
      new Option("--region <region>", "where they fly (default: france)").choices(["france", "world"]),
    )
    .option("--output <path>", "write to a file instead of stdout")
    .addOption(
      new Option("--to <sink>", "flights, sensors: write to their topic instead")
        .choices(["kafka"])
        .conflicts("output"),
    )
    .option(
      "--rate <number>",
      "with --to: messages a second (default: as fast as the broker takes them)",
      asRate,
    )
    .addHelpText(
      "after",
      examples(
        [
          "A busy hour, into a lake",
          "skysafe simulate flights --aircraft 5000 --region world | skysafe ingest flights -",
        ],
        [
          "Weather for flights that have none",
          "skysafe simulate weather --region world --start 2026-02-09T18:00Z --output weather.jsonl",
        ],
        [
          "Road sensors in real time, for skysafe stream",
          "skysafe simulate sensors --start now --to kafka --rate 1",
        ],
      ),
    )
    .action(inLake(async () => (await import("../handlers/simulate.ts")).simulateHandler));
}

const asRate = parsed((text) => {
  if (!(Number(text) >= 0.001)) throw new InputError("It must be a number of at least 0.001.");
  return Number(text);
});
