import type { Command } from "commander";

export function declareDemo(program: Command): void {
  program
    .command("demo")
    .summary("build a lake from simulated data, and take a tour")
    .description(
      "Builds lake/demo from a simulated hour over France, through the ordinary pipeline, and tells the story of its storm.",
    )
    .action(async function () {
      process.exitCode = await (await import("../handlers/demo.ts")).demo(this);
    });
}
