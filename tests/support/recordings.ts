import { existsSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../src/package-path.ts";

/** The path of a real recording. They are not part of the repository: their providers' terms forbid it. */
export function recording(name: string): string {
  const path = join(process.env.SKYSAFE_TEST_RECORDINGS ?? packagePath("../shared/data"), name);
  if (!existsSync(path))
    throw new Error(`${path} is missing. Point SKYSAFE_TEST_RECORDINGS at the recordings.`);
  return path;
}
