import { expect, test } from "vitest";
import { faultBench } from "../support/faults.ts";

const { requests, survives } = await faultBench();
const writes = requests.filter(({ name }) => /^(put|create|upload|delete) /.test(name));

test("the run uses every kind of request that it can", () => {
  expect(new Set(requests.map(({ name }) => name.split(" ")[0]))).toEqual(
    new Set(["get", "put", "create", "upload", "localFile", "list", "delete"]),
  );
});

// Every write fails once, and so does the first read of each object. The airports stand for all tables that are only read.
const tableOf = (name: string) => name.split(/[ /]/).slice(1, 4).join("/");
const tried = new Set([...writes.map(({ name }) => tableOf(name)), "formatted/reference/airports"]);
const isTried = (name: string) => !name.includes("_delta_log") || tried.has(tableOf(name));

test.each(requests.filter((each) => writes.includes(each) || (each.nth === 0 && isTried(each.name))))(
  "$name ($nth) fails",
  (request) => survives(request, "before"),
);

test.each(writes)("the process dies just after $name ($nth)", (request) => survives(request, "after", true));
