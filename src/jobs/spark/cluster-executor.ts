import { clipSpans, type Span } from "../../engine/chunks.ts";
import type { Context } from "../../engine/context.ts";
import type { Share } from "../../engine/derive/derivation.ts";
import type { FormattedShare } from "../../engine/format/formatting.ts";
import { spanOf } from "../../engine/raw/raw-files.ts";
import { type Engine, localEngine } from "../../engine/update.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { Range } from "../../lake/range.ts";
import type { Draft } from "../../lake/transaction.ts";
import { count } from "../../log.ts";
import { newestForest } from "../../subjects/positions/saved-forest.ts";
import { planTasks } from "./plan.ts";
import { type Cluster, pinsOf, release, sharedSettings, type TaskResult } from "./task.ts";

const WARNINGS_SHOWN = 3;

interface Stage {
  draft: Draft;
  inputs: Snapshot[];
  ranges: readonly Range[];
  spans: Span[];
  forest?: number;
}

/** Has a cluster compute the partitions of each table. A table without partitions is small, and stays here. */
export function clusterEngine(context: Context, cluster: Cluster): Engine {
  const { lake, settings } = context;
  const common = { release: release(), lake: settings.lake, settings: sharedSettings(settings) };
  let forestVersion: Promise<number> | undefined;

  async function spread({ draft, inputs, ranges, spans, forest }: Stage): Promise<Share[]> {
    const table = draft.spec.name;
    const pins = pinsOf([draft.base, ...inputs]);
    const plan = planTasks(draft.spec, ranges, spans, settings.engine.chunk_rows);
    if (plan.length === 0) return [];
    const results = await cluster.run(
      table,
      plan.map((own) => ({ ...common, table, ranges: own, pins, forest })),
    );
    passOnWarnings(context, table, results);
    return results.map((result) => result.share);
  }

  return {
    async recompute(formatting, ranges) {
      const { table, draft, cursor } = formatting;
      if (table.partition === "none") return localEngine.recompute(formatting, ranges);
      const spans: Span[][] = [];
      for (const range of ranges) {
        const files = await formatting.rawFiles(range);
        await formatting.rejects.clear(range, files);
        const raw = files.map((file) => ({ ...spanOf(file), rows: file.is_expired ? 0 : file.records }));
        const own = (await draft.files(range)).map((file) => ({ ...file, rows: 0 }));
        spans.push(clipSpans([...raw, ...own], range));
      }
      for (const share of await spread({ draft, inputs: [cursor.input], ranges, spans: spans.flat() }))
        await formatting.absorb(share as FormattedShare);
    },

    async compute(derivation, ranges) {
      const { table, draft } = derivation;
      if (table.partition === "none") return localEngine.compute(derivation, ranges);
      const inputs = derivation.inputs.map(({ input }) => input);
      const spans = await derivation.spans(ranges);
      // A `train` in the meantime must not leave some hours with one model and some with another.
      if (table.prepare) forestVersion ??= newestForest(lake).then(({ version }) => version);
      for (const share of await spread({ draft, inputs, ranges, spans, forest: await forestVersion }))
        await derivation.absorb(share);
    },
  };
}

function passOnWarnings({ log }: Context, table: string, results: readonly TaskResult[]): void {
  const warnings = [...new Set(results.flatMap((result) => result.warnings))];
  for (const warning of warnings.slice(0, WARNINGS_SHOWN)) log.warn(warning);
  if (warnings.length > WARNINGS_SHOWN)
    log.warn(`The tasks of ${table} gave ${count(warnings.length - WARNINGS_SHOWN, "more warning")}.`);
}
