import type { GpsCell, Level, OverlayName, OverlayRows, Pirep, Wind, WindCell } from "../../data.ts";
import { COLOURS } from "../colouring.ts";
import { bearing, clock, decimal, flightLevel, known, measure } from "../format.ts";
import { overlayIn, type State } from "../store.ts";
import { nearest, type Point, project, type Sighting, sightings, type View, WORLD } from "./geometry.ts";
import type { Label } from "./labels.ts";

// How each optional layer looks, and what it says under the pointer.

export type Tooltip = [title: string, text: string | null];

interface Style<Row> {
  label: string;
  /** What one row is, and the time that the rows cover. */
  noun: string;
  period: string;
  key: [colour: string, meaning: string][];
  /** Half its width, in pixels. */
  radius(row: Row, view: View): number;
  draw(context: CanvasRenderingContext2D, at: Sighting<Row>, radius: number): Label | undefined;
  tooltip(row: Row): Tooltip;
}

const LEVELS: Record<Level, string> = { high: COLOURS.vermilion, medium: COLOURS.yellow, low: COLOURS.green };
const LONGEST_ARROW = 18;
/** The height of a cell of `usage.gps_interference`, which is about as wide. */
const GPS_CELL_DEGREES = 0.4;

const GPS: Style<GpsCell> = {
  label: "GPS interference",
  noun: "cell",
  period: "this day",
  key: [
    [LEVELS.high, "10% or more lost their fix"],
    [LEVELS.medium, "2% or more"],
    [LEVELS.low, "Fewer"],
    [COLOURS.pink, "Displaced"],
  ],
  radius: ({ latitude }, { k }) =>
    Math.max(2, k * (project(0, latitude).y - project(0, latitude + GPS_CELL_DEGREES / 2).y)),
  draw(context, { of: { level, displaced }, x, y }, radius) {
    context.beginPath();
    context.rect(x - radius, y - radius, 2 * radius, 2 * radius);
    context.fillStyle = level ? `${LEVELS[level]}${level === "low" ? "24" : "70"}` : `${COLOURS.pink}50`;
    context.fill();
    context.strokeStyle = COLOURS.pink;
    if (displaced > 0) context.stroke();
    return undefined;
  },
  tooltip: ({ aircraft, affected, percent, displaced }) => [
    `GPS of ${decimal(aircraft)} aircraft`,
    [
      affected !== null && `${decimal(affected)} lost their fix: a share of ${decimal(percent, 1)}%`,
      displaced > 0 && `${decimal(displaced)} went on to false positions`,
    ]
      .filter(Boolean)
      .join("\n"),
  ],
};

function windText({ hour, flightLevel: level, direction, knots, temperature, aircraft }: Wind): string {
  const wind = `${direction === null ? "" : bearing(direction)} ${measure(knots, "kt", 1)}`;
  return `${clock(hour)} FL${flightLevel(level * 100)}: ${known([wind, measure(temperature, "°C", 1), measure(aircraft, "aircraft")])}`;
}

const WINDS: Style<WindCell> = {
  label: "Winds aloft",
  noun: "cell",
  period: "this hour and the last",
  key: [[COLOURS.wind, "The level that most aircraft measured"]],
  radius: (_, { k }) => Math.max(4, Math.min(LONGEST_ARROW, (0.45 * k * WORLD) / 360)),
  draw(context, { of: { main }, x, y }, radius) {
    context.strokeStyle = COLOURS.wind;
    context.beginPath();
    if (main.direction === null || !main.knots) context.arc(x, y, 3, 0, 2 * Math.PI);
    else {
      // It points where the wind blows to.
      const angle = (main.direction * Math.PI) / 180;
      const [east, south] = [-Math.sin(angle) * radius, Math.cos(angle) * radius];
      context.moveTo(x - east, y - south);
      context.lineTo(x + east, y + south);
      context.moveTo(x + 0.5 * east - 0.3 * south, y + 0.5 * south + 0.3 * east);
      context.lineTo(x + east, y + south);
      context.lineTo(x + 0.5 * east + 0.3 * south, y + 0.5 * south - 0.3 * east);
    }
    context.stroke();
    if (radius < LONGEST_ARROW || main.knots === null) return undefined;
    const text = `FL${flightLevel(main.flightLevel * 100)} ${measure(main.knots, "kt")}`;
    return { text, x, y: y + radius + 9, colour: COLOURS.wind, isCentred: true };
  },
  tooltip: ({ levels }) => ["Winds aloft, by hour and level", levels.map(windText).join("\n")],
};

const PIREPS: Style<Pirep> = {
  label: "Pilots' reports",
  noun: "report",
  period: "the last hour",
  key: [
    [LEVELS.high, "Moderate or worse turbulence or icing"],
    [LEVELS.medium, "Lighter"],
    [LEVELS.low, "None reported"],
  ],
  radius: ({ level }) => ({ high: 8, medium: 6, low: 3 })[level],
  draw(context, { of, x, y }, radius) {
    context.beginPath();
    context.moveTo(x - radius, y);
    context.lineTo(x, y - radius);
    context.lineTo(x + radius, y);
    context.lineTo(x, y + radius);
    context.closePath();
    context.strokeStyle = LEVELS[of.level];
    context.stroke();
    return undefined;
  },
  tooltip: ({ time, feet, turbulence, icing, text }) => [
    known([
      `Report at ${clock(time)}`,
      measure(feet, "ft"),
      turbulence && `turbulence ${turbulence}`,
      icing && `icing ${icing}`,
    ]),
    text,
  ],
};

/** The first is drawn on top. */
export const OVERLAYS: { [Name in OverlayName]: Style<OverlayRows[Name]> } = {
  pireps: PIREPS,
  winds: WINDS,
  gps: GPS,
};
export const OVERLAY_NAMES = Object.keys(OVERLAYS) as OverlayName[];

function seenOf<Name extends OverlayName>(
  name: Name,
  view: View,
  state: State,
): Sighting<OverlayRows[Name] & Point>[] {
  const rows = overlayIn(state, name)?.rows ?? [];
  // A cell can be in sight when its middle is not.
  return sightings(rows, view, rows[0] && OVERLAYS[name].radius(rows[0], view));
}

export function drawOverlays(context: CanvasRenderingContext2D, view: View, state: State): Label[] {
  context.lineWidth = 2;
  return OVERLAY_NAMES.toReversed().flatMap(<Name extends OverlayName>(name: Name) => {
    const { draw, radius } = OVERLAYS[name];
    return seenOf(name, view, state)
      .reverse()
      .flatMap((at) => draw(context, at, radius(at.of, view)) ?? []);
  });
}

export function overlayTooltip(point: Point, view: View, state: State, reach: number): Tooltip | undefined {
  return OVERLAY_NAMES.map(<Name extends OverlayName>(name: Name) => {
    const { radius, tooltip } = OVERLAYS[name];
    const under = seenOf(name, view, state).filter(
      ({ of, x, y }) =>
        Math.max(Math.abs(x - point.x), Math.abs(y - point.y)) <= Math.max(reach, radius(of, view)),
    );
    const row = nearest(under, point, Infinity);
    return row && tooltip(row);
  }).find(Boolean);
}
