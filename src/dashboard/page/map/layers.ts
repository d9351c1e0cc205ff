import type { Sigmet } from "../../data.ts";
import { type Category, COLOURS, groupBy } from "../colouring.ts";
import { decimal, hazardName, nameOf } from "../format.ts";
import { type Flight, type State, type Station, selectedIn } from "../store.ts";
import { trailOf } from "../trail.ts";
import { drawBasemap } from "./basemap.ts";
import {
  boxAround,
  near,
  type Point,
  project,
  projectRing,
  type Sighting,
  sightings,
  type View,
  WORLD,
} from "./geometry.ts";
import { drawLabels, type Label } from "./labels.ts";

type Context = CanvasRenderingContext2D;

/** With more than this many in sight, names would only hide what they name. */
const MOST_NAMED_AIRCRAFT = 150;
const MOST_NAMED_STATIONS = 30;
/** The width from which a SIGMET has room for its name. */
const NAMED_SIGMET_PIXELS = 45;

/** Draws from the ground up. Each layer gives its labels, which go on last, the most urgent first. */
export function drawMap(context: Context, view: View, state: State): void {
  const { sky, shown, colouring } = state;
  context.lineJoin = "round";
  drawBasemap(context, view);
  const sigmets = sky.sigmets.flatMap((sigmet) => drawSigmet(context, view, sigmet));
  const stations = drawStations(context, sightings(sky.weather, view));

  const layers = [...groupBy(colouring, shown)].map(([category, flights]) => ({
    category,
    seen: sightings(flights, view),
  }));
  const seen = layers.flatMap((layer) => layer.seen);
  const radius = Math.max(2.6, Math.min(7, 0.18 * Math.sqrt((view.width * view.height) / (seen.length + 1))));
  for (const layer of layers.reverse()) drawAircraft(context, layer.seen, layer.category, radius);

  const others = seen.filter(({ of }) => of.icao24 !== state.selected);
  const emergencies = drawEmergencies(context, others, state);
  const selected = drawSelected(context, view, state);
  const names = (seen.length <= MOST_NAMED_AIRCRAFT ? others : []).map(
    ({ of, x, y }): Label => ({ text: nameOf(of), x: x + 10, y, colour: COLOURS.grey }),
  );
  drawLabels(context, [...selected, ...emergencies, ...sigmets, ...stations, ...names]);
}

function ring(context: Context, { x, y }: Point, radius: number, colour: string): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.lineWidth = 1.5;
  context.strokeStyle = colour;
  context.stroke();
}

function sigmetName({ hazard, baseFeet, topFeet }: Sigmet): string {
  const level = (feet: number): string => decimal(feet / 100).padStart(3, "0");
  if (baseFeet && topFeet) return `${hazardName(hazard)} FL${level(baseFeet)}–${level(topFeet)}`;
  if (topFeet) return `${hazardName(hazard)} to FL${level(topFeet)}`;
  return baseFeet ? `${hazardName(hazard)} above FL${level(baseFeet)}` : hazardName(hazard);
}

function drawSigmet(context: Context, view: View, sigmet: Sigmet): Label[] {
  const { k, y } = view;
  const labels: Label[] = [];
  for (const rings of sigmet.polygons.map((polygon) => polygon.map(projectRing))) {
    const { left, right, top } = boxAround(rings[0] ?? []);
    const peak = rings[0]?.find((vertex) => vertex.y === top)?.x ?? left;
    const isNamed = (right - left) * k >= NAMED_SIGMET_PIXELS;
    const firstCopy = Math.ceil((-view.x / k - right) / WORLD);
    for (let x = view.x + firstCopy * WORLD * k; x + left * k < view.width; x += WORLD * k) {
      const area = new Path2D(
        rings.map((ring) => `M${ring.map((at) => [at.x * k + x, at.y * k + y]).join("L")}Z`).join(""),
      );
      context.fillStyle = `${COLOURS.sigmet}24`;
      context.fill(area, "evenodd");
      context.strokeStyle = `${COLOURS.sigmet}${isNamed ? "ff" : "90"}`;
      context.lineWidth = 1;
      context.stroke(area);
      const above = { x: peak * k + x, y: top * k + y - 11 };
      if (isNamed)
        labels.push({ ...above, text: sigmetName(sigmet), colour: COLOURS.sigmet, isCentred: true });
    }
  }
  return labels;
}

