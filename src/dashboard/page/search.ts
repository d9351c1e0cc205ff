import { type Flight, lostIn, type PlacedAirport, type Scenery, type Sky } from "./sky.ts";

// What a search means. Case, accents and punctuation do not count, so "take-off" is TAKEOFF and "Zurich" is Zürich.

const SQUAWK = /^[0-7]{4}$/;

function wordsOf(text: string): string[] {
  return text
    .normalize("NFD")
    .replace(/\p{M}|['’]/gu, "")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);
}

const join = (phrase: string): string => phrase.replaceAll(" ", "");

interface Entry {
  flight: Flight;
  squawk: string | null;
  fields: string[];
  /** The same without their spaces. */
  joined: string[];
  /** Those of them that are found by any part too. */
  names: string[];
}

const indexes = new WeakMap<Sky, Entry[]>();

function indexOf(sky: Sky): Entry[] {
  const plain = (texts: (string | null)[]): string[] =>
    texts.flatMap((text) => (text ? wordsOf(text).join(" ") : []));
  const entries =
    indexes.get(sky) ??
    [...sky.aircraft, ...lostIn(sky)].map((flight): Entry => {
      const { callsign, registration, icao24, airline, airlineCode, type, country, phase, riskCategory } =
        flight;
      const names = plain([callsign, registration]);
      const fields = [...names, ...plain([icao24, airline, airlineCode, type, country, phase, riskCategory])];
      return {
        flight,
        squawk: flight.squawk ?? sky.emergencies.get(icao24)?.code ?? null,
        fields,
        joined: fields.map(join),
        names: names.map(join),
      };
    });
  indexes.set(sky, entries);
  return entries;
}

const beginsAWord = (phrase: string, field: string): boolean => ` ${field}`.includes(` ${phrase}`);

/** The aircraft for which a phrase is a whole field; or else begins a word of one; or else is part of a name. */
function matching(entries: readonly Entry[], phrase: string): Entry[] {
  if (SQUAWK.test(phrase)) return entries.filter(({ squawk }) => squawk === phrase);
  const whole = join(phrase);
  const tests: ((entry: Entry) => boolean)[] = [
    ({ joined }) => joined.includes(whole),
    ({ fields, joined }) =>
      fields.some((field) => beginsAWord(phrase, field)) || joined.some((field) => field.startsWith(whole)),
    ({ names }) => names.some((name) => name.includes(whole)),
  ];
  const test = tests.find((each) => entries.some(each));
  return test ? entries.filter(test) : [];
}

/** The words are read as the longest phrases that match anything. An aircraft must match each of those. */
function matchingAll(entries: readonly Entry[], words: readonly string[]): readonly Entry[] {
  if (words.length === 0) return entries;
  for (let length = words.length; length > 0; length--) {
    const found = new Set(matching(entries, words.slice(0, length).join(" ")));
    if (found.size > 0) return matchingAll(entries, words.slice(length)).filter((entry) => found.has(entry));
  }
  return [];
}

/** The aircraft that a search finds, with any that fell silent in an emergency. */
export function findAircraft(search: string, sky: Sky): Flight[] {
  return matchingAll(indexOf(sky), wordsOf(search)).map(({ flight }) => flight);
}

/** The airport with that code; or else the busiest whose name has those words. Their beginnings do if no aircraft matches. */
export function findAirport(search: string, sky: Sky, { airports }: Scenery): PlacedAirport | undefined {
  const phrase = wordsOf(search).join(" ");
  if (!phrase) return undefined;
  const named = (wanted: string): PlacedAirport | undefined =>
    airports.find(({ name }) => beginsAWord(wanted, `${wordsOf(name ?? "").join(" ")} `));
  const coded = airports.find(({ code, iata }) =>
    [code, iata].some((each) => each && wordsOf(each).join(" ") === phrase),
  );
  return coded ?? named(`${phrase} `) ?? (findAircraft(search, sky).length > 0 ? undefined : named(phrase));
}

/** A callsign wins. Where the words mean both aircraft and an airport, as DAL does, the one with more traffic wins. */
export function bestMatch(search: string, sky: Sky, scenery: Scenery): Flight | PlacedAirport | undefined {
  const [flights, airport] = [findAircraft(search, sky), findAirport(search, sky, scenery)];
  const called = flights.find(({ callsign }) => callsign?.toLowerCase() === search.trim().toLowerCase());
  const movements = (airport && sky.days.get(airport.code)?.movementsAnHour) ?? 0;
  return called ?? (airport && movements >= flights.length ? airport : flights[0]);
}
