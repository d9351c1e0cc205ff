import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FolderStore } from "../../src/lake/store/folder-store.ts";
import { storeContract, uploadBytes } from "../support/store-contract.ts";
import { temporaryFolder } from "../support/temporary.ts";

storeContract(
  () => join(temporaryFolder(), "lake"),
  (lake) => new FolderStore(lake),
);

test("leaves no scratch file or empty partition behind", async () => {
  const store = new FolderStore(temporaryFolder());
  await store.create("table/0.json", Buffer.from("won"));
  await store.create("table/0.json", Buffer.from("lost"));
  await uploadBytes(store, "table/date=2026-01-01/hour=00/part.parquet", "rows");
  await store.delete("table/date=2026-01-01/hour=00/part.parquet");
  expect(readdirSync(store.url, { recursive: true }).sort()).toEqual(["_scratch", "table", "table/0.json"]);
});
