/** The `columns` entry of a node that is a leaf. */
export const LEAF = 255;

/** Trees one after another, each in pre-order: a split, then its left side, then its right side. */
export interface TreeNodes {
  /** The column that a node splits on, or `LEAF`. */
  columns: Uint8Array;
  /** For a split, the largest value that goes left. For a leaf, the path length of the rows that end there. */
  values: Float32Array;
}

export interface LinkedTrees extends TreeNodes {
  roots: Int32Array;
  /** Where a split's right side starts. Its left side starts at the next node. */
  rights: Int32Array;
  /** No path has more splits than this. */
  depth: number;
}

/** Some rows, with each row's values side by side, and the range of each column. */
interface Block {
  rows: number;
  width: number;
  values: Float32Array;
  lows: Float32Array;
  highs: Float32Array;
}

/**
 * What is left of one tree for a block. A row goes from a node to its `next`, or above the split to the node after
 * that. A leaf leads to itself, so every row takes the same number of steps, and a step needs no branch.
 */
interface PrunedTree {
  size: number;
  columns: Uint8Array;
  splits: Float32Array;
  next: Int32Array;
  pathLengths: Float32Array;
}

/** Rows that go through the trees together. The more alike they are, the fewer splits lie between them. */
const BLOCK_ROWS = 256;
const LANES = 4;

/** Gives undefined if the nodes are not exactly `count` trees within `depth`. */
export function linkTrees(nodes: TreeNodes, count: number, depth: number): LinkedTrees | undefined {
  const { columns } = nodes;
  const roots = new Int32Array(count);
  const rights = new Int32Array(columns.length);
  let next = 0;
  function link(level: number): boolean {
    if (next === columns.length || level > depth) return false;
    const node = next++;
    if (columns[node] === LEAF) return true;
    if (!link(level + 1)) return false;
    rights[node] = next;
    return link(level + 1);
  }
  for (let tree = 0; tree < count; tree++) {
    roots[tree] = next;
    if (!link(0)) return undefined;
  }
  return next === columns.length ? { ...nodes, roots, rights, depth } : undefined;
}

/**
 * The rows that hold no NaN, a block at a time, with their path lengths summed over the trees.
 * Doubles add these floats exactly, so a row's block makes no difference to its sum.
 */
export function* totalPathLengths(
  trees: LinkedTrees,
  data: Float64Array[],
): Iterable<[rows: Int32Array, totals: Float64Array]> {
  const size = 2 ** (trees.depth + 1);
  const tree: PrunedTree = {
    size: 0,
    columns: new Uint8Array(size),
    splits: new Float32Array(size),
    next: new Int32Array(size),
    pathLengths: new Float32Array(size),
  };
  for (const rows of alikeRows(data, completeRows(data))) {
    const block = blockOf(data, rows);
    const sums = new Float64Array(rows.length + LANES);
    let shared = 0;
    for (const root of trees.roots) {
      tree.size = 1;
      const height = prune(trees, root, 0, block, tree);
      if (height === 0) shared += tree.pathLengths[0]!;
      else walk(tree, height, block, sums);
    }
    for (let place = 0; place < rows.length; place++) sums[place]! += shared;
    yield [rows, sums];
  }
}

function completeRows(data: Float64Array[]): Int32Array {
  const rows = new Int32Array(data[0]!.length);
  let count = 0;
  for (let row = 0; row < rows.length; row++) {
    let column = 0;
    while (column < data.length && !Number.isNaN(data[column]![row])) column++;
    if (column === data.length) rows[count++] = row;
  }
  return rows.subarray(0, count);
}

/** Sorts the rows into blocks, by halving them at the mean of each column in turn. */
function alikeRows(data: Float64Array[], rows: Int32Array, turn = 0): Int32Array[] {
  if (rows.length <= BLOCK_ROWS) return [rows];
  let middle = 0;
  for (let tried = 0; tried < data.length && middle % rows.length === 0; tried++) {
    const column = data[turn++ % data.length]!;
    let sum = 0;
    for (let place = 0; place < rows.length; place++) sum += column[rows[place]!]!;
    middle = partition(column, rows, 0, rows.length, sum / rows.length);
  }
  if (middle % rows.length === 0) middle = rows.length >> 1;
  return [rows.subarray(0, middle), rows.subarray(middle)].flatMap((half) => alikeRows(data, half, turn));
}

