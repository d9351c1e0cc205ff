import { expect, test } from "vitest";
import { faultBench } from "../support/faults.ts";

const { requests, survives } = await faultBench();
const writes = requests.filter(({ name }) => /^(put|create|upload|delete) /.test(name));

test("the run uses every kind of request that it can", () => {
  expect(new Set(requests.map(({ name }) => name.split(" ")[0]))).toEqual(
    new Set(["get", "put", "create", "upload", "localFile", "list", "delete"]),
  );
});

// Every write fails once, and so does the first read of each object.
test.each(requests.filter((request) => request.nth === 0 || writes.includes(request)))(
  "$name ($nth) fails",
  (request) => survives(request, "before"),
);

test.each(writes)("the process dies just after $name ($nth)", (request) => survives(request, "after", true));
