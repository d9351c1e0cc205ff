import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import tar from "tar-stream";

/** A made-up edition of the standing data. Each list that is given takes the place of a small default. */
export interface Edition {
  /** The time of its files. */
  date?: string;
  /** Airports by callsign, as `{ AFR7: "LFPG-KJFK" }`. */
  routes?: Record<string, string>;
  /** `ICAO,name,IATA` */
  airlines?: string[];
  /** `code,name,IATA,country,latitude,longitude` */
  airports?: string[];
  /** `first,last,military (0 or 1),country` */
  blocks?: string[];
  /** `type,maker,model,active (0 or 1)` */
  models?: string[];
}

const DEFAULTS: Required<Edition> = {
  date: "2024-01-01T00:00:00Z",
  routes: { AFR7: "LFPG-KJFK", EJU12AB: "LFPG-LFZZ", DAL1: "KJFK-EGLL-LFPG" },
  airlines: ["AFR,Air France,AF", "DAL,Delta Air Lines,DL", "EJU,easyJet Europe,EC"],
  airports: [
    "LFPG,Paris,CDG,FR,49.01,2.55",
    "KJFK,New York,JFK,US,40.64,-73.78",
    "EGLL,London,LHR,GB,51.47,-0.46",
    "LFZZ,Invented Field,,FR,45,3",
  ],
  blocks: ["000000,7FFFFF,0,ZZ", "380000,3BFFFF,0,FR", "3B7000,3B7FFF,1,FR", "A00000,AFFFFF,0,US"],
  models: ["A320,Airbus,A-320,1", "B738,Boeing,737-800,1", "ZZ01,Invented Works,Kite,1"],
};

/** The text of each file, by its path in the repository. */
export function standingFiles(edition: Edition = {}): Record<string, string> {
  const { routes, airlines, airports, blocks, models } = { ...DEFAULTS, ...edition };
  const csv = (header: string, rows: string[], line: (cells: string[]) => unknown[]): string =>
    `\ufeff${[header, ...rows.map((row) => line(row.split(",")).join(","))].join("\r\n")}\r\n`;
  return {
    "README.md": "# Made up\n",
    "airlines/schema-01/airlines.csv": csv("Code,Name,ICAO,IATA", airlines, ([icao, name, iata]) => [
      icao,
      name,
      icao,
      iata,
    ]),
    "airports/schema-01/A/AA.csv": csv(
      "Code,Name,ICAO,IATA,CountryISO2,Latitude,Longitude",
      airports,
      ([code, name, ...rest]) => [code, name, code, ...rest],
    ),
    "code-blocks/schema-01/code-blocks.csv": csv(
      "Start,Finish,IsMilitary,CountryISO2",
      blocks,
      (cells) => cells,
    ),
    "countries/schema-01/countries.csv": csv(
      "ISO,Name",
      ["FR,France", "XB,NATO", "ZZ,Unknown"],
      (cells) => cells,
    ),
    "model-type/schema-01/A.csv": csv("ICAO,Manufacturer,Model,IsActive", models, (cells) => cells),
    "routes/schema-01/A/AAA-all.csv": csv(
      "Callsign,Code,Number,AirlineCode,AirportCodes",
      Object.entries(routes).map((route) => route.join(",")),
      ([callsign = "", codes]) => [
        callsign,
        callsign.slice(0, 3),
        callsign.slice(3),
        callsign.slice(0, 3),
        codes,
      ],
    ),
  };
}

/** The edition as GitHub's tar.gz. */
export async function standingArchive(
  edition: Edition = {},
  files = standingFiles(edition),
): Promise<Buffer> {
  const pack = tar.pack();
  const mtime = new Date(edition.date ?? DEFAULTS.date);
  for (const [name, text] of Object.entries(files))
    pack.entry({ name: `standing-data-main/${name}`, mtime }, text);
  pack.finalize();
  return gzipSync(await buffer(pack));
}

/** Writes the edition as a clone's folder. */
export function writeStandingClone(folder: string, edition: Edition = {}): string {
  const time = new Date(edition.date ?? DEFAULTS.date);
  for (const [name, text] of Object.entries(standingFiles(edition))) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
    utimesSync(join(folder, name), time, time);
  }
  return folder;
}
