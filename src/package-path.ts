import { fileURLToPath } from "node:url";

/** The path of a file shipped with the package. Both `src/` and the bundle in `dist/` are one level deep. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(`../${relative}`, import.meta.url));
}
