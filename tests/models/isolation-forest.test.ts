import { describe, expect, test } from "vitest";
import { FOREST_OPTIONS, fitDefaultForest } from "../../src/models/default-forest.ts";
import { decodeForest, encodeForest, fitForest, scoreForest } from "../../src/models/isolation-forest.ts";
import { LEAF } from "../../src/models/isolation-trees.ts";
import { seededRandom } from "../../src/models/random.ts";
import { columnsOf, flaggedShare } from "../support/forest-rows.ts";

const OPTIONS = { trees: 50, subsample: 128, seed: 7, contamination: 0.02 };

function cloud(rows, width, seed = 1) {
  const random = seededRandom(seed);
  return Array.from({ length: width }, () =>
    Float64Array.from({ length: rows }, () => random() + random() + random()),
  );
}

/** The published definition, read straight off the saved nodes. */
function plainScore({ nodes: { columns, values }, trees, subsample }, row) {
  let next = 0;
  let total = 0;
  function read(reached) {
    const [column, value] = [columns[next], values[next++]];
    if (column === LEAF) {
      if (reached) total += value;
      return;
    }
    read(reached && Math.fround(row[column]) <= value);
    read(reached && Math.fround(row[column]) > value);
  }
  for (let tree = 0; tree < trees; tree++) read(true);
  const expected = 2 * (Math.log(subsample - 1) + 0.5772156649015329) - (2 * (subsample - 1)) / subsample;
  return 2 ** (-total / (trees * expected));
}

describe("seededRandom", () => {
  const draws = (seed, length = 5) => Array.from({ length }, seededRandom(seed));

  test("repeats for a seed, and differs between seeds", () => {
    expect(draws(42)).toEqual(draws(42));
    expect(new Set([0, 1, -1, 2 ** 32, 2 ** 32 + 1].flatMap((seed) => draws(seed))).size).toBe(25);
  });

  test("fills [0, 1) evenly", () => {
    const tenths = Array(10).fill(0);
    for (const value of draws(3, 50_000)) tenths[Math.floor(value * 10)]++;
    expect(tenths.map((count) => Math.abs(count - 5000) < 250)).toEqual(Array(10).fill(true));
  });
});

describe("fitting", () => {
  test("scores a far row above an edge row above a central row", () => {
    const forest = fitForest(cloud(2000, 2), OPTIONS);
    const [centre, edge, far] = scoreForest(
      forest,
      columnsOf([
        [1.5, 1.5],
        [2.4, 1.5],
        [9, -9],
      ]),
    );
    expect(centre).toBeLessThan(0.5);
    expect(edge).toBeGreaterThan(centre);
    expect(far).toBeGreaterThan(Math.max(edge, forest.threshold));
  });

  test.each([0, 0.02, 0.5])("flags a share of %d of the training rows", (contamination) => {
    const rows = cloud(1000, 3);
    const forest = fitForest(rows, { ...OPTIONS, contamination });
    expect(scoreForest(forest, rows).filter((score) => score > forest.threshold)).toHaveLength(
      1000 * contamination,
    );
  });

  test("depends on the seed alone, and leaves its input as it was", () => {
    const rows = cloud(500, 3);
    const text = encodeForest(fitForest(rows, OPTIONS));
    expect(rows).toEqual(cloud(500, 3));
    expect(encodeForest(fitForest(rows, OPTIONS))).toBe(text);
    expect(encodeForest(fitForest(rows, { ...OPTIONS, seed: 8 }))).not.toBe(text);
  });

  test("grows each tree on the subsample, or on all rows if there are fewer", () => {
    expect(fitForest(cloud(5000, 2), { ...OPTIONS, subsample: 2 }).nodes.columns).toHaveLength(50 * 3);
    expect(fitForest(cloud(9, 2), OPTIONS).subsample).toBe(9);
  });

  test("never splits on a constant column", () => {
    const forest = fitForest([...cloud(500, 1), new Float64Array(500).fill(18)], OPTIONS);
    expect(new Set(forest.nodes.columns)).toEqual(new Set([0, LEAF]));
  });

  test("gives identical rows 0.5 and flags none", () => {
    const rows = [new Float64Array(50).fill(3)];
    const forest = fitForest(rows, OPTIONS);
    expect(forest.threshold).toBeCloseTo(0.5, 6);
    expect(new Set(scoreForest(forest, rows))).toEqual(new Set([forest.threshold]));
  });

  test.each([
    [cloud(1, 2), {}, "at least 2 rows"],
    [
      columnsOf([
        [1, 2],
        [3, Number.NaN],
      ]),
      {},
      "Column 2 has a missing",
    ],
    [columnsOf([[1e300], [3]]), {}, "Column 1 has a missing or infinite"],
    [[...cloud(3, 1), ...cloud(4, 1)], {}, "columns of one length"],
    [[], {}, "columns of one length"],
    [cloud(9, 2), { trees: 0 }, "trees, not 0"],
    [cloud(9, 2), { subsample: 1.5 }, "rows, not 1.5"],
    [cloud(9, 2), { contamination: Number.NaN }, "not NaN"],
  ])("refuses bad input %#", (rows, options, message) => {
    expect(() => fitForest(rows, { ...OPTIONS, ...options })).toThrow(message);
  });
});

