import { readTasks } from "../engine/raw/read-tasks.ts";
import { serveTasks } from "../engine/workers.ts";
import { scoreForest } from "../models/isolation-forest.ts";
import { readDataset } from "./datasets.ts";

// The entry of the worker threads, bundled as dist/tasks.js.

export default serveTasks({ ...readTasks(readDataset), scoreForest });
