import fc from "fast-check";
import { expect, test } from "vitest";
import { coalesce, type Range, subtract, summarise } from "../../src/lake/range.ts";

const range = fc.tuple(fc.nat(60), fc.nat(15)).map(([from, length]) => ({ from, to: from + length }));
const instants = (ranges: Range[]) =>
  [...new Set(ranges.flatMap(({ from, to }) => Array.from({ length: to - from }, (_, i) => from + i)))].sort(
    (a, b) => a - b,
  );

test("coalescing keeps the instants, in ranges that do not touch", () => {
  fc.assert(
    fc.property(fc.array(range), (ranges) => {
      const merged = coalesce(ranges);
      expect(instants(merged)).toEqual(instants(ranges));
      expect(merged.every((each, i) => i === 0 || each.from > merged[i - 1].to)).toBe(true);
    }),
    { seed: 1 },
  );
});

test("subtracting leaves exactly the instants outside the holes", () => {
  fc.assert(
    fc.property(range, fc.array(range, { maxLength: 4 }), (whole, holes) => {
      const gone = instants(holes);
      expect(instants(subtract(whole, holes))).toEqual(
        instants([whole]).filter((each) => !gone.includes(each)),
      );
    }),
    { seed: 2 },
  );
});

test("a summary covers everything with no more ranges than allowed", () => {
  fc.assert(
    fc.property(fc.array(range), fc.integer({ min: 1, max: 4 }), (ranges, most) => {
      const summary = summarise(ranges, most);
      expect(summary.length).toBeLessThanOrEqual(most);
      expect(instants(summary)).toEqual(expect.arrayContaining(instants(ranges)));
    }),
    { seed: 3 },
  );
});
