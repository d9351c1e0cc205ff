import { type Command, Option } from "commander";
import { asDuration, examples, inLake, withRange } from "../action.ts";
import { declareRebuild } from "./rebuild.ts";

export function declareUpkeep(program: Command): void {
  program
    .command("status")
    .summary("show how fresh and healthy the lake is")
    .description(
      "Shows freshness, backlog, rejects, quotas and recent runs. Exits 1 when the lake is stale or something is failing.",
    )
    .addOption(
      new Option("--format <format>", "how to print it (default: table)").choices([
        "table",
        "json",
        "prometheus",
      ]),
    )
    .option("--stale-after <duration>", "the age at which data counts as stale (default: 30m)", asDuration)
    .addHelpText(
      "after",
      examples([
        "For node_exporter's textfile collector",
        "skysafe status --format prometheus > skysafe.prom",
      ]),
    )
    .action(inLake(async () => (await import("../handlers/status.ts")).statusHandler));

  withRange(program.command("verify"), "the data to check")
    .summary("check that the lake is whole")
    .description(
      "Checks the logs, the data files, the raw hashes, and that every raw record is accounted for. Exits 1 if not.",
    )
    .action(inLake(async () => (await import("../handlers/verify.ts")).verifyHandler));

  program
    .command("maintain")
    .summary("compact, remove dead files, trim logs and apply retention")
    .description(
      "Brings the tables up to date, compacts and checkpoints them, applies retention, removes dead files and trims logs.",
    )
    .option("--dry-run", "show what would be removed, and change nothing")
    .option("--grace <duration>", "how long replaced files stay readable (default: 7d)", asDuration)
    .addHelpText(
      "after",
      examples([
        "What would keeping 30 days of raw remove?",
        "SKYSAFE_RETENTION_RAW=30d skysafe maintain --dry-run",
      ]),
    )
    .action(inLake(async () => (await import("../handlers/maintain.ts")).maintainHandler));

  declareRebuild(program);

  program
    .command("drop")
    .summary("delete one of your own tables, once its file is gone")
    .description("Deletes custom tables from the lake, with their history. Remove their .sql files first.")
    .argument("<table...>", "such as custom.country_minutes")
    .action(inLake(async () => (await import("../handlers/drop.ts")).dropHandler));
}
