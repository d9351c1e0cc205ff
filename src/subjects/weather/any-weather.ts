import { InputError } from "../../errors.ts";
import type { Reader } from "../../input/reader.ts";
import { textChunks } from "../../input/text.ts";
import { HEADING } from "./metars/heading.ts";

/** Reads what `ingest weather` takes: METARs in any of their forms, or else Open-Meteo's data. */
export const readAnyWeather: Reader = async (path, options) =>
  (await startsWithReports(path, options.encoding))
    ? (await import("./metars/reader.ts")).readMetars(path, options)
    : (await import("./readers/index.ts")).readWeather(path, options);

async function startsWithReports(path: string, encoding: string | undefined): Promise<boolean> {
  let head = "";
  try {
    for await (const chunk of textChunks(path, encoding, () => {})) {
      head += chunk;
      if (head.length > 2 ** 16) break;
    }
  } catch (error) {
    // The reader says what is wrong with a file that is no text.
    if (!(error instanceof InputError)) throw error;
  }
  return HEADING.test(head.slice(0, 2 ** 16));
}
