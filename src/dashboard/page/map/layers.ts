import type { Sigmet } from "../../data.ts";
import { type Category, COLOURS, groupBy } from "../colouring.ts";
import { hazardName, levels, nameOf } from "../format.ts";
import { type Flight, lostIn, type Station } from "../sky.ts";
import { type State, selectedIn } from "../store.ts";
import { legOf, trailOf } from "../trail.ts";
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
import { RUNWAYS_FROM } from "./ground.ts";
import { drawLabels, type Label } from "./labels.ts";
import { drawOverlays } from "./overlays.ts";

type Context = CanvasRenderingContext2D;

/** With more than this many in sight, names would only hide what they name. */
const MOST_NAMED_AIRCRAFT = 150;
const FEW_STATIONS = 30;
/** The opacity of the aircraft that do not match the search. */
const DIMMED = 0.22;
/** The width from which a SIGMET has room for its name. */
const NAMED_SIGMET_PIXELS = 45;

/** Draws from the lowest layer up. Each gives its labels, which go on last, the most urgent first. */
export function drawSky(context: Context, view: View, state: State): void {
  const { sky, scenery, drawn, shown, colouring } = state;
  const sigmets = sky.sigmets.flatMap((sigmet) =>
    sigmet.isInForce ? drawSigmet(context, view, sigmet) : [],
  );
  drawStations(context, sightings(sky.weather, view));
  const overlays = drawOverlays(context, view, state);
  const airport = state.airport === null ? undefined : scenery.byCode.get(state.airport);
  for (const at of sightings(airport && view.k < RUNWAYS_FROM ? [airport] : [], view))
    ring(context, at, 12, COLOURS.white);

  const all = sightings(drawn, view);
  const radius = Math.max(2.6, Math.min(7, 0.18 * Math.sqrt((view.width * view.height) / (all.length + 1))));
  const drawAll = (flights: readonly Flight[], size: number): void => {
    for (const [category, group] of [...groupBy(colouring, flights)].reverse())
      drawAircraft(context, sightings(group, view), category, size);
  };
  if (shown !== drawn) {
    context.globalAlpha = DIMMED;
    drawAll(drawn, radius);
    context.globalAlpha = 1;
  }
  drawAll(shown, shown === drawn ? radius : radius + 2);

  const isOther = ({ of }: Sighting<Flight>): boolean => of.icao24 !== state.selected;
  const emergencies = drawEmergencies(
    context,
    [...all, ...sightings(lostIn(sky), view)].filter(isOther),
    state,
  );
  const selected = drawSelected(context, view, state);
  const named = shown === drawn ? all : sightings(shown, view);
  const names = (named.length <= MOST_NAMED_AIRCRAFT ? named.filter(isOther) : []).map(
    ({ of, x, y }): Label => ({ text: nameOf(of), x: x + 10, y, colour: COLOURS.grey }),
  );
  drawLabels(context, [...selected, ...emergencies, ...sigmets, ...overlays, ...names]);
}

function ring(context: Context, { x, y }: Point, radius: number, colour: string): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.lineWidth = 1.5;
  context.strokeStyle = colour;
  context.stroke();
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
        labels.push({
          ...above,
          text: `${hazardName(sigmet.hazard)} ${levels(sigmet)}`,
          colour: COLOURS.sigmet,
          isCentred: true,
        });
    }
  }
  return labels;
}

function drawStations(context: Context, seen: readonly Sighting<Station>[]): void {
  const isSparse = seen.length <= FEW_STATIONS;
  const half = isSparse ? 4.5 : seen.length < 600 ? 2 : 1;
  context.lineWidth = 1;
  for (const { of, x, y } of seen) {
    // A grid recedes, but for the points where something falls.
    context.strokeStyle = isSparse ? COLOURS.white : `${COLOURS.grey}${of.precipitation ? "e0" : "48"}`;
    context.strokeRect(x - half, y - half, 2 * half, 2 * half);
  }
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
    text: `${nameOf(of)} · ${sky.emergencies.get(of.icao24)?.code}${of.isSilent ? ", silent" : ""}`,
    x: x + 16,
    y,
    colour: COLOURS.white,
  }));
}

function drawSelected(context: Context, view: View, state: State): Label[] {
  const flight = selectedIn(state);
  if (!flight) return [];
  const category = state.colouring.of(flight);
  const behind = trailOf(flight, legOf(flight, state.scenery.legs.get(flight.icao24))).reverse();
  // The trail can be in sight when its aircraft is not.
  return sightings([flight], view, (WORLD * view.k) / 2).map((at) => {
    context.beginPath();
    context.moveTo(at.x, at.y);
    let east = flight.x;
    for (const { x, y } of behind.map(({ longitude, latitude }) => project(longitude, latitude))) {
      east = near(x, east);
      context.lineTo(at.x + (east - flight.x) * view.k, at.y + (y - flight.y) * view.k);
    }
    context.strokeStyle = `${COLOURS.white}c0`;
    context.lineWidth = 1.5;
    context.stroke();

    ring(context, at, 15, state.sky.emergencies.has(flight.icao24) ? COLOURS.vermilion : COLOURS.white);
    context.fillStyle = `${COLOURS.sea}c8`;
    context.fill();
    drawAircraft(context, [at], category, 9 / category.size);
    return { text: nameOf(flight), x: at.x + 18, y: at.y, colour: COLOURS.white };
  });
}
