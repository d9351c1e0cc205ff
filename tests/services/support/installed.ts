import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { packagePath } from "../../../src/package-path.ts";

type Part =
  "python" | "delta" | "s3" | "airflow" | "kafka" | "opensearch" | "minio" | "elasticsearch" | "superset";

/** A path inside a part that scripts/install-services.sh has installed. */
export function installed(part: Part, ...path: string[]): string {
  const folder = resolve(process.env.SKYSAFE_TEST_SERVICES ?? packagePath(".services"), part);
  if (!existsSync(join(folder, ".installed")))
    throw new Error(`${folder} is not installed. Run scripts/install-services.sh ${part}.`);
  return join(folder, ...path);
}

export function chromiumPath(): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const path = ["chromium", "chromium-browser"]
    .flatMap((name) => folders.map((folder) => join(folder, name)))
    .find(existsSync);
  if (!path) throw new Error("chromium is not on PATH. Run scripts/install-services.sh chromium.");
  return path;
}
