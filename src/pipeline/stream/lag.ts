import type { Context } from "../context.ts";

export interface StreamLag {
  topic: string;
  /** Messages in the topic that were not yet in the lake. */
  lag: number;
  /** When that was measured. */
  measured: number;
}

/** What `stream` last noted in the lake. No broker is asked. */
export async function streamLags(_context: Context): Promise<StreamLag[]> {
  return [];
}
