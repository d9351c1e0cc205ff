export interface TrackPoint {
  time: Date;
  latitude: number;
  longitude: number;
  /** Metres above the sea. */
  altitude: number;
}

const DEGREE = Math.PI / 180;
/** About 220 km. A shorter step is drawn straight. */
const LONGEST_STRAIGHT = 2 * DEGREE;
const STEP = DEGREE / 2;

function unitVector({ latitude, longitude }: TrackPoint): number[] {
  const [north, east] = [latitude * DEGREE, longitude * DEGREE];
  return [Math.cos(north) * Math.cos(east), Math.cos(north) * Math.sin(east), Math.sin(north)];
}

/** The points between two that are far apart, on the shortest way, with times and altitudes evenly spread. */
export function alongGreatCircle(from: TrackPoint, to: TrackPoint): TrackPoint[] {
  const [start, end] = [unitVector(from), unitVector(to)];
  const chord = Math.hypot(...start.map((value, axis) => value - (end[axis] ?? 0)));
  const arc = 2 * Math.asin(Math.min(chord / 2, 1));
  if (arc <= LONGEST_STRAIGHT) return [];
  const steps = Math.ceil(arc / STEP);
  return Array.from({ length: steps - 1 }, (_, index) => {
    const share = (index + 1) / steps;
    const [x = 0, y = 0, z = 0] = start.map(
      (value, axis) => value * Math.sin((1 - share) * arc) + (end[axis] ?? 0) * Math.sin(share * arc),
    );
    return {
      time: new Date(+from.time + (+to.time - +from.time) * share),
      latitude: Math.atan2(z, Math.hypot(x, y)) / DEGREE,
      longitude: Math.atan2(y, x) / DEGREE,
      altitude: from.altitude + (to.altitude - from.altitude) * share,
    };
  });
}
