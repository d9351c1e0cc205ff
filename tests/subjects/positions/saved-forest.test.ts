import { expect, test } from "vitest";
import { loadForest } from "../../../src/subjects/positions/saved-forest.ts";
import { testLake } from "../../support/lake.ts";

test.each([
  ["{", /is not JSON\. Restore it, or fit another with "skysafe train"\.$/],
  ['{"format": "skysafe-isolation-forest", "version": 2}', /Upgrade skysafe\.$/],
])("the saved model %s is refused with its file and one remedy", async (text, ending) => {
  const { lake } = await testLake();
  await lake.store.create("models/isolation_forest/000001.json", Buffer.from(text));
  const loading = loadForest(lake, 1);
  await expect(loading).rejects.toThrow("000001.json cannot be read");
  await expect(loading).rejects.toThrow(ending);
});
