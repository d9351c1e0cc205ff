import { byName } from "../../engine/catalogue/catalogue.ts";
import { type DerivedTable, type FormattedTable, isDerived } from "../../engine/catalogue/relations.ts";
import { withCustomTables } from "../../engine/custom/index.ts";
import { Computation } from "../../engine/derive/computation.ts";
import { Merge } from "../../engine/format/merge.ts";
import { RejectsTransaction } from "../../engine/format/rejects-transaction.ts";
import { rawFiles, rejected } from "../../engine/raw/raw-files.ts";
import { InputError } from "../../errors.ts";
import { compactOwn } from "../../lake/compact.ts";
import { commitInfoOf } from "../../lake/delta/actions.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { Transaction } from "../../lake/transaction.ts";
import { silentLog } from "../../log.ts";
import { type Context, openContext } from "../context.ts";
import type { Settings } from "../settings.ts";
import { release, settingsFor, type Task, type TaskResult } from "./task.ts";

/**
 * Computes a task into files with new names, and commits nothing. However often it runs, and wherever
 * it dies, the lake's tables are as they were.
 */
export async function runTask(task: Task, own: Settings): Promise<TaskResult> {
  if (task.release !== release()) {
    throw new InputError(
      `This executor has skysafe ${release()}, and the rebuild was started with ${task.release}. ` +
        "Install the same release on both.",
    );
  }
  const warnings: string[] = [];
  const log = { ...silentLog, warn: (message: string) => void warnings.push(message) };
  const opened = await openContext(settingsFor(task, own), { log });
  try {
    const context = await withCustomTables(opened, {
      files: task.tableFiles ?? [],
      data: [],
      problems: new Map(),
    });
    const table = byName([...context.catalogue.formatted, ...context.catalogue.derived], task.table);
    const done = await (isDerived(table) ? derive(context, task, table) : format(context, task, table));
    return { ...done, warnings };
  } finally {
    await opened.lake.close();
  }
}

type Done = Omit<TaskResult, "warnings">;

async function format(context: Context, task: Task, table: FormattedTable): Promise<Done> {
  const transaction = new Transaction(context.lake.table(table), await pinned(context, task, table));
  // Tasks of one day have the same files of rejects, so a task sees none: it only adds some, after the driver cleared them.
  const ofRejects = new Transaction(
    context.lake.table(rejected),
    await context.lake.table(rejected).atVersion(-1),
  );
  const rejects = new RejectsTransaction(context, table, ofRejects);
  const merge = new Merge(context, table, transaction, rejects, await pinned(context, task, rawFiles));
  for (const range of task.ranges) await merge.recompute(range);
  // Left to the committing process, this would take the whole table through one machine.
  await compactOwn(transaction);
  await compactOwn(ofRejects);
  return { edits: transaction.edits, rejects: ofRejects.edits, counts: merge.counts };
}

async function derive(context: Context, task: Task, table: DerivedTable): Promise<Done> {
  const transaction = new Transaction(context.lake.table(table), await pinned(context, task, table));
  const inputs = await Promise.all(
    table.inputs.map(async (each) => ({ ...each, input: await pinned(context, task, each.table) })),
  );
  const computation = new Computation(context, table, transaction, inputs, task.modelVersion);
  await computation.compute(task.ranges);
  await compactOwn(transaction);
  await computation.review(computation.transaction.changed);
  return { edits: transaction.edits, counts: computation.counts };
}

async function pinned({ lake }: Context, task: Task, spec: TableSpec): Promise<Snapshot> {
  const { version = -1, commitId } = task.pins[spec.name] ?? {};
  const table = lake.table(spec);
  const actions = version < 0 ? [] : await table.log.read(version);
  if (!actions || commitInfoOf(actions)?.txnId !== commitId) {
    throw new InputError(
      `This executor does not see the lake that is being rebuilt: its ${lake.store.url} lacks version ` +
        `${version} of ${spec.name}. Give it the same AWS_ENDPOINT_URL, or the same shared folder.`,
    );
  }
  return table.atVersion(version);
}
