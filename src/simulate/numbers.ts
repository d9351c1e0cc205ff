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
  const limits = items.map((item) => {
    total += weightOf(item);
    return total;
  });
  return (random: Random): T => {
    const target = random() * total;
    let [low, high] = [0, items.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (entry(limits, middle) > target) high = middle;
      else low = middle + 1;
    }
    return entry(items, low);
  };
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
