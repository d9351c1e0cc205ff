import type { DuckDBValue } from "@duckdb/node-api";
import type { QueryResult } from "../../engine/query/result.ts";
import { isNumber, toJson, toText } from "../../engine/query/values.ts";
import { InputError } from "../../errors.ts";
import { printableLines } from "../terminal.ts";

const LATITUDE = /^(.*_)?lat(?:itude)?(?:_deg)?$/i;
const LONGITUDE = /^(.*_)?(?:lon|lng|long|longitude)(?:_deg)?$/i;
const GEOMETRY_TYPE = /^(?:(?:Multi)?(?:Point|LineString|Polygon)|GeometryCollection)$/;

/** How a result says where its rows are. */
interface Place {
  /** The column that is no property, since it becomes the geometry whole. */
  column?: number;
  geometryOf(row: DuckDBValue[]): object | null;
}

/** A feature for each row. One without a sound place has a null geometry, so that no row is lost. */
export function asGeoJson(result: QueryResult): AsyncIterable<string> {
  return features(result, placeOf(result.names));
}

async function* features({ names, chunks, zone }: QueryResult, place: Place): AsyncIterable<string> {
  const keys = names.map((name) => `${JSON.stringify(name)}:`);
  const feature = (row: DuckDBValue[]): string => {
    const properties = row.flatMap((value, at) =>
      at === place.column ? [] : keys[at] + toJson(value, zone),
    );
    const geometry = JSON.stringify(place.geometryOf(row));
    return printableLines(`{"type":"Feature","geometry":${geometry},"properties":{${properties.join(",")}}}`);
  };
  yield '{"type":"FeatureCollection","features":[';
  let separator = "\n";
  for await (const chunk of chunks) {
    yield separator + chunk.getRows().map(feature).join(",\n");
    separator = ",\n";
  }
  yield "\n]}\n";
}

function placeOf(names: string[]): Place {
  const column = names.findIndex((name) => name.toLowerCase() === "geometry");
  if (column !== -1) return { column, geometryOf: (row) => parsedGeometry(row[column] ?? null) };

  const prefixesOf = (pattern: RegExp): (string | undefined)[] =>
    names.map((name) => (pattern.test(name) ? name.replace(pattern, "$1").toLowerCase() : undefined));
  const [latitudes, longitudes] = [prefixesOf(LATITUDE), prefixesOf(LONGITUDE)];
  const pairs = [...new Set(latitudes)].filter(
    (prefix) => prefix !== undefined && longitudes.includes(prefix),
  );
  if (pairs.length === 0) {
    throw new InputError(
      'GeoJSON needs the columns latitude and longitude, or a column "geometry" of GeoJSON text. Select them, or name them with AS.',
    );
  }
  if (pairs.length > 1 && !pairs.includes("")) {
    throw new InputError(
      `The result has several positions: ${pairs.map((prefix) => names[latitudes.indexOf(prefix)]).join(", ")}. Name the one to draw latitude and longitude, with AS.`,
    );
  }
  const prefix = pairs.includes("") ? "" : pairs[0];
  const [north, east] = [latitudes.indexOf(prefix), longitudes.indexOf(prefix)];
  return { geometryOf: (row) => pointAt(degrees(row[north] ?? null), degrees(row[east] ?? null)) };
}

function degrees(value: DuckDBValue): number {
  return isNumber(value) || (typeof value === "string" && value.trim()) ? Number(String(value)) : Number.NaN;
}

function pointAt(latitude: number, longitude: number): object | null {
  const isSound = Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180;
  return isSound ? { type: "Point", coordinates: [longitude, latitude] } : null;
}

function parsedGeometry(value: DuckDBValue): object | null {
  if (value === null) return null;
  try {
    const geometry = JSON.parse(toText(value));
    if (GEOMETRY_TYPE.test(geometry.type)) return geometry;
  } catch {
    // Text that is not JSON gets the same answer as JSON that is no geometry.
  }
  throw new InputError(
    'The column "geometry" holds something other than GeoJSON. Rename it with AS to draw latitude and longitude instead.',
  );
}
