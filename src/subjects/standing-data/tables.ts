import type { Subject } from "../../engine/catalogue/built-in.ts";
import type { FormattedTable } from "../../engine/catalogue/relations.ts";
import { columns, columnsOf } from "../../lake/table-spec.ts";
import { flights } from "../positions/tables.ts";
import { bundledFile } from "../reference/tables.ts";
import { STANDING_DATA } from "./shape.ts";

// It changes weekly, so no table with a history may read it, even through a view: that history would be computed again.
export const standingData: FormattedTable = {
  name: "formatted.standing_data",
  path: "formatted/reference/standing_data",
  description: "An entry in the newest edition of Virtual Radar Server's standing data",
  partition: "none",
  shape: STANDING_DATA,
  newestFileOnly: true,
  key: ["kind", "code", "name", "manufacturer", "last_address", "is_active"],
  tieBreak: ["is_military desc"],
  columns: [
    ...columns({
      kind: ["text", "route, airline, airport, address_block, model or country"],
      code: [
        "text",
        "A route's callsign, a block's first address, a model's type, or the code of the others",
      ],
      name: ["text", "Name of the airline, airport, model or country"],
      icao: ["text", "ICAO code of the airline or airport"],
      iata: ["text", "IATA code of the airline or airport"],
      country: ["text", "ISO code of the airport's or block's country"],
      airports: ["text", "The codes of the route's airports, in the order flown, joined by -"],
      latitude: ["double", "Latitude of the airport", "°"],
      longitude: ["double", "Longitude of the airport", "°"],
      last_address: ["text", "The block's last address"],
      is_military: ["boolean", "The block is for military aircraft"],
      manufacturer: ["text", "Maker of the model"],
      is_active: ["boolean", "ICAO still lists the model under this name"],
    }),
    ...columnsOf(flights, "extracted_at"),
  ],
};

export const standingDataSubject: Subject = {
  formatted: [standingData],
  derived: [
    ...["callsign_routes", "route_airports", "address_blocks"].map((name) => ({ name: `reference.${name}` })),
    { name: "work.standing_airlines", parameters: { bundled: bundledFile("airlines") } },
    { name: "work.standing_types", parameters: { bundled: bundledFile("aircraft_types") } },
  ],
};
