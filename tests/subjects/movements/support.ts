import { NOON } from "../../support/feeds.ts";
import { type TestLakeOptions, testLake } from "../../support/lake.ts";

/** Seconds from noon; km beyond a runway's end, and to the right of it; metres above it. At 0 m it is on the ground. */
export type Waypoint = [seconds: number, along: number, right: number, height: number];

export interface Runway {
  latitude: number;
  longitude: number;
  elevation_m: number;
  heading: number;
}

const HEADER = "time,icao24,callsign,lat,lon,baro_altitude,velocity,true_track,vertical_rate,on_ground";
const radians = (degrees: number) => (degrees * Math.PI) / 180;

/** A line of CSV for every `step` seconds, on straight lines between the waypoints. */
export function fly(
  runway: Runway,
  path: Waypoint[],
  { step = 10, icao24 = "abc001", callsign = "TST1" } = {},
) {
  const lines: string[] = [];
  for (let time = Math.ceil(path[0][0] / step) * step; time <= path.at(-1)[0]; time += step) {
    const next = Math.max(
      1,
      path.findIndex(([seconds]) => seconds >= time),
    );
    const [from, to] = [path[next - 1], path[next]];
    const rates = to.map((value, axis) => (value - from[axis]) / (to[0] - from[0]));
    const [, along, right, height] = from.map((value, axis) => value + rates[axis] * (time - from[0]));
    const direction = radians(runway.heading) + Math.atan2(right, along);
    const degrees = Math.hypot(along, right) / 111.195;
    const latitude = runway.latitude + degrees * Math.cos(direction);
    const east = (degrees * Math.sin(direction)) / Math.cos(radians((latitude + runway.latitude) / 2));
    const track = (runway.heading + (Math.atan2(rates[2], rates[1]) * 180) / Math.PI + 360) % 360;
    const speed = 1000 * Math.hypot(rates[1], rates[2]);
    const place = [latitude, runway.longitude + east, runway.elevation_m + height];
    lines.push([NOON + time, icao24, callsign, ...place, speed, track, rates[3], height <= 0].join());
  }
  return lines;
}

export const csv = (lines: string[]) => [HEADER, ...lines].join("\n");

/** Two aircraft far above, on either side, which show that the feed covers the airport until then. */
export function overflights(runway: Runway, from: number, to: number) {
  return [-1, 1].flatMap((side) =>
    fly(
      runway,
      [
        [from, -0.1 * (to - from) * side, 80 * side, 11_000],
        [to, 0.1 * (to - from) * side, 80 * side, 11_000],
      ],
      { step: 60, icao24: `fff00${side + 1}`, callsign: "OVER" },
    ),
  );
}

/** Down a 3° slope from 21 km, to touch down at `time`. */
export const approach = (time: number): Waypoint[] => [
  [time - 300, -21, 0, 1110],
  [time, 0.3, 0, 0],
];

export const landing = (time: number): Waypoint[] => [
  ...approach(time),
  [time + 40, 1.9, 0, 0],
  [time + 400, 2.2, 0.9, 0],
];

/** From the taxiway, to lift off at `time`. */
export const takeoff = (time: number): Waypoint[] => [
  [time - 400, 0.8, 0.6, 0],
  [time - 40, 0.1, 0, 0],
  [time, 1.7, 0, 0],
  [time + 300, 29, 0, 3000],
];

/** Racetracks to the right of 4 minutes each, from and to a fix 60 km out. */
export function hold(time: number, loops: number, scale = 1): Waypoint[] {
  const corners = Array.from({ length: 24 * loops + 1 }, (_, index) => index);
  let [along, right, heading] = [-60, 0, 0];
  return corners.map((index) => {
    const point: Waypoint = [time + 10 * index, along, right, 3000];
    if (index % 12 < 6) heading += Math.PI / 6;
    along += 1.1 * scale * Math.cos(heading);
    right += 1.1 * scale * Math.sin(heading);
    return point;
  });
}

/** Down to 100 m, and round to the left for another try. */
export const goAround = (time: number): Waypoint[] => [
  approach(time + 25)[0],
  [time, -1.5, 0, 95],
  [time + 120, 9, 0, 1100],
  [time + 220, 9, -11, 1100],
  [time + 520, -26, -11, 1100],
  [time + 620, -26, 0, 1110],
];

/** A hold, a go-around and a landing. */
export const delayedArrival: Waypoint[] = [
  [-300, -95, 0, 3000],
  ...hold(0, 3),
  [900, -42, 0, 2200],
  ...goAround(1400),
  ...landing(2380),
];

/** A lake, and a way to ask for a real runway's place. */
export async function airfield(airport = "KDEN", name = "35R", options?: TestLakeOptions) {
  const lake = await testLake(options);
  const runwayOf = async (icao: string, end: string): Promise<Runway> =>
    (
      await lake.query(`from reference.runways where airport_icao = '${icao}' and runway = '${end}'`)
    )[0] as never;
  const see = async (...lines: string[][]) => {
    await lake.add("flights", [csv(lines.flat())]);
    await lake.run();
  };
  const movements = () =>
    lake.query(`
      select kind, airport_icao, runway, is_observed, epoch(movement_time)::int - ${NOON} as seconds
      from enriched.movements order by movement_time`);
  return { ...lake, runway: await runwayOf(airport, name), runwayOf, see, movements };
}
