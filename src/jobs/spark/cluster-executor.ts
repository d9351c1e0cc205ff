import { isCustom } from "../../engine/catalogue/relations.ts";
import { clipSpans, type Span } from "../../engine/chunks.ts";
import type { PartialResult } from "../../engine/derive/computation.ts";
import { type Executor, localExecutor } from "../../engine/executor.ts";
import type { FormattedPartialResult } from "../../engine/format/merge.ts";
import { isReadable } from "../../engine/raw/life-cycle.ts";
import { spanOf } from "../../engine/raw/raw-files.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import { hull, type Range } from "../../lake/range.ts";
import type { Transaction } from "../../lake/transaction.ts";
import { count } from "../../log.ts";
import type { Context } from "../context.ts";
import { planTasks } from "./plan.ts";
import type { Task } from "./task.ts";
import { type Cluster, pinsOf, release, sharedSettings, type TaskResult } from "./task.ts";

const WARNINGS_SHOWN = 3;

interface Stage {
  transaction: Transaction;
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

  async function spread({ transaction, inputs, ranges, spans, ...more }: Stage): Promise<PartialResult[]> {
    const table = transaction.spec.name;
    const pins = pinsOf(transaction.isTruncated ? inputs : [transaction.base, ...inputs]);
    const files = await transaction.files(hull(ranges));
    const plan = planTasks(transaction.spec, ranges, spans, settings.engine.chunk_rows, files);
    if (plan.length === 0) return [];
    const results = await cluster.run(
      table,
      plan.map((own) => ({ ...common, table, ranges: own, pins, ...more })),
    );
    passOnWarnings(context, table, results);
    return results.map((result) => result.partial);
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
      for (const partial of await spread({
        transaction,
        inputs: [raw],
        ranges,
        spans: spans.flat(),
      }))
        await merge.absorb(partial as FormattedPartialResult);
    },

    async compute(computation, ranges) {
      const { table, transaction, modelVersion } = computation;
      if (table.partition === "none") return localExecutor.compute(computation, ranges);
      const inputs = computation.inputs.map(({ input }) => input);
      const tableFiles = isCustom(table) ? computation.context.catalogue.custom?.files : undefined;
      const spans = await computation.spans(ranges);
      if (modelVersion !== undefined) await table.code.model?.ensureSaved?.(context.lake, modelVersion);
      for (const partial of await spread({ transaction, inputs, ranges, spans, modelVersion, tableFiles }))
        await computation.absorb(partial);
    },
  };
}

function passOnWarnings({ log }: Context, table: string, results: readonly TaskResult[]): void {
  const warnings = [...new Set(results.flatMap((result) => result.warnings))];
  for (const warning of warnings.slice(0, WARNINGS_SHOWN)) log.warn(warning);
  if (warnings.length > WARNINGS_SHOWN)
    log.warn(`The tasks of ${table} gave ${count(warnings.length - WARNINGS_SHOWN, "more warning")}.`);
}
