import { test } from "vitest";
import { faultBench } from "../support/faults.ts";

// A sample. tests/services/faults.test.ts fails the requests of the run in turn.
const { requests, survives } = await faultBench();
const commits = requests.filter(({ name }) => /^create formatted.*(flights|rejected)\/_delta_log/.test(name));

test.each(commits)("a run that dies just after $name is made good by the next", (request) =>
  survives(request, "after", true),
);
