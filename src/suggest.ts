import { closest, distance } from "fastest-levenshtein";

/** ` Did you mean "x"?` when one of the known words is close to the given one, else nothing. */
export function didYouMean(word: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  const best = closest(word, known);
  return distance(word, best) <= Math.max(2, word.length / 3) ? ` Did you mean "${best}"?` : "";
}
