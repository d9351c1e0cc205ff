import { type Command, Option } from "commander";
import { InputError } from "../../errors.ts";
import type { Box } from "../../subjects/live/area.ts";
import { examples, parsed } from "../action.ts";

const OTHER_JOBS = ["cron", "kafka", "kibana"];

export function declareInit(program: Command): void {
  program
    .command("init")
    .summary("set up a lake and a starter configuration")
    .description(
      "Creates the lake (on S3, its bucket too) and a starter skysafe.config.json. What exists is left as it " +
        "is, but for an area that you choose. With --cron, --kafka or --kibana, does only that.",
    )
    .addOption(
      new Option("--around <airport>", "watch the sky around this ICAO or IATA code").conflicts([
        "area",
        "world",
        ...OTHER_JOBS,
      ]),
    )
    .addOption(
      new Option("--radius <km>", "how far around it (default: 200)")
        .argParser(asRadius)
        .conflicts(OTHER_JOBS),
    )
    .addOption(
      new Option("--area <box>", "watch a box: south,north,west,east in degrees")
        .argParser(asBox)
        .conflicts(["world", ...OTHER_JOBS]),
    )
    .addOption(new Option("--world", "watch the whole world").conflicts(OTHER_JOBS))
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
        ["The sky around New York", "skysafe init --around JFK --radius 150"],
        ["A lake on S3 or MinIO", "skysafe init --lake s3://skysafe/lake"],
        ["Keep it current", "(crontab -l; skysafe init --cron) | crontab -"],
      ),
    )
    .action(async function () {
      process.exitCode = await (await import("../handlers/init.ts")).init(this);
    });
}

const asRadius = parsed((text) => {
  const km = Number(text.replace(/ ?km$/i, ""));
  if (!(km >= 1 && km <= 10_000)) throw new InputError("It must be from 1 to 10000 kilometres.");
  return km;
});

const asBox = parsed((text): Box => {
  const sides = text.trim().split(/\s*[,;\s]\s*/);
  const [south = 0, north = 0, west = 0, east = 0] = sides.map(Number);
  const isBox = -90 <= south && south < north && north <= 90 && -180 <= west && west < east && east <= 180;
  if (sides.length === 4 && !sides.includes("") && isBox) return { south, north, west, east };
  throw new InputError(
    "Write it as south,north,west,east in degrees, such as 41.3,51.1,-5.1,9.6. It cannot cross longitude 180.",
  );
});
