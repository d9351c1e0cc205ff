import type { Span } from "../../engine/chunks.ts";
import { grainsOfPartition } from "../../engine/grain.ts";
import { rowsOf } from "../../lake/delta/actions.ts";
import { ALL_TIME, coalesce, intersect, isEmpty, type Range } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";

/**
 * Deals the ranges out to tasks of about `budget` rows or more; the spans say where the rows are.
 * Tasks meet only at the edge of a partition that none of the table's `files` reaches over, so that no two touch one file.
 */
export function planTasks(
  table: TableSpec,
  ranges: readonly Range[],
  spans: readonly Span[],
  budget: number,
  files: readonly Range[] = [],
): Range[][] {
  if (spans.length === 0) return [];
  const isFree = (edge: number): boolean => !files.some(({ from, to }) => from < edge && edge < to);
  const edges = [ALL_TIME.from, ...[...cuts(table, spans, budget)].filter(isFree), ALL_TIME.to];
  const wanted = coalesce(ranges);
  return edges.slice(1).map((to, index) => {
    const tile = { from: edges[index] as number, to };
    return wanted.map((range) => intersect(range, tile)).filter((part) => !isEmpty(part));
  });
}

function* cuts(table: TableSpec, spans: readonly Span[], budget: number): Generator<number> {
  let [rows, partition] = [0, ALL_TIME.from];
  let open: Span[] = [];
  for (const span of spans.toSorted((a, b) => a.from - b.from)) {
    const { from: edge } = grainsOfPartition(span.from, table, { grain: 1, ...table });
    if (edge > partition) {
      partition = edge;
      open = open.filter(({ to }) => to > edge);
      // A raw file that reaches over a cut is parsed on both sides, which must stay the lesser part of the work.
      if (rows >= Math.max(budget, 2 * rowsOf(open))) {
        yield edge;
        rows = 0;
      }
    }
    open.push(span);
    rows += span.rows;
  }
}
