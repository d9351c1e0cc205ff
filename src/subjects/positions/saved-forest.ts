import { messageOf, SkysafeError } from "../../errors.ts";
import type { Lake } from "../../lake/lake.ts";
import { decodeForest, encodeForest, type Forest } from "../../models/isolation-forest.ts";

const FOLDER = "models/isolation_forest/";

const loaded = new WeakMap<Lake, { version: number; forest: Forest }>();

/** 0 is the default model; `train` counts up from there. */
export async function newestForestVersion(lake: Lake): Promise<number> {
  let newest = 0;
  for await (const { key } of lake.store.list(FOLDER)) {
    newest = Math.max(newest, Number(/\/(\d+)\.json$/.exec(key)?.[1] ?? 0));
  }
  return newest;
}

/** The default forest is saved on first use, so that a later release, with a better one, still rebuilds the same scores. */
export async function loadForest(lake: Lake, version: number): Promise<Forest> {
  const known = loaded.get(lake);
  if (known?.version === version) return known.forest;
  const bytes = await lake.store.get(keyOf(version));
  if (!bytes && version === 0) {
    const { fitDefaultForest } = await import("../../models/default-forest.ts");
    await lake.store.create(keyOf(0), Buffer.from(encodeForest(fitDefaultForest())));
    return loadForest(lake, version);
  }
  try {
    const forest = decodeForest(String(bytes));
    loaded.set(lake, { version, forest });
    return forest;
  } catch (error) {
    throw new SkysafeError(`${lake.store.url}/${keyOf(version)} cannot be read: ${messageOf(error)}`);
  }
}

/** Saves a forest as the newest, and gives its version. */
export async function saveForest(lake: Lake, forest: Forest): Promise<number> {
  let version = (await newestForestVersion(lake)) + 1;
  while ((await lake.store.create(keyOf(version), Buffer.from(encodeForest(forest)))) === "exists") version++;
  return version;
}

function keyOf(version: number): string {
  return `${FOLDER}${String(version).padStart(6, "0")}.json`;
}
