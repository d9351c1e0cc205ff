/** The step of the generator's counter: 2^32 over the golden ratio, which is odd and so visits every state. */
const STEP = 0x9e3779b9;
const STATES = 2 ** 32;

/** Scatters 32 bits so that neighbouring inputs give unrelated outputs. */
function scramble(bits: number): number {
  let mixed = Math.imul(bits ^ (bits >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return (mixed ^ (mixed >>> 16)) >>> 0;
}

/** The seed of an independent stream, named by an integer key (any safe integer, such as an instant). */
export function deriveSeed(seed: number, key: number): number {
  const high = Math.floor(key / STATES) | 0;
  return scramble(scramble(seed + STEP) ^ scramble(key + Math.imul(high, STEP)));
}

/** One uniform number in [0, 1) that depends only on the seed and the key. */
export function randomAt(seed: number, key: number): number {
  return deriveSeed(seed, key) / STATES;
}

/** Uniform numbers in [0, 1). Integer arithmetic only, so a seed gives the same numbers on every machine. */
export function seededRandom(seed: number): () => number {
  let state = deriveSeed(0, seed) | 0;
  return (): number => {
    state = (state + STEP) | 0;
    return scramble(state) / STATES;
  };
}
