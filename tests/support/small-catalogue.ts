import { catalogueOf } from "../../src/engine/catalogue/catalogue.ts";
import { catalogue as whole } from "../../src/subjects/catalogue.ts";
import { flights } from "../../src/subjects/positions/tables.ts";

/** One table of each kind is enough for the engine, and makes a run several times quicker. */
export const smallCatalogue = catalogueOf(
  [
    {
      formatted: [flights],
      derived: [{ name: "enriched.position_faults" }, { name: "enriched.track_points" }],
    },
  ],
  whole,
);
