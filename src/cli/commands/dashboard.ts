import { type Command, Option } from "commander";
import { InputError } from "../../errors.ts";
import { asWholeNumber, examples, inLake, parsed } from "../action.ts";
import { DEFAULT_PAGE, DEFAULT_PORT } from "../choices.ts";

const asPort = parsed((text) => {
  const port = asWholeNumber(text);
  if (port > 65_535) throw new InputError("A port is at most 65535.");
  return port;
});

export function declareDashboard(program: Command): void {
  program
    .command("dashboard")
    .summary("write or serve a web page of the newest data")
    .description(
      "Writes the newest data as one web page that needs no network, or serves it and keeps it fresh.",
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
        ['On the wall, beside "skysafe run --every 60s"', "skysafe dashboard --serve"],
      ),
    )
    .action(inLake(async () => (await import("../handlers/dashboard.ts")).dashboardHandler));
}
