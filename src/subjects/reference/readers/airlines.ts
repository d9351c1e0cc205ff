import { openInput } from "../../../input/input.ts";
import type { Reader, ReadOptions } from "../../../input/reader.ts";
import { type Layout, readTable } from "../../../input/table.ts";
import { CODES } from "../../codes.ts";
import { AIRLINES } from "../shape.ts";
import { codeOf, countryOf } from "./cells.ts";

const OPENFLIGHTS = ["id", "name", "alias", "iata", "icao", "callsign", "country", "active"];

/** Reads OpenFlights, Flightradar24's list, or any table with an airline's ICAO code. */
export const readAirlines: Reader = async (path, options) =>
  readTable(await openInput(path, options), [airlineLayout(options)], options);

function airlineLayout({ at }: ReadOptions): Layout {
  let rows = 0;
  return {
    shape: AIRLINES,
    provider: "reference",
    holds: "airlines",
    fields: {
      icao: { names: ["icao_code", "airline_icao"], code: CODES.airline },
      iata: { names: ["iata_code", "airline_iata", "code"], code: CODES.airline },
      name: ["airline_name", "airline"],
      country: { literal: true, names: ["airline_country", "country_name", "iso_country", "country_code"] },
      is_active: ["active"],
      file_row: { since: 2 },
      as_of: { since: 2 },
    },
    required: ["icao"],
    headerless: [OPENFLIGHTS],
    ignored: ["id", "alias", "callsign"],
    finish(row) {
      rows++;
      const icao = codeOf(row.icao, /^[A-Z0-9]{3}$/);
      if (icao === null) return { problem: "no three-letter ICAO code" };
      const iata = codeOf(row.iata, /^[A-Z0-9]{2}$/);
      return {
        ...row,
        icao,
        iata,
        country: countryOf(row.country),
        file_row: row.file_row ?? rows,
        as_of: at ?? row.as_of,
      };
    },
  };
}
