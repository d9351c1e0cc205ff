// What a transponder sends, from the spellings of receivers and data frames to OpenSky's codes.

/** OpenSky's category for each digit of the ADS-B emitter sets. 1 is "none given" and 13 "reserved". */
const CATEGORIES: Readonly<Record<string, readonly number[]>> = {
  A: [1, 2, 3, 4, 5, 6, 7, 8],
  B: [1, 9, 10, 11, 12, 13, 14, 15],
  C: [1, 16, 17, 18, 19, 20, 13, 13],
  D: [1, 13, 13, 13, 13, 13, 13, 13],
};

/** In the order of OpenSky's codes. ADS-R is ADS-B relayed; TIS-B, ADS-C and Mode S have no code. */
const SOURCES = [/^ads-?[br]/i, /^asterix/i, /^mlat/i, /^flarm/i];

const WHOLE_NUMBER = /^(\d{1,4})(?:[.,]0+)?$/;

/** From OpenSky's number or an emitter category such as `A3`. */
export function categoryCode(text: unknown): number | null {
  if (typeof text !== "string") return null;
  return (
    codeIn(text) ??
    (text.length === 2 ? CATEGORIES[text.charAt(0).toUpperCase()]?.[Number(text[1])] : null) ??
    null
  );
}

/** From OpenSky's number or a name such as `adsb_icao` or `MLAT`. */
export function sourceCode(text: unknown): number | null {
  if (typeof text !== "string") return null;
  const named = SOURCES.findIndex((name) => name.test(text));
  return codeIn(text) ?? (named === -1 ? null : named);
}

/** Restores a squawk that a spreadsheet or a data frame took for a number: `20` and `20.0` were 0020. A word is none. */
export function fourDigitSquawk(text: unknown): string | null {
  if (typeof text !== "string") return null;
  return codeIn(text)?.toString().padStart(4, "0") ?? null;
}

function codeIn(text: string): number | undefined {
  const digits = WHOLE_NUMBER.exec(text)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** A transponder counts in octal. */
export function isPossibleSquawk(squawk: unknown): boolean {
  return typeof squawk === "string" && /^[0-7]{4}$/.test(squawk);
}

/** One of readsb's words for the status that a crew declares. A mere flag does not tell which. */
export function emergencyWord(text: unknown): string | null {
  const word = typeof text === "string" ? text.toLowerCase() : "";
  return /^(?:none|general|lifeguard|minfuel|nordo|unlawful|downed|reserved)$/.test(word) ? word : null;
}