describe("scoring", () => {
  const forest = fitForest(cloud(1000, 3), { ...OPTIONS, subsample: 100 });

  test.each([0, 1, 3, 4, 5, 8195])("equals the plain definition on %d rows, one column constant", (count) => {
    const rows = [...cloud(count, 2, 9), new Float64Array(count).fill(1.2)];
    const expected = Float64Array.from(rows[0], (_, row) =>
      plainScore(
        forest,
        rows.map((column) => column[row]),
      ),
    );
    expect(scoreForest(forest, rows)).toEqual(expected);
  });

  test("gives a row the same score in any company, even on a split", () => {
    const rows = [...forest.nodes.values.slice(0, 200)].map((value) => [value, value + 1e-9, value]);
    const together = [...scoreForest(forest, columnsOf(rows))];
    expect(rows.map((row) => scoreForest(forest, columnsOf([row]))[0])).toEqual(together);
    expect(rows.map((row) => plainScore(forest, row))).toEqual(together);
  });

  test("gives NaN to a row with a NaN, and only to it", () => {
    const scores = scoreForest(
      forest,
      columnsOf([
        [1, Number.NaN, 1],
        [1, 2, Number.POSITIVE_INFINITY],
      ]),
    );
    expect([...scores]).toEqual([Number.NaN, plainScore(forest, [1, 2, 1e9])]);
  });

  test("refuses another number of columns", () => {
    expect(() => scoreForest(forest, cloud(5, 2))).toThrow("fitted on 3 columns, but got 2");
  });
});

describe("a saved forest", () => {
  const forest = fitForest(cloud(300, 3), OPTIONS);
  const text = encodeForest(forest);
  const edited = (fields) => JSON.stringify({ ...JSON.parse(text), ...fields });

  test("comes back whole", () => {
    expect(decodeForest(text)).toEqual(forest);
  });

  test.each([
    [text.slice(0, 500), "not JSON"],
    ["null", "not an isolation forest"],
    [edited({ version: 2 }), "Upgrade skysafe"],
    [edited({ trees: 1e9 }), '"trees" is missing or out of range'],
    [edited({ threshold: null }), "threshold is not a score"],
    [edited({ threshold: 0.123 }), "checksum"],
    [edited({ nodes: JSON.parse(text).nodes.slice(4) }), "checksum"],
    [encodeForest({ ...forest, columns: 2 }), "is invalid"],
    [encodeForest({ ...forest, trees: 49 }), "do not make 49 trees"],
    [encodeForest({ ...forest, trees: 51 }), "do not make 51 trees"],
    [encodeForest({ ...forest, subsample: 4 }), "do not make 50 trees"],
  ])("is refused when damaged %#", (damaged, message) => {
    expect(() => decodeForest(damaged)).toThrow(message);
  });
});

describe("the default forest", () => {
  const forest = fitDefaultForest();
  const week = Array.from({ length: 7 * 24 }, (_, hour) => [hour % 24, 1 + Math.floor(hour / 24)]);
  const flaggedHours = (motion) =>
    flaggedShare(
      forest,
      week.map((time) => [...motion, ...time]),
    );

  test("has the documented size, and is the same every time", () => {
    expect(forest).toMatchObject({ columns: 5, trees: FOREST_OPTIONS.trees, subsample: 256 });
    expect(encodeForest(fitDefaultForest())).toBe(encodeForest(forest));
  });

  test.each([
    ["a cruising airliner", [235, 11_000, 0]],
    ["a climbing airliner", [170, 5000, 9]],
    ["an airliner on final", [72, 400, -3.6]],
    ["a light aircraft", [52, 900, 0]],
  ])("passes %s at every hour of the week", (_, motion) => {
    expect(flaggedHours(motion)).toBe(0);
  });

  test.each([
    ["a steep dive", [280, 6000, -60]],
    ["a zoom climb", [250, 3000, 70]],
    ["garbled values", [900, 30_000, 100]],
  ])("flags %s at every hour of the week", (_, motion) => {
    expect(flaggedHours(motion)).toBe(1);
  });
});
