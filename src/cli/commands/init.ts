import { type Command, Option } from "commander";
import { examples } from "../action.ts";

export function declareInit(program: Command): void {
  program
    .command("init")
    .summary("set up a lake and a starter configuration")
    .description(
      "Creates the lake (on S3, its bucket too) and a starter skysafe.config.json. What exists is left as it " +
        "is. With an option, does only what that option says.",
    )
    .addOption(
      new Option("--cron", "print a crontab line that runs skysafe every minute").conflicts([
        "kibana",
        "kafka",
      ]),
    )
    .addOption(new Option("--kafka", "create the Kafka topics").conflicts("kibana"))
    .option("--kibana", "import the data view and the dashboard into Kibana")
    .addHelpText(
      "after",
      examples(
        ["A lake in ./lake", "skysafe init"],
        ["A lake on S3 or MinIO", "skysafe init --lake s3://skysafe/lake"],
        ["Keep it current", "(crontab -l; skysafe init --cron) | crontab -"],
      ),
    )
    .action(async function () {
      process.exitCode = await (await import("../handlers/init.ts")).init(this);
    });
}
