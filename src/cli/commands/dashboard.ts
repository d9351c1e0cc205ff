import { type Command, Option } from "commander";
import { InputError } from "../../errors.ts";
import { asTime, asWholeNumber, examples, inLake, parsed, withRange } from "../action.ts";
import { DEFAULT_PAGE, DEFAULT_PORT } from "../choices.ts";

const asPort = parsed((text) => {
  const port = asWholeNumber(text);
  if (port > 65_535) throw new InputError("A port is at most 65535.");
  return port;
});

export function declareDashboard(program: Command): void {
  withRange(program.command("dashboard"), "a period to replay")
    .summary("write or serve a web page of the sky, now or in the past")
    .description(
      "Writes the newest data, a past moment or a replay as one web page that needs no network, or serves the whole lake and keeps it fresh.",
    )
    .addOption(
      new Option("--at <time>", "show this moment (UTC); default: the newest data")
        .argParser(asTime)
        .conflicts(["from", "to"]),
    )
    .addOption(
      new Option(
        "--output <path>",
        `the file to write, or - for stdout (default: ${DEFAULT_PAGE})`,
      ).conflicts("serve"),
    )
    .option("--serve", "serve it on 127.0.0.1 and refresh it as runs land, until stopped by a signal")
    .option("--port <number>", `with --serve; 0 takes any free one (default: ${DEFAULT_PORT})`, asPort)
    .addHelpText(
      "after",
      examples(
        ["A page to open or to send", "skysafe dashboard --output sky.html"],
        ["A past moment", "skysafe dashboard --at 2026-02-09T18:30"],
        ["An hour to replay", "skysafe dashboard --from 2026-02-09T18:00 --to 2026-02-09T19:00"],
        ['On the wall, beside "skysafe run --every 60s"', "skysafe dashboard --serve"],
      ),
    )
    .action(inLake(async () => (await import("../handlers/dashboard.ts")).dashboardHandler));
}
