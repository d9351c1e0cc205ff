import { type Outcome, type ParseTask, parseInThread } from "../engine/raw/parse.ts";
import { readDataset } from "./datasets.ts";

// The entry of the worker threads, bundled as dist/tasks.js.

export default (task: ParseTask): Promise<Outcome> => parseInThread(readDataset, task);
