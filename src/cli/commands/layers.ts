import { type Command, Option } from "commander";
import { asDuration, examples, inLake } from "../action.ts";

const handlers = () => import("../handlers/layers.ts");

export function declareLayers(program: Command): void {
  program
    .command("run")
    .summary("fetch the live sources, update every table, and publish")
    .description(
      "Fetches the live sources, brings every table up to date, sends what is new to any configured Elasticsearch, webhook or Kafka topics, and does any upkeep that is due.",
    )
    .option("--offline", "do not fetch the live sources")
    .option("--every <duration>", "keep running at this interval, until stopped by a signal", asDuration)
    .addHelpText(
      "after",
      examples(
        ["After ingesting files", "skysafe run --offline"],
        ["From cron: silent unless something fails", "skysafe run --quiet"],
        ["As a service", "skysafe run --every 60s"],
      ),
    )
    .action(inLake(async () => (await handlers()).runHandler));

  program
    .command("format")
    .description("bring the formatted layer up to date: typed, checked and without duplicates")
    .action(inLake(async () => (await handlers()).layerHandler("format", "formatted")));

  program
    .command("enrich")
    .description(
      "bring the enriched layer up to date: weather, risk, phases, features, hazards and movements",
    )
    .action(inLake(async () => (await handlers()).layerHandler("enrich", "enriched")));

  program
    .command("publish")
    .description("bring the usage layer and your own tables up to date, and feed a sink if asked")
    .addOption(
      new Option("--to <sink...>", "also send what is new there").choices([
        "elasticsearch",
        "kafka",
        "webhook",
      ]),
    )
    .option("--duckdb <file>", "also write a DuckDB file with a view of every table, for your own tools")
    .addHelpText(
      "after",
      examples(
        ["Post new alerts", "SKYSAFE_WEBHOOK_URL=https://… skysafe publish --to webhook"],
        ["Open the lake in DuckDB, Superset or DBeaver", "skysafe publish --duckdb lake.duckdb"],
      ),
    )
    .action(inLake(async () => (await handlers()).publishHandler));
}
