import gzipped from "basemap:atlas";
import { fromGzip } from "../sky.ts";
import { type Point, project } from "./geometry.ts";

/** The map's own data, which is the same in every page. */
export interface Atlas {
  /** JSON text: countries as TopoJSON at two scales, and lakes as a list of GeoJSON geometries. */
  outlines: Record<"coarse" | "detailed" | "lakes", string>;
  /** In the order in which they deserve a label. */
  places: (Point & { name: string })[];
}

type Stored = Pick<Atlas, "outlines"> & { places: [name: string, longitude: number, latitude: number][] };

export async function loadAtlas(): Promise<Atlas> {
  const { outlines, places } = await fromGzip<Stored>(gzipped);
  return {
    outlines,
    places: places.map(([name, longitude, latitude]) => ({ name, ...project(longitude, latitude) })),
  };
}
