// A leg's path for maps and globes.
import { KML_ARRAYS } from "../positions/kml-arrays.ts";
import type { Leg } from "./find-legs.ts";
import { alongGreatCircle, type TrackPoint } from "./great-circle.ts";

/** A point with what was measured there. Its `altitude` is filled in where none was. */
export type MeasuredPoint = TrackPoint & Record<keyof typeof KML_ARRAYS, number | boolean | null>;

/** The lines to draw. Maps join two points straight across, which over a long silence is far from the way flown. */
function linesOf(points: readonly TrackPoint[]): TrackPoint[][] {
  return cutAtAntimeridian(
    points.flatMap((to, index) => [...alongGreatCircle(points[index - 1] ?? to, to), to]),
  );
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
  const lines = linesOf(points);
  const [only] = points.length === 1 ? points : [];
  const nested = <T>(each: (point: TrackPoint) => T): T | T[] | T[][] => {
    if (only) return each(only);
    return lines.length === 1 ? lines.flat().map(each) : lines.map((line) => line.map(each));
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

/** Two placemarks: a line, which every program draws, and a track with times, which can be played and ingested. */
export function trackAsKml(leg: Leg, points: readonly MeasuredPoint[]): string {
  const shapes = linesOf(points).map((line) => {
    const tag = line.length === 1 ? "Point" : "LineString";
    return `      <${tag}>
        <extrude>1</extrude>
        <altitudeMode>absolute</altitudeMode>
        <coordinates>
${line.map((point) => `          ${coordinatesOf(point).join(",")}\n`).join("")}        </coordinates>
      </${tag}>\n`;
  });
  const fields = Object.entries(KML_ARRAYS).map(
    ([field, name]) =>
      `    <gx:SimpleArrayField name="${name}" type="${field === "on_ground" ? "bool" : "double"}"/>\n`,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2">
<Document>
  <name>${xmlText(titleOf(leg))}</name>
  <Schema id="measured">
${fields.join("")}  </Schema>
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
${timedPlacemark(leg, points)}</Document>
</kml>
`;
}

function timedPlacemark({ icao24, callsign }: Leg, points: readonly MeasuredPoint[]): string {
  const lines = (line: (point: MeasuredPoint) => string): string =>
    points.map((point) => `      ${line(point)}\n`).join("");
  const times = lines(({ time }) => `<when>${time.toISOString()}</when>`);
  const places = lines((point) => `<gx:coord>${coordinatesOf(point).join(" ")}</gx:coord>`);
  const arrays = (Object.keys(KML_ARRAYS) as (keyof typeof KML_ARRAYS)[]).map((field) => {
    const values = points.map((point) => `<gx:value>${point[field] ?? ""}</gx:value>`);
    return `        <gx:SimpleArrayData name="${KML_ARRAYS[field]}">${values.join("")}</gx:SimpleArrayData>\n`;
  });
  return `  <Placemark>
    <name>${xmlText(callsign ?? icao24)}</name>
    <ExtendedData>
      <Data name="icao24"><value>${xmlText(icao24)}</value></Data>
      <Data name="callsign"><value>${xmlText(callsign ?? "")}</value></Data>
    </ExtendedData>
    <gx:Track>
      <altitudeMode>absolute</altitudeMode>
${times}${places}      <ExtendedData><SchemaData schemaUrl="#measured">
${arrays.join("")}      </SchemaData></ExtendedData>
    </gx:Track>
  </Placemark>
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
