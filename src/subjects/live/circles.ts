// Covers a box with circles, for a service that can only be asked what is around a point.
import { type Box, distanceKm, type Point, RADIANS, wrapped } from "./area.ts";

export interface Circle {
  centre: Point;
  km: number;
}

/** A centre is rounded to a thousandth of a degree, which moves it by less than this. */
const ROUNDING_KM = 0.1;
/** How often a range is halved in a search, which leaves a millionth of it. */
const HALVINGS = 20;

type Axis = readonly [from: keyof Box, to: keyof Box];
const LATITUDE: Axis = ["south", "north"];
const LONGITUDE: Axis = ["west", "east"];

/**
 * As few circles as are found to cover the box, none larger than `largestKm`, and no larger than that number of
 * them needs. Nothing if it takes more than `most`.
 */
export function circlesOver(box: Box, largestKm: number, most: number): Circle[] | undefined {
  let cells = cellsOf(box, largestKm - ROUNDING_KM, most);
  if (!cells) return undefined;
  // The first cells are as large as can be and the last is a sliver, until the radius is brought down.
  for (let [low, high] = [0, largestKm - ROUNDING_KM]; cells.length > 1 && high - low > 1; ) {
    const middle = (low + high) / 2;
    const smaller = cellsOf(box, middle, cells.length);
    if (smaller) [cells, high] = [smaller, middle];
    else low = middle;
  }
  return cells.map(circleAround).map(({ centre: [latitude, longitude], km }) => ({
    centre: [Number(latitude.toFixed(3)), wrapped(longitude, 3)],
    km: km + ROUNDING_KM,
  }));
}

/** Cuts the box into rows or into columns, whichever takes fewer cells that each fit a circle. */
function cellsOf(box: Box, km: number, most: number): Box[] | undefined {
  const rows = inBands(box, LATITUDE, LONGITUDE, km, most);
  return inBands(box, LONGITUDE, LATITUDE, km, rows ? rows.length - 1 : most) ?? rows;
}

/** Lays bands one after another along an axis. Each has its own number of cells, and is as deep as they allow. */
function inBands(box: Box, [from, to]: Axis, across: Axis, km: number, most: number): Box[] | undefined {
  /** By the number of cells: the layout that reaches furthest. */
  const best = [{ edge: box[from], cells: [] as Box[] }];
  for (let total = 1; total <= most; total++) {
    const layouts = best.map(({ edge: start, cells }, used) => {
      const band = (end: number): Box[] => split({ ...box, [from]: start, [to]: end }, across, total - used);
      const edge = furthest(start, box[to], (end) => band(end).every((cell) => circleAround(cell).km <= km));
      return { edge, cells: edge > start ? [...cells, ...band(edge)] : cells };
    });
    const layout = layouts.reduce((one, other) => (other.edge > one.edge ? other : one));
    if (layout.edge === box[to]) return layout.cells;
    best.push(layout);
  }
  return undefined;
}

function split(box: Box, [from, to]: Axis, parts: number): Box[] {
  const edge = (index: number): number => box[from] + ((box[to] - box[from]) * index) / parts;
  return Array.from({ length: parts }, (_, index) => ({
    ...box,
    [from]: edge(index),
    [to]: edge(index + 1),
  }));
}

/** The highest value up to `high` that fits, or else `low`. */
function furthest(low: number, high: number, fits: (value: number) => boolean): number {
  if (fits(high)) return high;
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = (low + high) / 2;
    if (fits(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** The smallest circle around a cell. It passes through all four corners, or has the longer side as its diameter. */
function circleAround({ south, north, west, east }: Box): Circle {
  const narrowing = Math.cos(((east - west) / 2) * RADIANS);
  const centreAt = (latitude: number, scale: number): Circle => {
    const centre: Point = [Math.atan(Math.tan(latitude * RADIANS) * scale) / RADIANS, (west + east) / 2];
    // A cell that goes more than half way round is best seen from its pole.
    if (narrowing <= 0) centre[0] = latitude < 0 ? -90 : 90;
    return { centre, km: Math.max(distanceKm(centre, [south, west]), distanceKm(centre, [north, west])) };
  };
  const throughCorners = centreAt((south + north) / 2, narrowing);
  const onLongerSide = centreAt(south + north > 0 ? south : north, 1 / narrowing);
  return onLongerSide.km < throughCorners.km ? onLongerSide : throughCorners;
}
