/** The `columns` entry of a node that is a leaf. */
export const LEAF = 255;

/** Trees one after another, each in pre-order. This is the form that is grown and saved. */
export interface TreeNodes {
  /** The column that a node splits on, or `LEAF`. */
  columns: Uint8Array;
  /** For a split, the largest value that goes left. For a leaf, the path length of the rows that end there. */
  values: Float32Array;
}

/**
 * The same trees padded to one depth, so that every row takes the same number of steps and a step needs no
 * branch. A tree has 2^depth entries in each array. Its root is entry 1, and the children of n are 2n and 2n + 1.
 */
export interface CompleteTrees {
  count: number;
  depth: number;
  columns: Uint8Array;
  splits: Float32Array;
  pathLengths: Float32Array;
}

/** Rows walked through one tree before the next, few enough to stay in the processor's cache. */
const BLOCK_ROWS = 512;
const LANES = 4;

/** Lays out trees for scoring, or gives undefined if the nodes are not exactly `count` trees within `depth`. */
export function completeTrees(nodes: TreeNodes, count: number, depth: number): CompleteTrees | undefined {
  const size = 2 ** depth;
  const columns = new Uint8Array(count * size);
  const splits = new Float32Array(count * size);
  const pathLengths = new Float32Array(count * size);
  let next = 0;
  for (let tree = 0; tree < count * size; tree += size) {
    for (let node = 1; node > 0; next++) {
      if (next === nodes.columns.length) return undefined;
      if (nodes.columns[next] === LEAF) {
        // Whichever way a row goes below a leaf, it must find that leaf's path length.
        const below = Math.clz32(node) - Math.clz32(size);
        const first = tree + (node << below) - size;
        pathLengths.fill(nodes.values[next]!, first, first + (1 << below));
        while (node & 1) node >>= 1;
        if (node > 0) node++;
      } else {
        if (node >= size) return undefined;
        columns[tree + node] = nodes.columns[next]!;
        splits[tree + node] = nodes.values[next]!;
        node *= 2;
      }
    }
  }
  return next === nodes.columns.length ? { count, depth, columns, splits, pathLengths } : undefined;
}

/** Each row's path length, summed over the trees in their order. */
export function totalPathLengths(trees: CompleteTrees, columns: Float64Array[]): Float64Array {
  const rows = columns[0]!.length;
  const width = columns.length;
  const totals = new Float64Array(rows + LANES);
  const block = new Float32Array(BLOCK_ROWS * width);
  for (let first = 0; first < rows; first += BLOCK_ROWS) {
    const count = Math.min(BLOCK_ROWS, rows - first);
    for (let column = 0; column < width; column++) {
      const values = columns[column]!;
      for (let row = 0; row < count; row++) block[row * width + column] = values[first + row]!;
    }
    const blockTotals = totals.subarray(first);
    for (let tree = 0; tree < trees.count; tree++) walkTree(trees, tree, block, width, count, blockTotals);
  }
  return totals.subarray(0, rows);
}

/** Walks four rows at once: each step waits for memory, and the processor overlaps the four waits. */
function walkTree(
  trees: CompleteTrees,
  tree: number,
  block: Float32Array,
  width: number,
  rows: number,
  totals: Float64Array,
): void {
  const { depth, columns, splits, pathLengths } = trees;
  const base = tree << depth;
  const leaves = base - (1 << depth);
  for (let row = 0; row < rows; row += LANES) {
    const rowA = row * width;
    const rowB = rowA + width;
    const rowC = rowB + width;
    const rowD = rowC + width;
    let a = 1;
    let b = 1;
    let c = 1;
    let d = 1;
    for (let level = 0; level < depth; level++) {
      a = (a << 1) | +(block[rowA + columns[base + a]!]! > splits[base + a]!);
      b = (b << 1) | +(block[rowB + columns[base + b]!]! > splits[base + b]!);
      c = (c << 1) | +(block[rowC + columns[base + c]!]! > splits[base + c]!);
      d = (d << 1) | +(block[rowD + columns[base + d]!]! > splits[base + d]!);
    }
    totals[row]! += pathLengths[leaves + a]!;
    totals[row + 1]! += pathLengths[leaves + b]!;
    totals[row + 2]! += pathLengths[leaves + c]!;
    totals[row + 3]! += pathLengths[leaves + d]!;
  }
}
