import { test } from "vitest";
import { faultBench } from "../support/faults.ts";

// A sample. tests/services/faults.test.ts fails every request of the run in turn.
const { requests, survives } = await faultBench();
const commits = requests
  .filter(({ name }) => /^create (raw.*|formatted.*(flights|rejected))\/_delta_log/.test(name))
  .slice(0, 4);

test.each(commits)("a run that dies just after $name is made good by the next", (request) =>
  survives(request, "after", true),
);
