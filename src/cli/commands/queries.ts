import { type Command, Option } from "commander";
import { asWholeNumber, examples, inLake } from "../action.ts";
import { FORMATS } from "../choices.ts";
import { asLocalTime, withZone } from "../local-time.ts";

export function declareQueries(program: Command): void {
  withZone(program.command("sql"))
    .summary("ask anything in DuckDB SQL")
    .description(
      "Runs DuckDB SQL on the lake's tables, and cannot change them. With no query, it opens a prompt, or reads stdin.",
    )
    .argument("[query]", "one or more statements; the last one's result is printed")
    .option("--file <path>", "read the query from a file")
    .addOption(
      new Option("--format <format>", "default: by the extension of --output, else table").choices(FORMATS),
    )
    .option("--output <path>", "write to a file instead of stdout")
    .option("--records", "show one record at a time, with a line for each column")
    .option(
      "--max-rows <n>",
      "show at most n rows; 0 for all (default: 40 on a terminal, or 5 records)",
      asWholeNumber,
    )
    .option("--as-of <time>", "read the lake as it was at this time", asLocalTime)
    .option("--no-defuse", "in CSV, leave text that starts with = + - or @ without a leading apostrophe")
    .addHelpText(
      "after",
      examples(
        [
          "The riskiest aircraft now",
          'skysafe sql "select callsign, risk_score, risk_factors from usage.dashboard order by 2 desc limit 10"',
        ],
        ["Every column of one row", 'skysafe sql "from usage.dashboard limit 1" --records'],
        ["A table for pandas or Polars", 'skysafe sql "from usage.flights_ml" --output flights.parquet'],
        [
          "Why records were refused",
          'skysafe sql "select reason, count(*) from formatted.rejected group by all"',
        ],
      ),
    )
    .action(inLake(async () => (await import("../sql/handler.ts")).sqlHandler));

  program
    .command("tables")
    .description("list the tables with their rows and time spans, or describe one")
    .argument("[table]", "a table, to see its columns and their units")
    .addHelpText(
      "after",
      examples(["What does each column mean?", "skysafe tables enriched.flights_weather"]),
    )
    .action(inLake(async () => (await import("../handlers/tables.ts")).tablesHandler));
}