function drawStations(context: Context, seen: readonly Sighting<Station>[]): Label[] {
  const isSparse = seen.length <= MOST_NAMED_STATIONS;
  const half = isSparse ? 4.5 : seen.length < 600 ? 2 : 1;
  context.lineWidth = 1;
  for (const { of, x, y } of seen) {
    // A grid recedes, but for the points where something falls.
    context.strokeStyle = isSparse ? COLOURS.white : `${COLOURS.grey}${of.precipitation ? "e0" : "48"}`;
    context.strokeRect(x - half, y - half, 2 * half, 2 * half);
  }
  return (isSparse ? seen : []).flatMap(({ of: { airportCode }, x, y }) =>
    airportCode ? { text: airportCode, x: x + 7, y: y + 13, colour: COLOURS.white } : [],
  );
}

/** Darts along the track; a dot where the track is not known. */
function drawAircraft(
  context: Context,
  seen: readonly Sighting<Flight>[],
  category: Category,
  radius: number,
): void {
  const size = radius * category.size;
  context.fillStyle = category.colour;
  context.strokeStyle = category.colour;
  context.lineWidth = size < 5 ? 0.6 : 1;
  // Zoomed out, many aircraft share a pixel, where a second dart would add nothing but time.
  const taken = new Set<number>();
  for (const { of, x, y } of seen) {
    const pixel = Math.round(x) * 2 ** 14 + Math.round(y);
    if (taken.has(pixel)) continue;
    taken.add(pixel);
    context.beginPath();
    if (of.track === null) context.arc(x, y, size / 2, 0, 2 * Math.PI);
    else {
      const angle = (of.track * Math.PI) / 180;
      const [east, south] = [Math.sin(angle) * size, -Math.cos(angle) * size];
      context.moveTo(x + east, y + south);
      context.lineTo(x - 0.8 * east - 0.65 * south, y - 0.8 * south + 0.65 * east);
      context.lineTo(x - 0.4 * east, y - 0.4 * south);
      context.lineTo(x - 0.8 * east + 0.65 * south, y - 0.8 * south - 0.65 * east);
      context.closePath();
    }
    if (category.isHollow) context.stroke();
    else context.fill();
  }
}

function drawEmergencies(context: Context, seen: readonly Sighting<Flight>[], { sky }: State): Label[] {
  const urgent = seen.filter(({ of }) => sky.emergencies.has(of.icao24));
  for (const at of urgent) ring(context, at, 13, COLOURS.vermilion);
  return urgent.map(({ of, x, y }) => ({
    text: `${nameOf(of)} · ${of.squawk}`,
    x: x + 16,
    y,
    colour: COLOURS.white,
  }));
}

function drawSelected(context: Context, view: View, state: State): Label[] {
  const flight = selectedIn(state);
  if (!flight) return [];
  const category = state.colouring.of(flight);
  const fixes = trailOf(flight).map(({ longitude, latitude }) => project(longitude, latitude));
  // The trail can be in sight when its aircraft is not.
  return sightings([flight], view, (WORLD * view.k) / 8).map((at) => {
    const trail = fixes.map(({ x, y }) => ({
      x: at.x + (near(x, flight.x) - flight.x) * view.k,
      y: at.y + (y - flight.y) * view.k,
    }));
    context.beginPath();
    for (const { x, y } of trail) context.lineTo(x, y);
    context.strokeStyle = `${COLOURS.white}a0`;
    context.lineWidth = 1.5;
    context.stroke();
    for (const point of trail) ring(context, point, 1, COLOURS.white);

    ring(context, at, 15, state.sky.emergencies.has(flight.icao24) ? COLOURS.vermilion : COLOURS.white);
    context.fillStyle = `${COLOURS.sea}c8`;
    context.fill();
    drawAircraft(context, [at], category, 9 / category.size);
    return { text: nameOf(flight), x: at.x + 18, y: at.y, colour: COLOURS.white };
  });
}
