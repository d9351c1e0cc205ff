import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { EXIT, hasCode, messageOf, SkysafeError } from "../errors.ts";
import { examples } from "./action.ts";
import { declareAirport } from "./commands/airport.ts";
import { declareCompletion } from "./commands/completion.ts";
import { declareDashboard } from "./commands/dashboard.ts";
import { declareDemo } from "./commands/demo.ts";
import { declareFlights } from "./commands/flights.ts";
import { declareIndicators } from "./commands/indicators.ts";
import { declareIngest } from "./commands/ingest.ts";
import { declareInit } from "./commands/init.ts";
import { declareLayers } from "./commands/layers.ts";
import { declareQueries } from "./commands/queries.ts";
import { declareSimulate } from "./commands/simulate.ts";
import { declareStream } from "./commands/stream.ts";
import { declareTrain } from "./commands/train.ts";
import { declareUpkeep } from "./commands/upkeep.ts";
import { Terminal } from "./terminal.ts";

const GROUPS = {
  "Start:": [declareDemo, declareInit, declareSimulate, declareCompletion],
  "Load and compute:": [declareIngest, declareLayers, declareStream, declareTrain],
  "Ask:": [declareQueries, declareFlights, declareAirport, declareIndicators, declareDashboard],
  "Look after the lake:": [declareUpkeep],
};

const REMEDIES: Record<string, string> = {
  ENOSPC: "The disk is full. Free some space and run again; nothing is lost.",
  EACCES: "Check the permissions of that path.",
  EROFS: "That disk is read-only.",
  ENOTDIR: "A file stands where a folder is needed. Check --lake.",
};

const program = new Command("skysafe")
  .description("A data lake for flights and weather. Not for operational flight safety.")
  .version(manifest.version)
  .option("--lake <folder|s3://bucket/prefix>", "the lake to use (default: ./lake)")
  .option("--quiet", "print only answers and errors")
  .option("--json", "print the result as JSON")
  .configureHelp({ showGlobalOptions: true })
  .showHelpAfterError("Add --help to see the usage.")
  .exitOverride()
  .addHelpText(
    "after",
    examples(
      ["Take the tour, on simulated data", "skysafe demo"],
      [
        "Load saved OpenSky replies, and compute every table",
        "skysafe ingest flights dumps/ && skysafe run --offline",
      ],
      ["Ask", 'skysafe sql "select callsign, risk_score from usage.dashboard order by 2 desc limit 5"'],
    ),
  );
for (const [heading, declarations] of Object.entries(GROUPS)) {
  program.commandsGroup(heading);
  for (const declare of declarations) declare(program);
}

// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on("error", (error) => {
  if (!hasCode(error, "EPIPE")) process.exitCode = explain(error);
});

try {
  await program.parseAsync();
} catch (error) {
  process.exitCode = explain(error);
}

/** Tells the user what went wrong, and gives the exit code. */
function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.done : EXIT.badInput;
  if (hasCode(error, "EPIPE")) return EXIT.done;
  const terminal = new Terminal({});
  if (process.env.SKYSAFE_DEBUG) console.error(error);
  if (error instanceof SkysafeError) {
    terminal.error(error.message);
    return error.exitCode;
  }
  const remedy = Object.entries(REMEDIES).find(([code]) => hasCode(error, code))?.[1];
  terminal.error(`${messageOf(error)}\n${remedy ?? "SKYSAFE_DEBUG=1 shows where this happened."}`);
  return EXIT.failed;
}
