import type { Context } from "../context.ts";

const NOTE = "stream";

export interface StreamLag {
  topic: string;
  /** Messages in the topic that were not yet in the lake. */
  lag: number;
  /** When that was measured. */
  measured: number;
}

/** What `stream` last noted in the lake. No broker is asked. */
export async function streamLags({ lake }: Context): Promise<StreamLag[]> {
  const lags = await lake.readNote<StreamLag[]>(NOTE);
  return Array.isArray(lags)
    ? lags.filter((each) => typeof each?.topic === "string" && Number.isFinite(each.measured))
    : [];
}

/** Topics that are not among these keep what was noted, so that its age shows. */
export async function noteLags(context: Context, lags: readonly StreamLag[]): Promise<void> {
  if (lags.length === 0) return;
  const others = (await streamLags(context)).filter(({ topic }) => !lags.some((lag) => lag.topic === topic));
  await context.lake.writeNote(
    NOTE,
    [...lags, ...others].sort((a, b) => (a.topic < b.topic ? -1 : 1)),
  );
}
