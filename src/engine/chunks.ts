import { rowsOf } from "../lake/delta/actions.ts";
import { GROUP_ROWS } from "../lake/duckdb/write-parquet.ts";
import { coalesce, hull, intersect, isEmpty, type Range } from "../lake/range.ts";
import { FEWEST_PARTITIONS, isShared } from "../lake/sparse.ts";
import { partitionAt, type TableSpec } from "../lake/table-spec.ts";
import type { TableView } from "../lake/table-view.ts";
import { ceilToGrain, type Grained, grainsOfPartition, wholeGrains } from "./grain.ts";

/** A range that is known to hold data, with about how much. */
export interface Span extends Range {
  rows: number;
}

/** A table that is filled a part at a time gains at most this many partitions in one run. */
const MOST_PARTITIONS = 96;
/** A chunk's files are all written at once, and each holds its last row group in memory until the chunk ends. */
const MOST_WAITING = 6 * GROUP_ROWS;

export interface ChunkRules extends Grained {
  table: TableSpec;
  /** About the most rows to compute at once. This bounds memory. */
  budget: number;
  /** A chunk that is shorter than this is not cut, and takes in the next piece, whatever they hold. */
  shortest?: number;
  /** Whether a chunk may reach over this gap between two spans. */
  mayBridge?: (gap: Range) => Promise<boolean>;
}

/** Whether a table has nothing in a range but, at most, a part of a sparse file. That is written whole in any case. */
export async function isThin(table: TableView, range: Range): Promise<boolean> {
  return (await table.files(range)).every((file) => isShared(table.spec, file));
}

/** The parts of the spans that fall in the range, with their share of the rows. */
export function clipSpans(spans: readonly Span[], range: Range): Span[] {
  return spans.flatMap((span) => {
    const part = intersect(span, range);
    return isEmpty(part)
      ? []
      : { ...part, rows: (span.rows * (part.to - part.from)) / (span.to - span.from) };
  });
}

/**
 * Covers the spans with ordered, disjoint ranges to compute one at a time: several small partitions
 * together, a large one in parts.
 */
export async function planChunks(spans: readonly Span[], rules: ChunkRules): Promise<Span[]> {
  const { budget, shortest = 0 } = rules;
  const chunks: (Span & { partitions: number; waiting: number })[] = [];
  for (const piece of piecesByPartition(spans, rules)) {
    const last = chunks.at(-1);
    const waiting = Math.min(piece.rows, GROUP_ROWS);
    const isSmall = last && last.rows + piece.rows <= budget && last.waiting + waiting <= MOST_WAITING;
    const hasRoom = last && (isSmall || last.to - last.from < shortest);
    // The budget does not count what a chunk looks up in other inputs, so a long one ends with its month, as sparse files do.
    const fits =
      hasRoom && (last.partitions < FEWEST_PARTITIONS || piece.from < partitionAt("month", last.to - 1).to);
    const gap = { from: last?.to ?? piece.from, to: piece.from };
    if (fits && (isEmpty(gap) || ((await rules.mayBridge?.(gap)) ?? true))) {
      Object.assign(last, { to: piece.to, rows: last.rows + piece.rows, partitions: last.partitions + 1 });
      last.waiting += waiting;
    } else {
      chunks.push({ ...piece, partitions: 1, waiting });
    }
  }
  return chunks.map(({ from, to, rows }) => ({ from, to, rows }));
}

/** Where the newest part of the spans begins that makes about one chunk; `undefined` if that is all of them. */
export function startOfLastChunk(spans: readonly Span[], rules: ChunkRules): number | undefined {
  const pieces = piecesByPartition(spans, rules).reverse();
  let rows = 0;
  for (const [index, piece] of pieces.entries()) {
    rows += piece.rows;
    if (index > 0 && (rows > rules.budget || index === MOST_PARTITIONS)) return pieces[index - 1]?.from;
  }
  return undefined;
}

function piecesByPartition(spans: readonly Span[], rules: ChunkRules): Span[] {
  const { table, budget, shortest = 0 } = rules;
  const partitions = new Map<number, Span[]>();
  for (const span of spans) {
    for (let at = span.from; at < span.to; ) {
      const partition = grainsOfPartition(at, table, rules);
      const parts = partitions.get(partition.from) ?? [];
      parts.push(...clipSpans([span], partition));
      partitions.set(partition.from, parts);
      at = partition.to;
    }
  }
  return [...partitions]
    .sort(([a], [b]) => a - b)
    .flatMap(([, parts]) => {
      const whole = wholeGrains(hull(parts), rules);
      const share = (whole.to - whole.from) / Math.max(1, Math.ceil(rowsOf(parts) / budget));
      const pieces: Span[] = [];
      for (let { from } = whole, to = from; from < whole.to; from = to) {
        to = ceilToGrain(from + Math.max(share, shortest), rules);
        const inside = clipSpans(parts, { from, to });
        if (inside.length > 0) pieces.push({ ...wholeGrains(hull(inside), rules), rows: rowsOf(inside) });
      }
      return pieces;
    });
}

/** The whole partitions that the ranges touch. */
export function partitionsOf(table: TableSpec, ranges: readonly Range[]): Range[] {
  return coalesce(ranges).reduce<Range[]>((partitions, range) => {
    for (let at = Math.max(range.from, partitions.at(-1)?.to ?? range.from); at < range.to; ) {
      const partition = partitionAt(table.partition, at);
      partitions.push(partition);
      at = partition.to;
    }
    return partitions;
  }, []);
}
