import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const endings: (() => unknown)[] = [];

/** Has something done after the file's tests, before what was asked for earlier. */
export function afterFile(ending: () => unknown): void {
  endings.push(ending);
}

export async function cleanUp(): Promise<void> {
  for (const ending of endings.splice(0).reverse()) await ending();
}

/** A new folder that is removed after the file's tests. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "skysafe-test-"));
  afterFile(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
