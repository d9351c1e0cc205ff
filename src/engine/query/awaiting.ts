import { backlog } from "../backlog.ts";
import type { Context } from "../context.ts";

/** Warns a reader that the tables lack files which have been ingested, or hold some that have been withdrawn. */
export async function warnIfFilesAwaitRun(context: Context): Promise<void> {
  const { formatted } = context.catalogue;
  // A damaged table must not stop a question about another.
  const backlogs = await Promise.all(formatted.map((table) => backlog(context, table).catch(() => 0)));
  const behind = formatted.filter((_, index) => backlogs[index]).map(({ name }) => name);
  if (behind.length > 0) {
    context.log.warn(
      `Ingested files await a run, for ${behind.join(", ")}. "skysafe run --offline" brings the tables up to date.`,
    );
  }
}
