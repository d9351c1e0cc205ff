import { openInput } from "../../../input/input.ts";
import type { Reader, ReadOptions } from "../../../input/reader.ts";
import { type Layout, readTable } from "../../../input/table.ts";
import { AIRCRAFT } from "../shape.ts";
import { withDoubleQuotes } from "./single-quotes.ts";

const IGNORED =
  `acars adsb built categoryDescription country engines firstFlightDate firstSeen icaoAircraftClass icaoAircraftType
  lineNumber modes nextReg notes operatorCallsign operatorIata prevReg regUntil registered seatConfiguration selCal
  serialNumber status testReg vdl extracted_at`.split(/\s+/);

/** Reads either layout of OpenSky's aircraft database, or any table that describes aircraft by their address. */
export const readAircraft: Reader = async (path, options) =>
  readTable(withDoubleQuotes(await openInput(path, options)), [aircraftLayout(options)], options);

function aircraftLayout({ at }: ReadOptions): Layout {
  return {
    shape: AIRCRAFT,
    provider: "reference",
    holds: "aircraft",
    fields: {
      icao24: ["hex", "mode_s", "mode_s_code_hex", "icao_address", "icao"],
      registration: ["reg", "tail_number"],
      aircraft_type: ["typecode", "icao_type_code", "icao_type", "aircraft_code"],
      model: ["aircraft_model"],
      manufacturer: ["manufacturer_name"],
      manufacturer_icao: [],
      operator: ["operator_name"],
      // NAT, NAN and NIL are airlines.
      operator_icao: { code: /^[A-Z]{3}$/ },
      owner: ["registered_owners"],
      as_of: ["timestamp"],
    },
    required: ["icao24", ["registration", "aircraft_type", "model", "operator"]],
    ignored: IGNORED,
    finish(row) {
      row.manufacturer ??= row.manufacturer_icao;
      row.as_of ??= at;
      return row;
    },
  };
}
