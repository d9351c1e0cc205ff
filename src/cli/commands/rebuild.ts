import type { Command } from "commander";
import { examples, inLake, withRange } from "../action.ts";

export function declareRebuild(program: Command): void {
  withRange(program.command("rebuild"), "the data to compute again")
    .summary("compute the tables again from the raw layer")
    .description(
      "Computes the tables again from the raw layer, with the present settings and model. Readers see each table change at once.",
    )
    .addHelpText(
      "after",
      examples(["One day, after changing a threshold", "skysafe rebuild --from 2026-02-09 --to 2026-02-10"]),
    )
    .action(inLake(async () => (await import("../handlers/rebuild.ts")).rebuildHandler));
}
