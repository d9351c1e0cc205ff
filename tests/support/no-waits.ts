import { syncBuiltinESMExports } from "node:module";
import timers from "node:timers/promises";
import { afterFile } from "./temporary.ts";

/** Pauses and back-offs end at once, until the file's tests are over. `vi.mock` would outlast the file. */
export function skipWaits(): void {
  const { setTimeout } = timers;
  const use = (replacement) => {
    timers.setTimeout = replacement;
    syncBuiltinESMExports();
  };
  use(async () => {});
  afterFile(() => use(setTimeout));
}
