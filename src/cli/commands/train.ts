import type { Command } from "commander";
import { examples, inLake, withRange } from "../action.ts";

export function declareTrain(program: Command): void {
  withRange(program.command("train"), "the flights to learn from")
    .summary("fit the isolation forest on the lake's own flights")
    .description(
      "Fits the isolation forest on a sample of the lake's airborne rows, and saves it as a new version. New rows are scored with it; rebuild scores the old ones again.",
    )
    .addHelpText(
      "after",
      examples([
        "Learn from one week, then score every row with the new model",
        "skysafe train --from 2026-02-02 --to 2026-02-09 && skysafe rebuild",
      ]),
    )
    .action(inLake(async () => (await import("../handlers/train.ts")).trainHandler));
}
