import { seededRandom } from "../../src/models/random.ts";

export function shuffled<T>(items: readonly T[], seed = 1): T[] {
  const random = seededRandom(seed);
  return items
    .map((item) => ({ item, place: random() }))
    .sort((a, b) => a.place - b.place)
    .map(({ item }) => item);
}

/** The ways in which files can arrive, each as batches with a run after every batch. */
export const ARRIVALS: Record<string, <T>(files: T[]) => T[][]> = {
  together: (files) => [files],
  "one by one": (files) => files.map((file) => [file]),
  shuffled: (files) => shuffled(files).map((file) => [file]),
};
