import type { Command } from "commander";
import { examples, inLake } from "../action.ts";
import { withLocalRange } from "../local-time.ts";

export function declareAirport(program: Command): void {
  withLocalRange(program.command("airport"), "the period", "the airport's")
    .summary("report on an airport's traffic, delays and weather")
    .description(
      "Reports on an airport: its movements, runways, time in the terminal area, go-arounds, holds and weather. Without --from, it takes the last 7 days in which the lake has traffic there.",
    )
    .argument("<code>", "its ICAO or IATA code")
    .option("--output <path>", "also write a page (.html), a workbook (.xlsx) or the figures (.json)")
    .addHelpText(
      "after",
      examples(
        [
          "A day at Paris Orly, as a page to print",
          "skysafe airport ORY --from 2026-06-09 --to 2026-06-10 --output orly.html",
        ],
        ["Its last week, for a spreadsheet", "skysafe airport ORY --output orly.xlsx"],
      ),
    )
    .action(inLake(async () => (await import("../airport/handler.ts")).airportHandler));
}
