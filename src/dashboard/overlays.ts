import { rangeParameters } from "../lake/duckdb/sql-text.ts";
import type { Range } from "../lake/range.ts";
import { events } from "../subjects/catalogue.ts";
import { pireps } from "../subjects/formatted.ts";
import { DAY, floorTo, HOUR } from "../time.ts";
import { MOST_ROWS } from "./airports.ts";
import type { OverlayName, OverlayRow } from "./data.ts";
import { type Packed, pack } from "./packing.ts";
import { type Reader, upTo } from "./reader.ts";
import { gpsInterference, windsAloft } from "./tables.ts";

// The map's optional layers. They can take longer than all the rest of a moment, and so are read apart from it.

interface Source {
  /** The earliest time that it shows at a moment. */
  since(at: number): number;
  mount(reader: Reader, range: Range): Promise<unknown>;
}

/** Each has a query of its name in sql/dashboard/. */
const SOURCES: Record<OverlayName, Source> = {
  pireps: {
    since: (at) => upTo(at, HOUR).from,
    mount: (reader, range) => reader.mount(pireps, range),
  },
  winds: {
    since: (at) => floorTo(at, HOUR) - HOUR,
    mount: (reader, range) => reader.define(windsAloft, range),
  },
  gps: {
    since: (at) => floorTo(at, DAY),
    async mount(reader, range) {
      await reader.define(gpsInterference, range);
      await reader.endEventsAt(range.to - 1);
    },
  },
};

export function isOverlayName(name: string): name is OverlayName {
  return Object.hasOwn(SOURCES, name);
}

/** Those that may have rows at some moment of a period. */
export async function overlaysIn(reader: Reader, { from, to }: Range): Promise<OverlayName[]> {
  const { pireps, winds, gps } = SOURCES;
  for (const { since, mount } of [winds, pireps]) await mount(reader, { from: since(from), to });
  await reader.mount(events, { from: gps.since(from), to });
  return (await reader.rows<{ name: OverlayName }>("overlays")).map(({ name }) => name);
}

/** Its rows as they would be if the lake ended at that time. */
export async function overlayAt(reader: Reader, name: OverlayName, at: number): Promise<Packed<OverlayRow>> {
  const { since, mount } = SOURCES[name];
  const range = { from: since(at), to: at + 1 };
  await mount(reader, range);
  return pack(await reader.rows<OverlayRow>(name, { ...rangeParameters(range), most: MOST_ROWS }));
}
