import { availableParallelism, totalmem } from "node:os";

const MB_PER_THREAD = 600;
/** What DuckDB gets on two cores, if the machine can spare it. */
const USUAL_MB = 2 * MB_PER_THREAD;

/** Half of the machine's memory, or of its container's. The rest of the process needs some too. */
function spareMb(): number {
  return Math.min(totalmem(), process.constrainedMemory() || totalmem()) / 2 / 2 ** 20;
}

/** The share of its usual memory that DuckDB can have on this machine, up to 1. */
export function memoryShare(): number {
  return Math.min(1, spareMb() / USUAL_MB);
}

/** Each thread needs memory that cannot be spilled, so whichever of the two is not given follows the other. */
export function resources(memoryMb: number, threads: number, isFirst: boolean): Record<string, string> {
  const wanted = threads || availableParallelism();
  const memory = memoryMb || Math.floor(Math.min(Math.max(wanted * MB_PER_THREAD, USUAL_MB), spareMb()));
  const affordable = Math.max(1, Math.floor(memory / MB_PER_THREAD));
  return {
    memory_limit: `${memory}MiB`,
    // This part is used again instead of being given back, which halves the page faults of a backfill. It is
    // reserved at once, so a program that opens many lakes has it for the first alone.
    block_allocator_memory: `${isFirst ? Math.floor(memory / 3) : 0}MiB`,
    threads: String(threads || Math.min(wanted, affordable)),
  };
}
