import { messageOf, SkysafeError } from "../../errors.ts";
import type { Lake } from "../../lake/lake.ts";
import { decodeForest, encodeForest, type Forest } from "../../models/isolation-forest.ts";

const FOLDER = "models/isolation_forest/";

export interface SavedForest {
  /** 0 is the default model; `train` counts up from there. */
  version: number;
  forest: Forest;
}

const loaded = new WeakMap<Lake, SavedForest>();
const pinned = new WeakMap<Lake, number>();

/** Makes this version count as the newest, for as long as the lake is open. */
export function pinForest(lake: Lake, version: number): void {
  pinned.set(lake, version);
}

/**
 * The newest forest in the lake. The default one is saved on first use, so that a later release, with a
 * better default, still rebuilds the same scores.
 */
export async function newestForest(lake: Lake): Promise<SavedForest> {
  const version = pinned.get(lake) ?? (await newestVersion(lake));
  const known = loaded.get(lake);
  if (known?.version === version) return known;
  if (version < 0) {
    const { fitDefaultForest } = await import("../../models/default-forest.ts");
    await lake.store.create(keyOf(0), Buffer.from(encodeForest(fitDefaultForest())));
    return newestForest(lake);
  }
  const text = String(await lake.store.get(keyOf(version)));
  try {
    const saved = { version, forest: decodeForest(text) };
    loaded.set(lake, saved);
    return saved;
  } catch (error) {
    const remedy = 'Restore it from a backup, or fit a new one with "skysafe train".';
    throw new SkysafeError(
      `${lake.store.url}/${keyOf(version)} cannot be read: ${messageOf(error)} ${remedy}`,
    );
  }
}

/** Saves a forest as the newest, and gives its version. */
export async function saveForest(lake: Lake, forest: Forest): Promise<number> {
  let version = Math.max(await newestVersion(lake), 0) + 1;
  while ((await lake.store.create(keyOf(version), Buffer.from(encodeForest(forest)))) === "exists") version++;
  return version;
}

async function newestVersion(lake: Lake): Promise<number> {
  let newest = -1;
  for await (const { key } of lake.store.list(FOLDER)) {
    newest = Math.max(newest, Number(/\/(\d+)\.json$/.exec(key)?.[1] ?? -1));
  }
  return newest;
}

function keyOf(version: number): string {
  return `${FOLDER}${String(version).padStart(6, "0")}.json`;
}
