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
 * One tree with all its leaves at the bottom, so that every row takes the same number of steps and a step needs
 * no branch. The root is entry 1, and the children of n are 2n and 2n + 1.
 */
interface CompleteTree {
  depth: number;
  columns: Uint8Array;
  splits: Float32Array;
  pathLengths: Float32Array;
}

/** Rows sent through one tree before the next, few enough to stay in the processor's cache. */
const BLOCK_ROWS = 8192;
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

/** Each row's path length, summed over the trees in their order. */
export function totalPathLengths(trees: LinkedTrees, data: Float64Array[]): Float64Array {
  const rows = data[0]!.length;
  const totals = new Float64Array(rows + LANES);
  const size = 2 ** trees.depth;
  const tree: CompleteTree = {
    depth: trees.depth,
    columns: new Uint8Array(size),
    splits: new Float32Array(size),
    pathLengths: new Float32Array(size),
  };
  for (let first = 0; first < rows; first += BLOCK_ROWS) {
    const block = blockOf(data.map((column) => column.subarray(first, first + BLOCK_ROWS)));
    const blockTotals = totals.subarray(first);
    for (const root of trees.roots) walk(tree, layOut(trees, root, 1, block, tree), block, blockTotals);
  }
  return totals.subarray(0, rows);
}

function blockOf(data: Float64Array[]): Block {
  const rows = data[0]!.length;
  const width = data.length;
  const values = new Float32Array((rows + LANES) * width);
  const lows = new Float32Array(width).fill(Number.POSITIVE_INFINITY);
  const highs = new Float32Array(width).fill(Number.NEGATIVE_INFINITY);
  for (let column = 0; column < width; column++) {
    const all = data[column]!;
    for (let row = 0; row < rows; row++) {
      const value = all[row]!;
      values[row * width + column] = value;
      if (value < lows[column]!) lows[column] = value;
      if (value > highs[column]!) highs[column] = value;
    }
  }
  return { rows, width, values, lows, highs };
}

/**
 * Writes the subtree at `node` into `tree` at `entry`, and returns its height. It leaves out the splits that send
 * the whole block one way, as those on hour and day usually do.
 */
function layOut(trees: LinkedTrees, node: number, entry: number, block: Block, tree: CompleteTree): number {
  const column = trees.columns[node]!;
  const value = trees.values[node]!;
  if (column === LEAF) {
    // Whichever way a row goes below a leaf, it must find that leaf's path length.
    const below = tree.depth - (31 - Math.clz32(entry));
    const first = (entry << below) - (1 << tree.depth);
    for (let leaf = first; leaf < first + (1 << below); leaf++) tree.pathLengths[leaf] = value;
    return 0;
  }
  if (block.highs[column]! <= value) return layOut(trees, node + 1, entry, block, tree);
  if (block.lows[column]! > value) return layOut(trees, trees.rights[node]!, entry, block, tree);
  tree.columns[entry] = column;
  tree.splits[entry] = value;
  const left = layOut(trees, node + 1, 2 * entry, block, tree);
  return 1 + Math.max(left, layOut(trees, trees.rights[node]!, 2 * entry + 1, block, tree));
}

/** Walks four rows at once: each step waits for memory, and the processor overlaps the four waits. */
function walk(tree: CompleteTree, height: number, block: Block, totals: Float64Array): void {
  const { columns, splits, pathLengths } = tree;
  const { rows, width, values } = block;
  const below = tree.depth - height;
  const leaves = (1 << tree.depth) - 1;
  for (let row = 0; row < rows; row += LANES) {
    const rowA = row * width;
    const rowB = rowA + width;
    const rowC = rowB + width;
    const rowD = rowC + width;
    let a = 1;
    let b = 1;
    let c = 1;
    let d = 1;
    // `| 0` spares a check for overflow.
    for (let level = 0; level < height; level++) {
      a = (a << 1) | +(values[(rowA + columns[a]!) | 0]! > splits[a]!);
      b = (b << 1) | +(values[(rowB + columns[b]!) | 0]! > splits[b]!);
      c = (c << 1) | +(values[(rowC + columns[c]!) | 0]! > splits[c]!);
      d = (d << 1) | +(values[(rowD + columns[d]!) | 0]! > splits[d]!);
    }
    totals[row]! += pathLengths[(a << below) & leaves]!;
    totals[row + 1]! += pathLengths[(b << below) & leaves]!;
    totals[row + 2]! += pathLengths[(c << below) & leaves]!;
    totals[row + 3]! += pathLengths[(d << below) & leaves]!;
  }
}
