import { XSadd } from "ml-xsadd";

// K-Means over (velocity, altitude, vertical rate). It searches a fixed sample from several starts, and refines the
// most promising results on every row. A library's K-Means takes 10 ms for that search, and a day has 1,440 minutes.

export type Triple = [number, number, number];
export type Features = [velocity: Float64Array, altitude: Float64Array, verticalRate: Float64Array];

export interface PhaseOptions {
  seed: number;
  starts: number;
  maxIterations: number;
  /** The threshold is the mean distance plus this many standard deviations. */
  anomalySigmas: number;
}

export interface PhaseModel {
  mean: Triple;
  /** Standard deviations; 1 for a feature that does not vary. */
  scale: Triple;
  /** Three, standardised, by rising altitude. They repeat when there are fewer distinct rows. */
  centroids: Triple[];
  /** The largest distance between two centroids. */
  separation: number;
  /** The sum of squared distances to the nearest centroid. */
  inertia: number;
  threshold: number;
}

const K = 3;
const SAMPLE_ROWS = 300;
const REFINED_STARTS = 3;
/** How many rows are drawn for each centroid of a start. */
const DRAWS = 3;
/** Centroids that move less than this, in standard deviations, have settled. */
const TOLERANCE = 1e-3;

/** Fits at least two rows. The same rows in the same order give the same model; sorted rows sample best. */
export function fitPhases(features: Features, options: PhaseOptions): PhaseModel {
  const moments = features.map(meanAndDeviation);
  const mean = moments.map((each) => each.mean) as Triple;
  const scale = moments.map((each) => each.deviation || 1) as Triple;
  const rows = features.map((column, i) => standardised(column, mean[i]!, scale[i]!)) as Features;

  const [best] = distinct(search(rows, options), (centroids) => centroids.flat().map((x) => x.toFixed(1)))
    .map((centroids) => step(rows, centroids))
    .sort(byInertia)
    .slice(0, REFINED_STARTS)
    .map((fit) => refine(rows, fit, options.maxIterations - 1))
    .sort(byInertia);
  const centroids = byAltitude(best!.centroids);

  const distances = new Float64Array(rows[0].length);
  const { inertia } = step(rows, centroids, distances);
  const spread = meanAndDeviation(distances);
  return {
    mean,
    scale,
    centroids,
    separation: Math.max(...centroids.map((centroid, i) => distance(centroid, centroids[(i + 1) % K]!))),
    inertia,
    threshold: spread.mean + options.anomalySigmas * spread.deviation,
  };
}

interface Fit {
  centroids: Triple[];
  inertia: number;
}

function search(rows: Features, { seed, starts, maxIterations }: PhaseOptions): Triple[][] {
  const size = rows[0].length;
  const row = (i: number): Triple => [rows[0][i]!, rows[1][i]!, rows[2][i]!];
  const spaced = (count: number) =>
    Array.from({ length: count }, (_, i) => row(Math.floor(((i + 0.5) * size) / count)));
  let sample = spaced(Math.min(size, SAMPLE_ROWS));
  // k-means++ needs more distinct rows than clusters.
  if (distinct(sample).length <= K) sample = distinct(spaced(size));
  if (sample.length <= K)
    return [Array.from({ length: K }, (_, i) => sample[Math.min(i, sample.length - 1)]!)];
  const columns = [0, 1, 2].map((axis) => Float64Array.from(sample, (row) => row[axis]!)) as Features;
  return Array.from({ length: starts }, (_, start) => {
    const first = spreadOut(sample, new XSadd(seed + start).random);
    return byAltitude(refine(columns, first, maxIterations).centroids);
  });
}

/** k-means++ (Arthur and Vassilvitskii, 2007): each further centroid is the best of a few rows, drawn by their squared distance. */
function spreadOut(sample: Triple[], random: () => number): Fit {
  const withCentroid = (
    { centroids, squares }: { centroids: Triple[]; squares: number[] },
    [x, y, z]: Triple,
  ) => {
    const nearer = sample.map((row, i) =>
      Math.min(squares[i]!, (row[0] - x) ** 2 + (row[1] - y) ** 2 + (row[2] - z) ** 2),
    );
    const inertia = nearer.reduce((sum, square) => sum + square);
    return { centroids: [...centroids, [x, y, z] as Triple], squares: nearer, inertia };
  };
  const none = { centroids: [], squares: sample.map(() => Number.POSITIVE_INFINITY) };
  let fit = withCentroid(none, sample[Math.floor(random() * sample.length)]!);
  const draw = (): Triple => {
    let left = random() * fit.inertia;
    let row = 0;
    while (row < sample.length - 1 && left > fit.squares[row]!) left -= fit.squares[row++]!;
    return sample[row]!;
  };
  while (fit.centroids.length < K)
    fit = Array.from({ length: DRAWS }, () => withCentroid(fit, draw())).sort(byInertia)[0]!;
  return fit;
}

function refine(rows: Features, start: Fit, iterations: number): Fit {
  let fit = start;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const previous = fit.centroids;
    fit = step(rows, previous);
    if (fit.centroids.every((centroid, i) => distance(centroid, previous[i]!) < TOLERANCE)) break;
  }
  return fit;
}

function byInertia(a: Fit, b: Fit): number {
  return a.inertia - b.inertia;
}

/** One Lloyd iteration: the inertia of the given centroids, and the means of their clusters. */
function step([xs, ys, zs]: Features, centroids: Triple[], distances?: Float64Array): Fit {
  const [[ax, ay, az], [bx, by, bz], [cx, cy, cz]] = centroids as [Triple, Triple, Triple];
  const sums = new Float64Array(K * 4);
  let inertia = 0;
  for (let i = 0; i < xs.length; i++) {
    const x = xs[i]!;
    const y = ys[i]!;
    const z = zs[i]!;
    const a = squaredNorm(x - ax, y - ay, z - az);
    const b = squaredNorm(x - bx, y - by, z - bz);
    const c = squaredNorm(x - cx, y - cy, z - cz);
    const nearest = a <= b && a <= c ? 0 : b <= c ? 4 : 8;
    const least = nearest === 0 ? a : nearest === 4 ? b : c;
    inertia += least;
    if (distances) distances[i] = Math.sqrt(least);
    sums[nearest]! += x;
    sums[nearest + 1]! += y;
    sums[nearest + 2]! += z;
    sums[nearest + 3]! += 1;
  }
  const means = centroids.map((old, k) => {
    const members = sums[4 * k + 3]!;
    return members === 0 ? old : (old.map((_, axis) => sums[4 * k + axis]! / members) as Triple);
  });
  return { centroids: means, inertia };
}

function squaredNorm(x: number, y: number, z: number): number {
  return x * x + y * y + z * z;
}

function standardised(values: Float64Array, mean: number, scale: number): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = (values[i]! - mean) / scale;
  return result;
}

function meanAndDeviation(values: Float64Array): { mean: number; deviation: number } {
  // Summing the differences from one value keeps a constant column exactly constant.
  const origin = values[0]!;
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i]! - origin;
  const mean = origin + sum / values.length;
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i]! - mean) ** 2;
  return { mean, deviation: Math.sqrt(squares / (values.length - 1)) };
}

function byAltitude(centroids: Triple[]): Triple[] {
  return centroids.toSorted((a, b) => a[1] - b[1] || a[0] - b[0] || a[2] - b[2]);
}

function distance(a: Triple, b: Triple): number {
  return Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
}

function distinct<T>(items: T[], keyOf: (item: T) => unknown = (item) => item): T[] {
  return [...new Map(items.map((item) => [String(keyOf(item)), item])).values()];
}
