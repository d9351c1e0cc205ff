// Gives the reference data's SQL the function declination_at(latitude, longitude, year), from the World Magnetic Model.
import { DOUBLE, DuckDBScalarFunction, INTEGER } from "@duckdb/node-api";
import geomagnetism from "geomagnetism";

const models = new Map();

function declinationAt(latitude, longitude, year) {
  if (!models.has(year)) models.set(year, geomagnetism.model(new Date(Date.UTC(year, 0))));
  return models.get(year).point([latitude, longitude]).decl;
}

export const declinationFunction = DuckDBScalarFunction.create({
  name: "declination_at",
  parameterTypes: [DOUBLE, DOUBLE, INTEGER],
  returnType: DOUBLE,
  mainFunction(_, places, declinations) {
    for (const [row, place] of places.getRows().entries()) declinations.setItem(row, declinationAt(...place));
    declinations.flush();
  },
});
