// Isolation forest (Liu, Ting and Zhou, 2008): random splits separate an unusual row sooner than a usual one.
// As in scikit-learn, values are compared as 32-bit floats and a node never splits on a constant column.
import { InputError } from "../errors.ts";
import { type Forest, forestOf, MAX_COLUMNS, MAX_SUBSAMPLE, MAX_TREES, treeDepth } from "./forest-file.ts";
import { LEAF, partition, swap, type TreeNodes, totalPathLengths } from "./isolation-trees.ts";
import { seededRandom } from "./random.ts";

export { decodeForest, encodeForest, type Forest } from "./forest-file.ts";

export interface ForestOptions {
  trees: number;
  /** Rows that each tree is grown on, drawn without replacement; all of them if there are fewer. */
  subsample: number;
  seed: number;
  /** The share of the training rows that score above the threshold. */
  contamination: number;
}

const EULER_GAMMA = 0.5772156649015329;

/** Fits a forest on columns of finite numbers. The same rows in the same order give the same forest. */
export function fitForest(columns: Float64Array[], options: ForestOptions): Forest {
  const rows = rowCount(columns);
  checkOptions(options);
  if (rows < 2) throw new InputError(`An isolation forest needs at least 2 rows to fit, not ${rows}.`);
  const unusable = columns.findIndex((column) => !column.every((x) => Number.isFinite(Math.fround(x))));
  if (unusable >= 0) {
    throw new InputError(`Column ${unusable + 1} has a missing or infinite value. Leave such rows out.`);
  }
  const subsample = Math.min(options.subsample, rows);
  const nodes = growTrees(columns, options.trees, subsample, seededRandom(options.seed));
  const forest = forestOf({ columns: columns.length, trees: options.trees, subsample, threshold: 1 }, nodes);
  const scores = scoreForest(forest, columns).sort();
  return { ...forest, threshold: scores[rows - 1 - Math.round(rows * options.contamination)]! };
}

/**
 * Scores from 0 to 1, where about 0.5 or less is ordinary. A row is flagged when its score is above
 * `forest.threshold`. A score depends on its own row alone, and is NaN if the row holds a NaN.
 */
export function scoreForest(forest: Forest, columns: Float64Array[]): Float64Array {
  const scores = new Float64Array(rowCount(columns));
  for (const _ of scoreInBlocks(forest, columns, scores));
  return scores;
}

/** Fills in the same scores, and pauses after every few hundred, so that its caller can let other work go on. */
export function* scoreInBlocks(
  forest: Forest,
  columns: Float64Array[],
  scores: Float64Array,
): Iterable<void> {
  if (columns.length !== forest.columns) {
    throw new RangeError(`The forest was fitted on ${forest.columns} columns, but got ${columns.length}.`);
  }
  const expected = forest.trees * meanPathLength(forest.subsample);
  scores.fill(Number.NaN);
  for (const [rows, totals] of totalPathLengths(forest.nodes, columns)) {
    for (let place = 0; place < rows.length; place++)
      scores[rows[place]!] = 2 ** (-totals[place]! / expected);
    yield;
  }
}

function rowCount(columns: Float64Array[]): number {
  const lengths = columns.map((column) => column.length);
  if (new Set(lengths).size !== 1 || columns.length > MAX_COLUMNS) {
    throw new RangeError(`Expected 1 to ${MAX_COLUMNS} columns of one length, but got lengths [${lengths}].`);
  }
  return lengths[0]!;
}

function checkOptions({ trees, subsample, contamination }: ForestOptions): void {
  if (!Number.isInteger(trees) || trees < 1 || trees > MAX_TREES) {
    throw new InputError(`A forest has 1 to ${MAX_TREES} trees, not ${trees}.`);
  }
  if (!Number.isInteger(subsample) || subsample < 2 || subsample > MAX_SUBSAMPLE) {
    throw new InputError(`A forest's subsample is 2 to ${MAX_SUBSAMPLE} rows, not ${subsample}.`);
  }
  if (!(contamination >= 0 && contamination <= 0.5)) {
    throw new InputError(`A forest's contamination is a share from 0 to 0.5, not ${contamination}.`);
  }
}

/** How many more splits it takes, on average, to isolate one of so many rows. */
function meanPathLength(rows: number): number {
  return rows <= 2 ? Math.max(0, rows - 1) : 2 * (Math.log(rows - 1) + EULER_GAMMA) - (2 * (rows - 1)) / rows;
}

function growTrees(data: Float64Array[], trees: number, subsample: number, random: () => number): TreeNodes {
  const columns: number[] = [];
  const values: number[] = [];
  const maxDepth = treeDepth(subsample);
  const rows = Int32Array.from(data[0]!.keys());
  const candidates = Int32Array.from(data.keys());

  /** Moves a random entry from `place` onwards to `place`: one step of a Fisher-Yates shuffle. */
  function draw(from: Int32Array, place: number): number {
    swap(from, place, place + Math.floor(random() * (from.length - place)));
    return from[place]!;
  }

  function grow(start: number, end: number, depth: number): void {
    const canSplit = depth < maxDepth && end - start > 1;
    for (let tried = 0; canSplit && tried < candidates.length; tried++) {
      const column = draw(candidates, tried);
      const split = randomSplit(data[column]!, rows, start, end, random);
      if (split === undefined) continue;
      const middle = partition(data[column]!, rows, start, end, split);
      columns.push(column);
      values.push(split);
      grow(start, middle, depth + 1);
      grow(middle, end, depth + 1);
      return;
    }
    columns.push(LEAF);
    values.push(depth + meanPathLength(end - start));
  }

  for (let tree = 0; tree < trees; tree++) {
    for (let place = 0; place < subsample; place++) draw(rows, place);
    grow(0, subsample, 0);
  }
  return { columns: new Uint8Array(columns), values: new Float32Array(values) };
}

/** A uniform split that leaves a row on each side, or undefined if the rows all have one value. */
function randomSplit(
  column: Float64Array,
  rows: Int32Array,
  start: number,
  end: number,
  random: () => number,
): number | undefined {
  let low = Number.POSITIVE_INFINITY;
  let high = Number.NEGATIVE_INFINITY;
  for (let place = start; place < end; place++) {
    const value = Math.fround(column[rows[place]!]!);
    if (value < low) low = value;
    if (value > high) high = value;
  }
  if (low === high) return undefined;
  const split = Math.fround(low + random() * (high - low));
  return split < high ? split : low;
}
