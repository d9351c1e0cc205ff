import type { DerivedTable, FormattedTable } from "../../engine/catalogue/relations.ts";
import type { Cursor } from "../../engine/cursor.ts";
import type { PartialResult } from "../../engine/derive/derivation.ts";
import { Derivation } from "../../engine/derive/derivation.ts";
import { Formatting } from "../../engine/format/formatting.ts";
import { rawFiles } from "../../engine/raw/raw-files.ts";
import { InputError } from "../../errors.ts";
import { mergePartitions } from "../../lake/compact.ts";
import { commitInfoOf } from "../../lake/delta/actions.ts";
import type { Snapshot } from "../../lake/delta/snapshot.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { Transaction } from "../../lake/transaction.ts";
import { silentLog } from "../../log.ts";
import type { Context } from "../context.ts";
import { openContext } from "../context.ts";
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
  const context = await openContext(settingsFor(task, own), { log });
  try {
    const named = ({ name }: TableSpec): boolean => name === task.table;
    const formatted = context.catalogue.formatted.find(named);
    const partial = formatted
      ? await format(context, task, formatted)
      : await derive(context, task, context.catalogue.derived.find(named) as DerivedTable);
    return { partial, warnings };
  } finally {
    await context.lake.close();
  }
}

async function format(context: Context, task: Task, table: FormattedTable): Promise<PartialResult> {
  const transaction = new Transaction(context.lake.table(table), await pinned(context, task, table));
  const formatting = await Formatting.on(
    context,
    table,
    transaction,
    unmoving(await pinned(context, task, rawFiles)),
  );
  for (const range of task.ranges) await formatting.recompute(range);
  await compactOwn(transaction);
  await compactOwn(formatting.rejects.transaction);
  return formatting.partial;
}

async function derive(context: Context, task: Task, table: DerivedTable): Promise<PartialResult> {
  const transaction = new Transaction(context.lake.table(table), await pinned(context, task, table));
  const inputs = await Promise.all(table.inputs.map((input) => pinned(context, task, input.table)));
  const derivation = Derivation.on(context, table, transaction, inputs.map(unmoving), task.modelVersion);
  await derivation.compute(task.ranges);
  await compactOwn(transaction);
  await derivation.review();
  return derivation.partial;
}

/** Left to the committing process, this would take the whole table through one machine. */
function compactOwn(transaction: Transaction): Promise<number> {
  return mergePartitions(transaction, transaction.edits.add);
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

/** Only the committing process moves cursors. */
function unmoving(input: Snapshot): Cursor {
  return { input, mark: "", read: -1, latest: -1 };
}
