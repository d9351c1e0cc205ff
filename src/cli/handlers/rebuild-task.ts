import { json } from "node:stream/consumers";
import type { Command } from "commander";
import { InputError } from "../../errors.ts";
import { runTask } from "../../jobs/spark/run-task.ts";
import type { Task } from "../../jobs/spark/task.ts";
import { settingsOf } from "../session.ts";

export async function answerTask(command: Command): Promise<void> {
  const task = (await json(process.stdin).catch(() => undefined)) as Task | undefined;
  if (!task?.release) throw new InputError('This is for executors. Use "skysafe rebuild --engine spark".');
  const { settings, terminal } = settingsOf(command);
  terminal.print(JSON.stringify(await runTask(task, settings)));
}
