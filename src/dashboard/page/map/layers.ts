import type { Sigmet } from "../../data.ts";
import { type Category, COLOURS, groupBy } from "../colouring.ts";
import { decimal, hazardName, nameOf } from "../format.ts";
import { type Flight, type State, type Station, selectedIn } from "../store.ts";
import { trailOf } from "../trail.ts";
import { drawBasemap } from "./basemap.ts";
import { isWithin, near, onScreen, type Point, project, projectRing, type View } from "./geometry.ts";

type Context = CanvasRenderingContext2D;

/** With more aircraft than this in sight, their names would only hide them. */
const MOST_NAMED = 60;

export function drawMap(context: Context, view: View, state: State): void {
  context.font = "11px system-ui, sans-serif";
  context.textBaseline = "middle";
  context.lineJoin = "round";
  drawBasemap(context, view);
  for (const sigmet of state.sky.sigmets) drawSigmet(context, view, sigmet);
  drawStations(context, view, state.sky.weather);

  const inSight = state.shown.filter((each) => isWithin(onScreen(each, view), view, 20));
  const radius = Math.max(3, Math.min(7, 0.2 * Math.sqrt((view.width * view.height) / (inSight.length + 1))));
  for (const [category, flights] of [...groupBy(state.colouring, inSight)].reverse())
    drawAircraft(context, view, flights, category, radius);
  const alerted = new Set(
    state.sky.alerts
      .filter(({ isOngoing, kind }) => isOngoing && kind === "emergency_squawk")
      .map(({ icao24 }) => icao24),
  );
  for (const flight of inSight) {
    const at = onScreen(flight, view);
    if (flight.icao24 === state.selected) continue;
    if (alerted.has(flight.icao24)) {
      ring(context, at, 13, COLOURS.vermilion);
      label(context, `${nameOf(flight)} · ${flight.squawk}`, at.x + 18, at.y, COLOURS.white);
    } else if (inSight.length <= MOST_NAMED) label(context, nameOf(flight), at.x + 12, at.y, COLOURS.grey);
  }

  const selected = selectedIn(state);
  if (selected) drawSelected(context, view, selected, state.colouring.of(selected));
}

function label(context: Context, text: string, x: number, y: number, colour: string): void {
  context.lineWidth = 4;
  context.strokeStyle = COLOURS.sea;
  context.strokeText(text, x, y);
  context.fillStyle = colour;
  context.fillText(text, x, y);
}

function ring(context: Context, { x, y }: Point, radius: number, colour: string): void {
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.lineWidth = 1.5;
  context.strokeStyle = colour;
  context.stroke();
}

/** A line of points on the screen, each the copy nearest to the one before. */
function lineOnScreen(points: readonly Point[], view: View): Point[] {
  let last = (view.width / 2 - view.x) / view.k;
  return points.map(({ x, y }) => {
    last = near(x, last);
    return { x: last * view.k + view.x, y: y * view.k + view.y };
  });
}

function drawSigmet(context: Context, view: View, { polygons, hazard, baseFeet, topFeet }: Sigmet): void {
  for (const rings of polygons) {
    const lines = rings.map((ring) => lineOnScreen(projectRing(ring), view));
    const area = new Path2D();
    for (const line of lines) area.addPath(new Path2D(`M${line.map(({ x, y }) => `${x},${y}`).join("L")}Z`));
    context.fillStyle = `${COLOURS.sigmet}24`;
    context.fill(area, "evenodd");
    context.strokeStyle = COLOURS.sigmet;
    context.lineWidth = 1;
    context.stroke(area);

    const outline = lines[0] ?? [];
    const xs = outline.map(({ x }) => x);
    if (Math.max(...xs) - Math.min(...xs) < 45) continue;
    const level = (feet: number): string => `FL${decimal(feet / 100).padStart(3, "0")}`;
    const text = [
      hazardName(hazard),
      baseFeet ? `from ${level(baseFeet)}` : "",
      topFeet ? `to ${level(topFeet)}` : "",
    ];
    const highest = outline.reduce((a, b) => (b.y < a.y ? b : a));
    context.textAlign = "center";
    label(context, text.filter(Boolean).join(" "), highest.x, highest.y - 9, COLOURS.sigmet);
    context.textAlign = "start";
  }
}

function drawStations(context: Context, view: View, stations: readonly Station[]): void {
  const inSight = stations.filter((each) => isWithin(onScreen(each, view), view, 20));
  const isSparse = inSight.length <= 30;
  const half = isSparse ? 4.5 : inSight.length < 600 ? 2 : 1;
  for (const station of inSight) {
    const { x, y } = onScreen(station, view);
    context.lineWidth = 1;
    // A grid recedes, but for the points where something falls.
    context.strokeStyle = isSparse ? COLOURS.white : `${COLOURS.grey}${station.precipitation ? "e0" : "48"}`;
    context.strokeRect(x - half, y - half, 2 * half, 2 * half);
    if (isSparse && station.airportCode) label(context, station.airportCode, x + 9, y + 10, COLOURS.white);
  }
}

/** Darts along the track; a dot where the track is not known. */
function drawAircraft(
  context: Context,
  view: View,
  flights: readonly Flight[],
  category: Category,
  radius: number,
): void {
  const size = radius * category.size;
  context.fillStyle = category.colour;
  context.strokeStyle = category.colour;
  context.lineWidth = size < 5 ? 0.7 : 1;
  for (const flight of flights) {
    const { x, y } = onScreen(flight, view);
    context.beginPath();
    if (flight.track === null) context.arc(x, y, size / 2, 0, 2 * Math.PI);
    else {
      const angle = (flight.track * Math.PI) / 180;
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

function drawSelected(context: Context, view: View, flight: Flight, category: Category): void {
  const trail = lineOnScreen(
    trailOf(flight).map((fix) => project(fix.longitude, fix.latitude)),
    view,
  );
  context.beginPath();
  for (const { x, y } of trail) context.lineTo(x, y);
  context.strokeStyle = `${COLOURS.white}b0`;
  context.lineWidth = 1.5;
  context.stroke();
  for (const point of trail.slice(1)) ring(context, point, 1, COLOURS.white);

  const at = onScreen(flight, view);
  ring(context, at, 15, COLOURS.white);
  context.fillStyle = COLOURS.sea;
  context.fill();
  drawAircraft(context, view, [flight], category, 9 / category.size);
  context.font = "bold 12px system-ui, sans-serif";
  label(context, nameOf(flight), at.x + 21, at.y, COLOURS.white);
}