/** Puts the rows that go left first, and returns where the others start. */
export function partition(
  column: Float64Array,
  rows: Int32Array,
  start: number,
  end: number,
  split: number,
): number {
  let middle = start;
  for (let place = start; place < end; place++) {
    if (Math.fround(column[rows[place]!]!) <= split) swap(rows, place, middle++);
  }
  return middle;
}

export function swap(entries: Int32Array, one: number, other: number): void {
  const kept = entries[one]!;
  entries[one] = entries[other]!;
  entries[other] = kept;
}

function blockOf(data: Float64Array[], rows: Int32Array): Block {
  const width = data.length;
  const values = new Float32Array((rows.length + LANES) * width);
  const lows = new Float32Array(width).fill(Number.POSITIVE_INFINITY);
  const highs = new Float32Array(width).fill(Number.NEGATIVE_INFINITY);
  for (let column = 0; column < width; column++) {
    const all = data[column]!;
    for (let place = 0; place < rows.length; place++) {
      const value = all[rows[place]!]!;
      values[place * width + column] = value;
      if (value < lows[column]!) lows[column] = value;
      if (value > highs[column]!) highs[column] = value;
    }
  }
  return { rows: rows.length, width, values, lows, highs };
}

/**
 * Writes the subtree at `node` into `tree` at `entry`, and returns its height. It leaves out the splits that send
 * the whole block one way.
 */
function prune(trees: LinkedTrees, node: number, entry: number, block: Block, tree: PrunedTree): number {
  const column = trees.columns[node]!;
  const value = trees.values[node]!;
  if (column === LEAF) {
    tree.splits[entry] = Number.POSITIVE_INFINITY;
    tree.next[entry] = entry;
    tree.pathLengths[entry] = value;
    return 0;
  }
  if (block.highs[column]! <= value) return prune(trees, node + 1, entry, block, tree);
  if (block.lows[column]! > value) return prune(trees, trees.rights[node]!, entry, block, tree);
  const left = tree.size;
  tree.size += 2;
  tree.columns[entry] = column;
  tree.splits[entry] = value;
  tree.next[entry] = left;
  return (
    1 +
    Math.max(
      prune(trees, node + 1, left, block, tree),
      prune(trees, trees.rights[node]!, left + 1, block, tree),
    )
  );
}

/** Walks four rows at once: each step waits for memory, and the processor overlaps the four waits. */
function walk(tree: PrunedTree, height: number, block: Block, totals: Float64Array): void {
  const { columns, splits, next, pathLengths } = tree;
  const { rows, width, values } = block;
  for (let row = 0; row < rows; row += LANES) {
    const rowA = row * width;
    const rowB = rowA + width;
    const rowC = rowB + width;
    const rowD = rowC + width;
    let a = 0;
    let b = 0;
    let c = 0;
    let d = 0;
    // `| 0` spares a check for overflow.
    for (let level = 0; level < height; level++) {
      a = (next[a]! + +(values[(rowA + columns[a]!) | 0]! > splits[a]!)) | 0;
      b = (next[b]! + +(values[(rowB + columns[b]!) | 0]! > splits[b]!)) | 0;
      c = (next[c]! + +(values[(rowC + columns[c]!) | 0]! > splits[c]!)) | 0;
      d = (next[d]! + +(values[(rowD + columns[d]!) | 0]! > splits[d]!)) | 0;
    }
    totals[row]! += pathLengths[a]!;
    totals[row + 1]! += pathLengths[b]!;
    totals[row + 2]! += pathLengths[c]!;
    totals[row + 3]! += pathLengths[d]!;
  }
}
