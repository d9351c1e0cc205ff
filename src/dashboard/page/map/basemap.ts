import { geoPath } from "d3-geo";
import type { Geometry } from "geojson";
import { feature } from "topojson-client";
import type { GeometryCollection, Topology } from "topojson-specification";
import { COLOURS } from "../colouring.ts";
import type { Atlas } from "./atlas.ts";
import { type Box, mercator, type View, WORLD } from "./geometry.ts";

/** The zoom from which the coarse outlines would show their corners, and lakes are worth the time to draw. */
const DETAILED_FROM = 3;

interface Shape extends Box {
  outline: Path2D;
}

const parsed = new Map<string, Shape[]>();

function geometriesOf(text: string): Geometry[] {
  const topology: Topology<{ countries: GeometryCollection }> | Geometry[] = JSON.parse(text);
  if (Array.isArray(topology)) return topology;
  return feature(topology, topology.objects.countries).features.map(({ geometry }) => geometry);
}

/** Each mainland, island or lake on its own, so that those out of sight cost nothing. */
function shapesOf(text: string): Shape[] {
  const polygons = geometriesOf(text).flatMap((geometry) => {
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

export function drawBasemap(context: CanvasRenderingContext2D, view: View, { outlines }: Atlas): void {
  const { coarse, detailed, lakes } = outlines;
  context.fillStyle = COLOURS.sea;
  context.fillRect(0, 0, view.width, view.height);
  drawShapes(context, view, view.k < DETAILED_FROM ? coarse : detailed, COLOURS.land, COLOURS.border);
  if (view.k >= DETAILED_FROM) drawShapes(context, view, lakes, COLOURS.sea, `${COLOURS.border}80`);
}

function drawShapes(
  context: CanvasRenderingContext2D,
  view: View,
  text: string,
  fill: string,
  edge: string,
): void {
  const { x, y, k, width, height } = view;
  const shapes = parsed.get(text) ?? shapesOf(text);
  parsed.set(text, shapes);
  const [top, bottom] = [-y / k, (height - y) / k];
  for (let copy = Math.floor(-x / k / WORLD); copy * WORLD * k + x < width; copy++) {
    const left = -x / k - copy * WORLD;
    const right = left + width / k;
    context.save();
    context.transform(k, 0, 0, k, x + copy * WORLD * k, y);
    context.fillStyle = fill;
    context.strokeStyle = edge;
    context.lineWidth = 0.8 / k;
    context.lineJoin = "bevel";
    for (const shape of shapes) {
      if (shape.right < left || shape.left > right || shape.bottom < top || shape.top > bottom) continue;
      context.fill(shape.outline);
      context.stroke(shape.outline);
    }
    context.restore();
  }
}
