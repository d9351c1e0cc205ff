import fc from "fast-check";
import { expect, test } from "vitest";
import { planTasks } from "../../../src/jobs/spark/plan.ts";
import { ALL_TIME, coalesce } from "../../../src/lake/range.ts";
import { flights } from "../../../src/subjects/formatted.ts";
import { HOUR, MINUTE } from "../../../src/time.ts";

const hours = (from: number, to: number) => ({ from: from * HOUR, to: to * HOUR });
const span = (from: number, to: number, rows: number) => ({ ...hours(from, to), rows });

test("a large hour is a task, and small hours share one", () => {
  const spans = [
    span(0, 0.5, 80),
    span(0.5, 1, 80),
    span(1, 2, 40),
    span(2, 3, 40),
    span(5, 6, 40),
    span(6, 7, 1),
  ];
  expect(planTasks(flights, [hours(0.25, 9)], spans, 100)).toEqual([
    [hours(0.25, 1)],
    [hours(1, 6)],
    [hours(6, 9)],
  ]);
});

test("a raw file of many hours is not parsed once for each", () => {
  const spans = [span(0, 24, 10_000), span(3, 4, 0), span(9, 10, 50), span(24, 25, 5)];
  expect(planTasks(flights, [hours(0, 30)], spans, 100)).toEqual([[hours(0, 24)], [hours(24, 30)]]);
});

test("without rows there is no task", () => {
  expect(planTasks(flights, [ALL_TIME], [], 100)).toEqual([]);
});

test("tasks cover the ranges exactly, and never share a partition", () => {
  const range = fc
    .tuple(fc.nat(600), fc.integer({ min: 1, max: 150 }))
    .map(([from, length]) => ({ from: from * MINUTE, to: (from + length) * MINUTE }));
  fc.assert(
    fc.property(fc.array(range, { minLength: 1 }), fc.integer({ min: 1, max: 40 }), (ranges, budget) => {
      const tasks = planTasks(
        flights,
        ranges,
        ranges.map((each) => ({ ...each, rows: 10 })),
        budget,
      );
      expect(coalesce(tasks.flat())).toEqual(coalesce(ranges));
      for (const [index, task] of tasks.slice(1).entries())
        expect(Math.floor(task[0].from / HOUR)).toBeGreaterThanOrEqual(
          Math.ceil(tasks[index].at(-1).to / HOUR),
        );
    }),
    { seed: 9 },
  );
});
