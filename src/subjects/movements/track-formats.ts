// A leg's path for maps and globes.
import type { Leg } from "./find-legs.ts";

export interface TrackPoint {
  time: Date;
  latitude: number;
  longitude: number;
  /** Metres above the sea. */
  altitude: number;
}

/** One line for each side of the antimeridian in turn, so that no map draws a crossing the long way round. */
export function cutAtAntimeridian(points: readonly TrackPoint[]): TrackPoint[][] {
  const lines: TrackPoint[][] = [[]];
  for (const [index, to] of points.entries()) {
    const from = points[index - 1];
    if (from && Math.abs(to.longitude - from.longitude) > 180) {
      const edge = 180 * Math.sign(from.longitude);
      const share = (edge - from.longitude) / (to.longitude + 2 * edge - from.longitude) || 0;
      const between = (start: number, end: number): number => start + (end - start) * share;
      const crossing = {
        time: new Date(between(from.time.getTime(), to.time.getTime())),
        latitude: between(from.latitude, to.latitude),
        altitude: between(from.altitude, to.altitude),
      };
      lines.at(-1)?.push({ ...crossing, longitude: edge });
      lines.push([{ ...crossing, longitude: -edge }]);
    }
    lines.at(-1)?.push(to);
  }
  return lines;
}

function coordinatesOf({ longitude, latitude, altitude }: TrackPoint): number[] {
  return [Number(longitude.toFixed(6)), Number(latitude.toFixed(6)), Math.round(altitude)];
}

/** One feature, with the leg's columns as properties. `coordinateProperties.times` is nested as the coordinates are. */
export function trackAsGeoJson(leg: Leg, points: readonly TrackPoint[]): string {
  const lines = cutAtAntimeridian(points);
  const [only] = points.length === 1 ? points : [];
  const nested = <T>(each: (point: TrackPoint) => T): T | T[] | T[][] => {
    if (only) return each(only);
    return lines.length === 1 ? points.map(each) : lines.map((line) => line.map(each));
  };
  const feature = {
    type: "Feature",
    properties: { ...leg, coordinateProperties: { times: nested(({ time }) => time) } },
    geometry: {
      type: only ? "Point" : lines.length === 1 ? "LineString" : "MultiLineString",
      coordinates: nested(coordinatesOf),
    },
  };
  return `${JSON.stringify({ type: "FeatureCollection", features: [feature] })}\n`;
}

export function trackAsKml(leg: Leg, points: readonly TrackPoint[]): string {
  const shapes = cutAtAntimeridian(points).map((line) => {
    const tag = line.length === 1 ? "Point" : "LineString";
    return `      <${tag}>
        <extrude>1</extrude>
        <altitudeMode>absolute</altitudeMode>
        <coordinates>
${line.map((point) => `          ${coordinatesOf(point).join(",")}\n`).join("")}        </coordinates>
      </${tag}>\n`;
  });
  return `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2">
  <Placemark>
    <name>${xmlText(titleOf(leg))}</name>
    <TimeSpan><begin>${leg.first_seen.toISOString()}</begin><end>${leg.last_seen.toISOString()}</end></TimeSpan>
    <Style>
      <LineStyle><color>ff1a8cff</color><width>3</width></LineStyle>
      <PolyStyle><color>331a8cff</color><outline>0</outline></PolyStyle>
    </Style>
    <MultiGeometry>
${shapes.join("")}    </MultiGeometry>
  </Placemark>
</kml>
`;
}

/** "AFR12 from LFPG to KJFK", as far as it is known. */
export function titleOf({ callsign, icao24, origin_icao, destination_icao }: Leg): string {
  const ends = [origin_icao && `from ${origin_icao}`, destination_icao && `to ${destination_icao}`];
  return [callsign ?? icao24, ...ends].filter(Boolean).join(" ");
}

/** XML has no way to write most control characters. */
function xmlText(text: string): string {
  return text
    .replace(/[\p{Cc}\uFFFE\uFFFF]/gu, "\uFFFD")
    .replace(/[<>&]/g, (mark) => `&#${mark.charCodeAt(0)};`);
}
