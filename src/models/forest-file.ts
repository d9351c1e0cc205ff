// A saved forest is one line of JSON. Its nodes are base64: a byte for each column, a little-endian float for each value.
import { crc32 } from "node:zlib";
import { SkysafeError } from "../errors.ts";
import { LEAF, type LinkedTrees, linkTrees, type TreeNodes } from "./isolation-trees.ts";

export const MAX_COLUMNS = LEAF - 1;
export const MAX_TREES = 2000;
export const MAX_SUBSAMPLE = 8192;

const FORMAT = "skysafe-isolation-forest";
const VERSION = 1;
const VALUE_BYTES = Float32Array.BYTES_PER_ELEMENT;

interface ForestSummary {
  columns: number;
  trees: number;
  /** The number of rows that each tree was grown on. */
  subsample: number;
  /** A row is flagged when its score is above this. */
  threshold: number;
}

export interface Forest extends ForestSummary {
  nodes: LinkedTrees;
}

/** Trees stop at the depth of a balanced one: only the short paths tell anything. */
export function treeDepth(subsample: number): number {
  return Math.ceil(Math.log2(subsample));
}

export function forestOf(summary: ForestSummary, nodes: TreeNodes): Forest {
  const linked = linkTrees(nodes, summary.trees, treeDepth(summary.subsample));
  if (!linked) throw damaged(`its nodes do not make ${summary.trees} trees`);
  return { ...summary, nodes: linked };
}

/** The same forest always gives the same text, so a hash of the text can name it. */
export function encodeForest({ columns, trees, subsample, threshold, nodes }: Forest): string {
  const count = nodes.columns.length;
  const bytes = Buffer.alloc(count * (1 + VALUE_BYTES));
  bytes.set(nodes.columns);
  for (let node = 0; node < count; node++)
    bytes.writeFloatLE(nodes.values[node]!, count + node * VALUE_BYTES);
  const summary = { columns, trees, subsample, threshold };
  return JSON.stringify({
    format: FORMAT,
    version: VERSION,
    ...summary,
    checksum: checksumOf(summary, bytes),
    nodes: bytes.toString("base64"),
  });
}

export function decodeForest(text: string): Forest {
  const saved = savedFields(text);
  const summary = {
    columns: wholeNumber(saved, "columns", 1, MAX_COLUMNS),
    trees: wholeNumber(saved, "trees", 1, MAX_TREES),
    subsample: wholeNumber(saved, "subsample", 2, MAX_SUBSAMPLE),
    threshold: Number(saved.threshold),
  };
  if (!(summary.threshold > 0 && summary.threshold <= 1)) throw damaged("its threshold is not a score");
  const bytes = Buffer.from(String(saved.nodes), "base64");
  if (saved.checksum !== checksumOf(summary, bytes)) throw damaged("its checksum does not match");

  const count = Math.floor(bytes.length / (1 + VALUE_BYTES));
  const view = new DataView(bytes.buffer, bytes.byteOffset + count);
  const nodes = { columns: new Uint8Array(bytes.subarray(0, count)), values: new Float32Array(count) };
  for (let node = 0; node < count; node++) {
    const column = nodes.columns[node]!;
    const value = view.getFloat32(node * VALUE_BYTES, true);
    if ((column >= summary.columns && column !== LEAF) || !Number.isFinite(value)) {
      throw damaged(`node ${node} is invalid`);
    }
    nodes.values[node] = value;
  }
  return forestOf(summary, nodes);
}

function savedFields(text: string): Record<string, unknown> {
  let saved: Record<string, unknown> | null;
  try {
    saved = JSON.parse(text);
  } catch {
    throw damaged("it is not JSON");
  }
  if (saved?.format !== FORMAT) throw damaged("it is not an isolation forest");
  const version = wholeNumber(saved, "version", 1, Number.MAX_SAFE_INTEGER);
  if (version > VERSION) {
    throw new SkysafeError(
      `The saved model has format version ${version}, and this skysafe reads up to ${VERSION}. Upgrade skysafe.`,
    );
  }
  return saved;
}

function wholeNumber(saved: Record<string, unknown>, name: string, min: number, max: number): number {
  const value = saved[name];
  if (typeof value === "number" && Number.isInteger(value) && value >= min && value <= max) return value;
  throw damaged(`"${name}" is missing or out of range`);
}

function checksumOf(summary: ForestSummary, nodes: Buffer): number {
  return crc32(nodes, crc32(JSON.stringify(summary)));
}

function damaged(cause: string): SkysafeError {
  return new SkysafeError(
    `The saved model is damaged: ${cause}. Restore it, or fit another with "skysafe train".`,
  );
}
