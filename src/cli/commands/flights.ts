import { type Command, Option } from "commander";
import { asWholeNumber, examples, inLake } from "../action.ts";
import { TRACK_FORMATS } from "../choices.ts";
import { withLocalRange } from "../local-time.ts";

const FLIGHT = "a callsign, an address, a registration or a leg's id";

export function declareFlights(program: Command): void {
  withLocalRange(program.command("flights"), "the period")
    .summary("list flights, with their airports and runways")
    .description("Lists the legs that were in the air at some time in the period, the latest first.")
    .option("--airport <code>", "only those from or to this airport, by its ICAO or IATA code")
    .option("--aircraft <name>", "only those with this callsign, address or registration")
    .option("--max-rows <n>", "show at most n legs; 0 for all (default: 40 on a terminal)", asWholeNumber)
    .addHelpText(
      "after",
      examples(
        [
          "A morning at Paris Charles de Gaulle",
          "skysafe flights --airport CDG --from 2026-06-09T06:00Z --to 2026-06-09T12:00Z",
        ],
        ["All that one aircraft flew, as JSON", "skysafe flights --aircraft F-GKXA --json"],
      ),
    )
    .action(inLake(async () => (await import("../handlers/flights.ts")).flightsHandler));

  withLocalRange(program.command("story"), "the period in which to look for it")
    .summary("tell what happened to a flight")
    .description(
      "Tells one leg in order, with its weather and with what was not seen. Of several legs, it takes the latest.",
    )
    .argument("<flight>", FLIGHT)
    .addHelpText(
      "after",
      examples(
        ["In local time", "skysafe story AFR1234 --timezone Europe/Paris"],
        ["An earlier day's flight, as JSON", "skysafe story AFR1234 --to 2026-06-09 --json"],
      ),
    )
    .action(inLake(async () => (await import("../handlers/flights.ts")).storyHandler));

  withLocalRange(program.command("track"), "the period in which to look for it")
    .summary("give a flight's path, as a table or for a map")
    .description(
      "Gives the positions of one leg, without those that cannot be true. Of several legs, it takes the latest.",
    )
    .argument("<flight>", FLIGHT)
    .addOption(
      new Option("--format <format>", "default: by the extension of --output, else table").choices(
        TRACK_FORMATS,
      ),
    )
    .option("--output <path>", "write to a file instead of stdout")
    .addHelpText(
      "after",
      examples(
        ["For Google Earth", "skysafe track AFR1234 --output flight.kml"],
        ["An earlier day's flight, for a map", "skysafe track AFR1234 --to 2026-06-09 --format geojson"],
      ),
    )
    .action(inLake(async () => (await import("../handlers/flights.ts")).trackHandler));
}
