import { Argument, type Command, Option } from "commander";
import { InputError } from "../../errors.ts";
import { DATASETS } from "../../subjects/datasets.ts";
import { asTime, examples, inLake, parsed } from "../action.ts";

export function declareIngest(program: Command): void {
  program
    .command("ingest")
    .summary("store files, or a live feed, in the raw layer")
    .description(
      "Stores files, folders, zip and tar archives or - (stdin) in the raw layer; with no path, fetches the dataset live. " +
        "A second copy of a file changes nothing. The same file with other reading options corrects the first.",
    )
    .addArgument(new Argument("<dataset>", "what the files hold").choices(DATASETS))
    .argument("[path...]", "files, folders, archives or -")
    .option("--dry-run", "show what is recognised and the first rows, and store nothing")
    .addOption(
      new Option("--withdraw", "take these files, and at the next run their rows, out of the lake").conflicts(
        ["dryRun", "to"],
      ),
    )
    .addOption(
      new Option(
        "--only-area",
        "flights: store only the traces that come into the configured area, each whole",
      ).conflicts(["withdraw", "to"]),
    )
    .optionsGroup("Reading options, stored with the file:")
    .option("--at <time>", "the time of records that have none of their own", asTime)
    .option(
      "--date-format <pattern>",
      "how dates are written: dmy, mdy, ymd, excel, or a pattern such as dd/MM/yyyy",
    )
    .option("--timezone <zone>", "the zone of times that state none, such as Europe/Paris (default: UTC)")
    .addOption(
      new Option("--units <units>", "metres and m/s, or feet, knots and ft/min").choices([
        "metric",
        "aviation",
      ]),
    )
    .option("--encoding <name>", "the code page of a file that is not Unicode (default: windows-1252)")
    .option("--sheet <name>", "the sheet of a workbook (default: the largest)")
    .option(
      "--map <field=column>",
      "which column holds a field, or which hold a time, as Date+Hour; repeatable",
      pairs('field=column, such as --map "baro_altitude=Alt (m)"'),
    )
    .option(
      "--set <field=value>",
      "the value of a field that the file lacks; repeatable",
      pairs("field=value, such as --set icao24=3c6444"),
    )
    .optionsGroup("Live options:")
    .option("--force", "fetch now, even if the source is not due")
    .option("--from <time>", "weather: fetch the past from this time", asTime)
    .option(
      "--to <time|kafka>",
      "weather: the end of that period; flights: kafka, to relay them there instead",
    )
    .addHelpText(
      "after",
      examples(
        ["A folder of saved OpenSky replies", "skysafe ingest flights dumps/"],
        [
          "A day of adsb.lol's history, around here",
          "skysafe ingest flights day.tar.aa day.tar.ab --only-area",
        ],
        ["See how a spreadsheet export would be read", "skysafe ingest flights export.csv --dry-run"],
        ["A track without an address", "skysafe ingest flights track.kml --set icao24=3c6444"],
        ["A dump that has no times", "skysafe ingest routes flights.parquet --at 2022-10-27T12:00Z"],
        [
          "Past weather for the area, and for the lake's flights",
          "skysafe ingest weather --from 2026-02-09 --to 2026-02-11",
        ],
      ),
    )
    .action(inLake(async () => (await import("../handlers/ingest.ts")).ingestHandler));
}

/** Gathers a repeated `name=text` flag. The order in which they were given leaves no trace. */
function pairs(form: string): (text: string, earlier?: object) => object {
  const asPair = parsed((text) => {
    const [, name, value] = /^\s*(\w+)\s*=(.+)$/.exec(text) ?? [];
    if (!name || !value) throw new InputError(`Write it as ${form}.`);
    if (/^<(value|column)>$/.test(value))
      throw new InputError(`${value} is only a placeholder. Write it as ${form}.`);
    return { [name]: value };
  });
  return (text, earlier) =>
    Object.fromEntries(Object.entries({ ...earlier, ...asPair(text) }).sort(([a], [b]) => (a < b ? -1 : 1)));
}
