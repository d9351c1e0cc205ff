import { isCustom } from "../../engine/catalogue/relations.ts";
import { clipSpans, type Span } from "../../engine/chunks.ts";
import { type Executor, localExecutor } from "../../engine/executor.ts";
import { isReadable } from "../../engine/raw/life-cycle.ts";
import { spanOf } from "../../engine/raw/raw-files.ts";
import type { Counts } from "../../engine/report.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { hull, type Range } from "../../lake/range.ts";
import type { Transaction } from "../../lake/transaction.ts";
import { count } from "../../log.ts";
import type { Context } from "../context.ts";
import { planTasks } from "./plan.ts";
import { type Cluster, pinsOf, release, sharedSettings, type Task, type TaskResult } from "./task.ts";

const WARNINGS_SHOWN = 3;

interface Stage {
  inputs: Snapshot[];
  ranges: readonly Range[];
  spans: Span[];
  modelVersion?: number;
  tableFiles?: Task["tableFiles"];
}

/** Has a cluster compute the partitions of each table. A table without partitions is small, and stays here. */
export function clusterExecutor(context: Context, cluster: Cluster): Executor {
  const { settings } = context;
  const common = { release: release(), lake: settings.lake, settings: sharedSettings(settings) };

  /** Takes what the tasks have done into the transaction and its counts. */
  async function spread(
    { transaction, counts }: { transaction: Transaction; counts: Counts },
    { inputs, ranges, spans, ...more }: Stage,
  ): Promise<TaskResult[]> {
    const table = transaction.spec.name;
    const pins = pinsOf(transaction.isTruncated ? inputs : [transaction.base, ...inputs]);
    const files = await transaction.files(hull(ranges));
    const plan = planTasks(transaction.spec, ranges, spans, settings.engine.chunk_rows, files);
    const tasks = plan.map((own) => ({ ...common, table, ranges: own, pins, ...more }));
    const results = tasks.length > 0 ? await cluster.run(table, tasks) : [];
    passOnWarnings(context, table, results);
    for (const result of results) {
      await transaction.apply(result.edits);
      for (const name of Object.keys(counts) as (keyof Counts)[])
        counts[name] = (counts[name] ?? 0) + (result.counts[name] ?? 0);
    }
    return results;
  }

  return {
    async recompute(merge, ranges) {
      const { table, transaction, raw } = merge;
      if (table.partition === "none") return localExecutor.recompute(merge, ranges);
      const spans: Span[][] = [];
      for (const range of ranges) {
        const files = await merge.rawFiles(range);
        await merge.rejects.clear(range, files);
        const listed = files.map((file) => ({ ...spanOf(file), rows: isReadable(file) ? file.records : 0 }));
        const own = (await transaction.files(range)).map((file) => ({ ...file, rows: 0 }));
        spans.push(clipSpans([...listed, ...own], range));
      }
      for (const { rejects } of await spread(merge, { inputs: [raw], ranges, spans: spans.flat() }))
        if (rejects) await merge.rejects.transaction.apply(rejects);
    },

    async compute(computation, ranges) {
      const { table, modelVersion } = computation;
      if (table.partition === "none") return localExecutor.compute(computation, ranges);
      const inputs = computation.inputs.map(({ input }) => input);
      const tableFiles = isCustom(table) ? computation.context.catalogue.custom?.files : undefined;
      const spans = await computation.spans(ranges);
      if (modelVersion !== undefined) await table.code.model?.ensureSaved?.(context.lake, modelVersion);
      const results = await spread(computation, { inputs, ranges, spans, modelVersion, tableFiles });
      computation.isDistributed = results.length > 0;
    },
  };
}

function passOnWarnings({ log }: Context, table: string, results: readonly TaskResult[]): void {
  const warnings = [...new Set(results.flatMap((result) => result.warnings))];
  for (const warning of warnings.slice(0, WARNINGS_SHOWN)) log.warn(warning);
  if (warnings.length > WARNINGS_SHOWN)
    log.warn(`The tasks of ${table} gave ${count(warnings.length - WARNINGS_SHOWN, "more warning")}.`);
}
