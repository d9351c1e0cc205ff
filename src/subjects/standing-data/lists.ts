export interface List {
  kind: string;
  /** Field name to the heading of its column. */
  columns: Readonly<Record<string, string>>;
}

/** The lists that are read, by their folders. */
export const LISTS = {
  routes: { kind: "route", columns: { code: "Callsign", airports: "AirportCodes" } },
  airlines: { kind: "airline", columns: { code: "Code", name: "Name", icao: "ICAO", iata: "IATA" } },
  "code-blocks": {
    kind: "address_block",
    columns: { code: "Start", last_address: "Finish", is_military: "IsMilitary", country: "CountryISO2" },
  },
  "model-type": {
    kind: "model",
    columns: { code: "ICAO", manufacturer: "Manufacturer", name: "Model", is_active: "IsActive" },
  },
  airports: {
    kind: "airport",
    columns: {
      code: "Code",
      name: "Name",
      icao: "ICAO",
      iata: "IATA",
      country: "CountryISO2",
      latitude: "Latitude",
      longitude: "Longitude",
    },
  },
  countries: { kind: "country", columns: { code: "ISO", name: "Name" } },
} satisfies Record<string, List>;

export type Folder = keyof typeof LISTS;

export const FOLDERS = Object.keys(LISTS) as Folder[];

/** The publisher keeps this schema as it is, and would put another beside it. */
export const SCHEMA = "schema-01";

const LIST_FILE = new RegExp(`^(|.*/)(${FOLDERS.join("|")})/${SCHEMA}/(?:[^./][^/]*/)?[^./][^/]*\\.csv$`);

/** For a file of one of the lists: its folder, and the path of the copy that it is in. */
export function placeOf(path: string): { root: string; folder: Folder } | undefined {
  const [, root = "", folder] = LIST_FILE.exec(path) ?? [];
  return folder ? { root, folder: folder as Folder } : undefined;
}

export const WHERE_FROM =
  "Give the whole of github.com/vradarserver/standing-data, as its tar.gz, its zip or a clone's folder.";
