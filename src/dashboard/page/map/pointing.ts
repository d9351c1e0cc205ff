import { measure, nameOf, position, weatherText } from "../format.ts";
import { type Flight, lostIn, type PlacedAirport } from "../sky.ts";
import type { State } from "../store.ts";
import { nearest, type Point, sightings, type View } from "./geometry.ts";
import { airportsIn } from "./ground.ts";
import { overlayTooltip, type Tooltip } from "./overlays.ts";

/** How near the pointer must be, in pixels. */
const REACH = 14;

/** What a click at that point of the view opens. */
export function targetAt(
  point: Point,
  view: View,
  { drawn, sky, scenery }: State,
): Flight | PlacedAirport | undefined {
  const airports = airportsIn(view, scenery.airports);
  // An airport's label, below it, can be clicked too.
  return (
    nearest<Flight | PlacedAirport>(
      [...sightings([...drawn, ...lostIn(sky)], view), ...airports],
      point,
      REACH,
    ) ?? nearest(airports, { x: point.x, y: point.y - REACH }, 2 * REACH)
  );
}

export function tooltipOf(
  target: Flight | PlacedAirport | undefined,
  point: Point,
  view: View,
  state: State,
): Tooltip | undefined {
  const { sky, colouring } = state;
  if (target && "code" in target) return [target.code, target.name];
  if (target) {
    const height = target.onGround ? "on the ground" : measure(target.feet, "ft");
    const kind = colouring.label === "Altitude" ? target.airline : colouring.of(target).label;
    return [nameOf(target), kind ? `${kind} · ${height}` : height];
  }
  const station = nearest(sightings(sky.weather, view), point, REACH);
  return (
    overlayTooltip(point, view, state, REACH) ??
    (station && [
      station.airportName ?? station.airportCode ?? position(station),
      weatherText(station, "km/h"),
    ])
  );
}
