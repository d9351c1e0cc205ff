import type { Airport } from "../../data.ts";
import { COLOURS } from "../colouring.ts";
import type { PlacedAirport } from "../sky.ts";
import type { Atlas } from "./atlas.ts";
import { drawBasemap } from "./basemap.ts";
import { kilometresPerPixel, project, type Sighting, sightings, type View, WORLD } from "./geometry.ts";
import { drawLabels, type Label } from "./labels.ts";

type Context = CanvasRenderingContext2D;

// The zooms from which things appear.
const PLACES_FROM = 2;
const MAJOR_AIRPORTS_FROM = 5;
const ALL_AIRPORTS_FROM = 20;
export const RUNWAYS_FROM = 70;
const RUNWAY_NAMES_FROM = 380;

/** Of the places in sight, only the largest are tried for a label, and each keeps this many pixels clear. */
const MOST_PLACES = 200;
const PLACE_ROOM = 34;

/** The airports that the map shows at this zoom. */
export function airportsIn(view: View, airports: readonly PlacedAirport[]): Sighting<PlacedAirport>[] {
  if (view.k < MAJOR_AIRPORTS_FROM) return [];
  return sightings(airports, view, 100).filter(({ of }) => of.isMajor || view.k >= ALL_AIRPORTS_FROM);
}

/** What does not move: land, lakes, places and airports. */
export function drawGround(
  context: Context,
  view: View,
  atlas: Atlas,
  airports: readonly PlacedAirport[],
): void {
  drawBasemap(context, view, atlas);
  const fields = airportsIn(view, airports).flatMap((at) => drawAirport(context, view, at));
  const towns = sightings(view.k < PLACES_FROM ? [] : atlas.places, view)
    .slice(0, MOST_PLACES)
    .map(
      ({ of, x, y }): Label => ({
        text: of.name,
        x,
        y,
        colour: COLOURS.place,
        isCentred: true,
        room: PLACE_ROOM,
      }),
    );
  // From afar, an airport and its city want the same spot: the airport's label is below it, the city's above.
  const lift = view.k < RUNWAYS_FROM ? 11 : 0;
  drawLabels(context, [...towns.map((town) => ({ ...town, y: town.y - lift })), ...fields], false);
}

function drawAirport(context: Context, view: View, { of: airport, x, y }: Sighting<PlacedAirport>): Label[] {
  const hasRunways = view.k >= RUNWAYS_FROM && airport.runways.length > 0;
  context.strokeStyle = COLOURS.airport;
  context.beginPath();
  const ends = hasRunways ? airport.runways.map((runway) => traceRunway(context, view, runway, x)) : [];
  if (!hasRunways) context.arc(x, y, 3, 0, 2 * Math.PI);
  context.lineWidth = hasRunways ? Math.max(1.5, 0.05 / kilometresPerPixel(view)) : 1.2;
  context.stroke();
  const bottom = Math.max(y + 3, ...ends.map((end) => end.y));
  const text =
    view.k >= RUNWAY_NAMES_FROM && airport.name ? `${airport.code} · ${airport.name}` : airport.code;
  return [
    { text, x, y: bottom + (view.k >= RUNWAY_NAMES_FROM ? 24 : 9), colour: COLOURS.airport, isCentred: true },
    ...(view.k >= RUNWAY_NAMES_FROM ? ends : []),
  ];
}

/** Adds a runway to the path, in the copy of the world that is at `nearX`, and gives the label of this end. */
function traceRunway(context: Context, view: View, runway: Airport["runways"][number], nearX: number): Label {
  const [end, period] = [project(runway.longitude, runway.latitude), WORLD * view.k];
  const [anyX, y] = [end.x * view.k + view.x, end.y * view.k + view.y];
  const x = anyX + Math.round((nearX - anyX) / period) * period;
  const length = (period * runway.metres) / (40_030_000 * Math.cos((runway.latitude * Math.PI) / 180));
  const angle = (runway.heading * Math.PI) / 180;
  const [east, south] = [Math.sin(angle), -Math.cos(angle)];
  context.moveTo(x, y);
  context.lineTo(x + east * length, y + south * length);
  return { text: runway.name, x: x - 16 * east, y: y - 12 * south, colour: COLOURS.grey, isCentred: true };
}
