import { InputError } from "../../errors.ts";
import { clusterExecutor } from "../../jobs/spark/cluster-executor.ts";
import { SparkCluster } from "../../jobs/spark/spark.ts";
import { type Handler, type RangeFlags, rangeOf } from "../action.ts";
import { runAndReport } from "./layers.ts";

interface RebuildFlags extends RangeFlags {
  engine: "local" | "spark";
  master?: string;
  conf?: string[];
}

export const rebuildHandler: Handler<RebuildFlags> = async (session, flags, names) => {
  const { engine, master, conf } = flags;
  const options = { command: "rebuild", redo: rangeOf(flags), tables: names.length > 0 ? names : undefined };
  if (engine === "local") {
    if (master !== undefined || conf) throw new InputError("--master and --conf need --engine spark.");
    return runAndReport(session, options);
  }
  if (!master) throw new InputError("--engine spark needs --master, such as spark://spark-master:7077.");
  const cluster = new SparkCluster({ master, conf: conf ?? [] }, session.log, () => {
    session.lake.lastActive = performance.now();
  });
  try {
    return await runAndReport(session, { ...options, executor: clusterExecutor(session, cluster) });
  } finally {
    await cluster.close();
  }
};
