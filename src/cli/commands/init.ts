import { type Command, Option } from "commander";
import { InputError } from "../../errors.ts";
import type { Box, Point } from "../../subjects/live/area.ts";
import { examples, parsed } from "../action.ts";

const OTHER_JOBS = ["cron", "kafka", "kibana"];

export function declareInit(program: Command): void {
  program
    .command("init")
    .summary("set up a lake and a starter configuration")
    .description(
      "Creates the lake (on S3, its bucket too) and a starter skysafe.config.json. What exists is left as it " +
        "is, but for an area or a source that you choose. With --cron, --kafka or --kibana, does only that.",
    )
    .addOption(
      new Option(
        "--source <source>",
        "where positions come from: adsb.lol, your receiver's host, the address or path of its aircraft.json, or opensky (the default)",
      )
        .argParser(asSource)
        .conflicts(OTHER_JOBS),
    )
    .addOption(
      new Option(
        "--contact <address>",
        "a web or e-mail address at which providers can reach you; adsb.lol needs one",
      )
        .argParser(asContact)
        .conflicts(OTHER_JOBS),
    )
    .addOption(
      new Option(
        "--around <place>",
        "watch the sky around this ICAO or IATA code, or this latitude,longitude",
      )
        .argParser(asPlace)
        .conflicts(["area", "world", ...OTHER_JOBS]),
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
        [
          "The sky around New York, from open data",
          "skysafe init --around JFK --source adsb.lol --contact https://example.org/you",
        ],
        ["What your own receiver hears", "skysafe init --around 47.45,8.56 --source raspberrypi.local"],
        ["A lake in ./lake, for files or for OpenSky", "skysafe init"],
        ["A lake on S3 or MinIO", "skysafe init --lake s3://skysafe/lake"],
        ["Keep it current", "(crontab -l; skysafe init --cron) | crontab -"],
      ),
    )
    .action(async function () {
      process.exitCode = await (await import("../handlers/init.ts")).init(this);
    });
}

const asSource = parsed((text) => {
  if (text.trim() === "") throw new InputError("It must be adsb.lol, opensky, or your receiver's address.");
  return text.trim();
});

/** It goes into a header, so it is made plain ASCII. */
const asContact = parsed((given) => {
  const text = given.trim().replace(/^mailto:/i, "");
  if (/^[\w.+'%=-]{1,64}@[\w-]{1,63}(\.[\w-]{1,63}){1,4}$/.test(text) && text.length <= 200) return text;
  const address = text.includes("://") ? text : `https://${text}`;
  const url =
    /^https?:\/\/[^\s\p{Cc}]+$/iu.test(address) && URL.canParse(address) ? new URL(address) : undefined;
  if (url?.hostname.includes(".") && !url.username && !url.password && url.href.length <= 200)
    return url.href === `${address}/` ? address : url.href;
  throw new InputError("It must be a web address, such as https://example.org/you, or an e-mail address.");
});

const asPlace = parsed((text): string | Point => {
  const [, latitude, longitude] = /^\s*([-+]?[\d.]+)\s*[,;/\s]\s*([-+]?[\d.]+)\s*$/.exec(text) ?? [];
  if (latitude === undefined) return text;
  const point: Point = [Number(latitude), Number(longitude)];
  if (Math.abs(point[0]) <= 90 && Math.abs(point[1]) <= 180) return point;
  throw new InputError(
    "Write a latitude from -90 to 90, and then a longitude from -180 to 180, such as 40.64,-73.78.",
  );
});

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
