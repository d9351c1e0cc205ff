import { isNullWord } from "../../../input/gaps.ts";
import { type Input, openInput } from "../../../input/input.ts";
import { plainName } from "../../../input/layout.ts";
import type { RawRecord, Reader, ReadOptions } from "../../../input/reader.ts";
import { type Layout, readTable } from "../../../input/table.ts";
import { CODES } from "../../codes.ts";
import { AIRPORTS } from "../shape.ts";
import { codeOf, countryOf } from "./cells.ts";

const OPENFLIGHTS =
  "id name city country iata icao latitude longitude altitude utc_offset dst timezone".split(" ");

const IGNORED =
  `id alt altitude elevation elevation_ft city municipality utc_offset dst timezone tz source iso_country
  iso_region region_name local_region country_name scheduled_service local_code home_link wikipedia_link keywords
  score last_updated`.split(/\s+/);

const CONTINENTS = new Map([
  ...["AF", "AN", "AS", "EU", "NA", "OC", "SA"].map((code) => [code.toLowerCase(), code] as const),
  ...Object.entries({
    africa: "AF",
    antarctica: "AN",
    asia: "AS",
    europe: "EU",
    northamerica: "NA",
    oceania: "OC",
    australia: "OC",
    southamerica: "SA",
  }),
]);

/** Boxes on Flightradar24's map, as it spells them. Its `oceania` holds Singapore, and its `europe` Tunis. */
const MAP_ZONE = /^(?:africa|asia|europe|oceania|(?:north|south)america|(?:north)?atlantic|maldives)$/;

/** Reads OurAirports, OpenFlights, Flightradar24's list, or any table with an airport code. */
export const readAirports: Reader = async (path, options) => {
  const input = await openInput(path, options);
  return readTable(input, [airportLayout(input, options)], options);
};

function airportLayout(input: Input, { at }: ReadOptions): Layout {
  return {
    shape: AIRPORTS,
    provider: "reference",
    holds: "airports",
    fields: {
      iata: { names: ["iata_code", "airport_iata", "code", "airport_code"], code: CODES.airport },
      icao: ["icao_code", "airport_icao"],
      gps_code: [],
      ident: [],
      name: ["airport_name", "airport"],
      kind: ["type"],
      country: { literal: true, names: ["iso_country", "country_name", "country_code"] },
      continent: { literal: true, names: ["continent_code", "continent_name"] },
      latitude: ["latitude_deg", "lat"],
      longitude: ["longitude_deg", "lon", "lng", "long"],
      as_of: { since: 2 },
    },
    required: [["iata", "icao", "ident"]],
    headerless: [OPENFLIGHTS, [...OPENFLIGHTS, "type", "source"]],
    ignored: IGNORED,
    finish(row, columns) {
      const iata = codeOf(row.iata, /^[A-Z0-9]{3}$/);
      const icao =
        // The lake's own table also has identifiers in this column.
        codeOf(row.icao, columns.as_of ? /^[A-Z0-9-]+$/ : /^[A-Z0-9]{4}$/) ??
        codeOf(row.gps_code, /^[A-Z]{4}$/) ??
        codeOf(row.ident, /^[A-Z0-9-]+$/) ??
        codeOf(row.iata, /^[A-Z]{4}$/);
      if (iata === null && icao === null) return { problem: "no airport code" };
      const continent = continentOf(row.continent, input);
      return { ...row, iata, icao, country: countryOf(row.country), continent, as_of: at ?? row.as_of };
    },
  };
}

function continentOf(cell: RawRecord[string], input: Input): string | null {
  if (typeof cell !== "string" || (cell !== "NA" && isNullWord(cell))) return null;
  const code = MAP_ZONE.test(cell) ? undefined : CONTINENTS.get(plainName(cell));
  if (code === undefined) {
    input.note(
      'Its continents include map zones such as "oceania", or unknown words; those were not used. To set a continent, write AF, AN, AS, EU, NA, OC or SA.',
    );
  }
  return code ?? null;
}
