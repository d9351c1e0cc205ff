import { type Command, Option } from "commander";
import { InputError } from "../../errors.ts";
import { examples, inLake, parsed, withRange } from "../action.ts";

export function declareRebuild(program: Command): void {
  withRange(program.command("rebuild"), "the data to compute again")
    .summary("compute the tables again from the raw layer")
    .description(
      "Computes the tables again from the raw layer, with the present settings and model. Readers see each table change at once.",
    )
    .argument("[table...]", "only these tables, from their inputs, and the tables that read them")
    .addOption(
      new Option("--engine <engine>", "compute here, or on a Spark cluster")
        .choices(["local", "spark"])
        .default("local"),
    )
    .option("--master <url>", "spark: the cluster, as for spark-submit")
    .option("--conf <key=value>", "spark: a Spark property; repeatable", (text, earlier: string[] = []) => [
      ...earlier,
      asProperty(text),
    ])
    .addHelpText(
      "after",
      examples(
        ["After changing a risk threshold", "skysafe rebuild enriched.flights_weather"],
        ["One day, after changing a threshold", "skysafe rebuild --from 2026-02-09 --to 2026-02-10"],
        [
          "Everything, on a cluster",
          "skysafe rebuild --lake s3://flights/lake --engine spark --master spark://spark-master:7077",
        ],
      ),
    )
    .action(inLake(async () => (await import("../handlers/rebuild.ts")).rebuildHandler));

  program
    .command("spark-task", { hidden: true })
    .description("what Spark executors run for rebuild: a task on stdin, its result on stdout")
    .action(async function (this: Command) {
      await (await import("../handlers/rebuild-task.ts")).answerTask(this);
    });
}

const asProperty = parsed((text) => {
  if (!/^spark\.[^\s=]+=/.test(text))
    throw new InputError("Write it as key=value, such as --conf spark.cores.max=64.");
  return text;
});
