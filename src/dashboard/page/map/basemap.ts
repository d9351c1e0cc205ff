import { geoPath } from "d3-geo";
import { feature } from "topojson-client";
import type { GeometryCollection, Topology } from "topojson-specification";
import detailed from "world-atlas/countries-50m.json";
import coarse from "world-atlas/countries-110m.json";
import { COLOURS } from "../colouring.ts";
import { type Box, mercator, type View, WORLD } from "./geometry.ts";

/** The zoom from which the coarse outlines would show their corners. */
const DETAILED_FROM = 3;

interface Land extends Box {
  outline: Path2D;
}

const parsed = new Map<string, Land[]>();

/** Each mainland and island on its own, so that those out of sight cost nothing. */
function landsOf(atlas: string): Land[] {
  const topology: Topology<{ countries: GeometryCollection }> = JSON.parse(atlas);
  const polygons = feature(topology, topology.objects.countries).features.flatMap(({ geometry }) => {
    if (geometry.type === "Polygon") return [geometry.coordinates];
    return geometry.type === "MultiPolygon" ? geometry.coordinates : [];
  });
  const path = geoPath(mercator).digits(4);
  return polygons.map((coordinates) => {
    const polygon = { type: "Polygon", coordinates } as const;
    const [[left, top], [right, bottom]] = path.bounds(polygon);
    let outline: Path2D | undefined;
    return {
      left,
      top,
      right,
      bottom,
      get outline() {
        outline ??= new Path2D(path(polygon) ?? "");
        return outline;
      },
    };
  });
}

export function drawBasemap(context: CanvasRenderingContext2D, { x, y, k, width, height }: View): void {
  const atlas = k < DETAILED_FROM ? coarse : detailed;
  const lands = parsed.get(atlas) ?? landsOf(atlas);
  parsed.set(atlas, lands);
  context.fillStyle = COLOURS.sea;
  context.fillRect(0, 0, width, height);
  const [top, bottom] = [-y / k, (height - y) / k];
  for (let copy = Math.floor(-x / k / WORLD); copy * WORLD * k + x < width; copy++) {
    const left = -x / k - copy * WORLD;
    const right = left + width / k;
    context.save();
    context.transform(k, 0, 0, k, x + copy * WORLD * k, y);
    context.fillStyle = COLOURS.land;
    context.strokeStyle = COLOURS.border;
    context.lineWidth = 0.8 / k;
    context.lineJoin = "bevel";
    for (const land of lands) {
      if (land.right < left || land.left > right || land.bottom < top || land.top > bottom) continue;
      context.fill(land.outline);
      context.stroke(land.outline);
    }
    context.restore();
  }
}
