export type Random = () => number;
export type Range = readonly [low: number, high: number];

/** The entry at an index that is known to exist. */
export function entry<T>(items: readonly T[], index: number): T {
  const item = items[index];
  if (item === undefined) throw new RangeError(`No entry ${index} among ${items.length}.`);
  return item;
}

export function between(random: Random, [low, high]: Range): number {
  return low + (high - low) * random();
}

export function pick<T>(random: Random, items: readonly T[]): T {
  return entry(items, Math.floor(random() * items.length));
}

/** Makes a function that picks items in proportion to their weights. */
export function weightedPicker<T>(items: readonly T[], weightOf: (item: T) => number): (random: Random) => T {
  let total = 0;
  const starts = items.map((item) => {
    const start = total;
    total += weightOf(item);
    return start;
  });
  return (random: Random): T => entry(items, intervalOf(starts, random() * total));
}

/** Which of the intervals that begin at the rising `starts` holds a value. The first and last have no outer end. */
export function intervalOf(starts: readonly number[], value: number): number {
  let low = 0;
  let high = starts.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] as number) <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}

/** The remainder, never negative. */
export function modulo(value: number, divisor: number): number {
  return value - divisor * Math.floor(value / divisor);
}

/** Rounds to one part in `parts`: 100 gives two decimals. */
export function rounded(value: number, parts: number): number {
  // Adding 0 turns −0 into 0.
  return Math.round(value * parts) / parts + 0;
}
