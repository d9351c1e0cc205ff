import { catalogueOf } from "../../src/engine/catalogue/catalogue.ts";
import { catalogue as whole } from "../../src/subjects/catalogue.ts";
import { flights } from "../../src/subjects/formatted.ts";
import { hazardsSubject } from "../../src/subjects/hazards/tables.ts";
import { positionsSubject } from "../../src/subjects/positions/tables.ts";
import { referenceSubject } from "../../src/subjects/reference/tables.ts";
import { standingDataSubject } from "../../src/subjects/standing-data/tables.ts";
import { weatherSubject } from "../../src/subjects/weather/tables.ts";

/** One table of each kind is enough for the engine, and makes a run several times quicker. */
export const smallCatalogue = catalogueOf(
  [
    {
      formatted: [flights],
      derived: ["position_faults", "hindsight", "track_points"].map((name) => ({ name: `enriched.${name}` })),
    },
  ],
  whole,
);

/** Positions and their scores, for tests of many runs that have no use for movements, routes or roads. */
export const scoresCatalogue = catalogueOf(
  [referenceSubject, standingDataSubject, positionsSubject, weatherSubject, hazardsSubject],
  whole,
);
