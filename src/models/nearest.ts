// A k-d tree (Bentley, 1975) over points on the unit sphere.

type Vectors = [x: Float64Array, y: Float64Array, z: Float64Array];

export type Seekers = [time: Float64Array, ...Vectors];
/** The periods in which each point counts, in order of point and time. Those of one point do not overlap. */
export type Readings = [point: Float64Array, from: Float64Array, until: Float64Array, ...Vectors];

/** For each seeker, the nearest point that counts at its time, or NaN. `least` is the cosine of the longest arc. */
export function nearestAtTheTime(
  [times, x, y, z]: Seekers,
  [ids, from, until, ...places]: Readings,
  least: number,
): Float64Array {
  /** Where each point's readings begin. */
  const starts = [...ids.keys()].filter((row) => ids[row] !== ids[row - 1]);
  const search = new NearestSearch(
    places.map((axis) => Float64Array.from(starts, (row) => axis[row]!)) as Vectors,
  );
  let time = 0;
  const counts = (point: number): boolean => {
    let [first, last] = [starts[point]!, (starts[point + 1] ?? ids.length) - 1];
    while (first < last) {
      const middle = (first + last) >> 1;
      if (until[middle]! <= time) first = middle + 1;
      else last = middle;
    }
    return from[first]! <= time && time < until[first]!;
  };
  return times.map((observed, row) => {
    time = observed;
    const point = search.find([x[row]!, y[row]!, z[row]!], least, counts);
    return point < 0 ? Number.NaN : ids[starts[point]!]!;
  });
}

/** Finds the nearest of some points, by their indexes. */
class NearestSearch {
  readonly #points: Vectors;
  /** The middle entry of each stretch splits it in two, on x, y and z in turn. */
  readonly #tree: Int32Array;

  constructor(points: Vectors) {
    this.#points = points;
    this.#tree = Int32Array.from(points[0].keys());
    this.#split(0, this.#tree.length, 0);
  }

  /**
   * The nearest point that `counts`, or -1; of two as near, the first. Closeness is the dot product of the two unit
   * vectors, which is the cosine of the arc between them, and must be at least `least`.
   */
  find(place: readonly number[], least: number, counts: (point: number) => boolean): number {
    const [tree, points] = [this.#tree, this.#points];
    let [nearest, best] = [-1, least];
    const visit = (start: number, end: number, axis: number): void => {
      if (start === end) return;
      const middle = (start + end) >> 1;
      const point = tree[middle]!;
      const closeness =
        points[0][point]! * place[0]! + points[1][point]! * place[1]! + points[2][point]! * place[2]!;
      if ((closeness > best || (closeness === best && (nearest < 0 || point < nearest))) && counts(point)) {
        nearest = point;
        best = closeness;
      }
      const offset = place[axis]! - points[axis]![point]!;
      const next = (axis + 1) % 3;
      visit(offset < 0 ? start : middle + 1, offset < 0 ? middle : end, next);
      // The other side is at least `offset` away. A chord's square is 2 - 2 cos, and the rest allows for rounding.
      if (offset * offset <= 2 - 2 * best + 1e-12)
        visit(offset < 0 ? middle + 1 : start, offset < 0 ? end : middle, next);
    };
    visit(0, tree.length, 0);
    return nearest;
  }

  #split(start: number, end: number, axis: number): void {
    if (end - start < 2) return;
    const values = this.#points[axis]!;
    this.#tree.subarray(start, end).sort((a, b) => values[a]! - values[b]!);
    const middle = (start + end) >> 1;
    this.#split(start, middle, (axis + 1) % 3);
    this.#split(middle + 1, end, (axis + 1) % 3);
  }
}
