import { type CsvRow, csvRows, SEPARATORS } from "../../../input/csv.ts";
import { isSince } from "../../../input/edition.ts";
import type { Input } from "../../../input/input.ts";
import { LIMITS } from "../../../input/limits.ts";
import { type ReadOptions, shortened } from "../../../input/reader.ts";
import type { Row, Table } from "../../../input/rows.ts";
import { timeInStamp } from "../../../input/stamps.ts";
import { readLoneTime } from "../../../input/times.ts";
import { Heard, HOLDS, SQUAWK } from "./heard.ts";
import { logTable } from "./message-log.ts";

// The log of a receiver's port 30003. Its emergency flag is left out: receivers set it from a single squawk, and
// some for a routine medical flight.

const KINDS = {
  callsign: { holds: HOLDS.identity },
  baro_altitude_ft: { holds: HOLDS.motion },
  geo_altitude_ft: { holds: HOLDS.motion },
  velocity_kt: { holds: HOLDS.motion },
  true_track: { holds: HOLDS.motion },
  vertical_rate_fpm: { holds: HOLDS.motion },
  squawk: SQUAWK,
};
/** Where each value is in a message. */
const AT = {
  ...{ address: 4, date: 6, time: 7, callsign: 10, altitude: 11, speed: 12, track: 13 },
  ...{ latitude: 14, longitude: 15, climb: 16, squawk: 17, spi: 20, onGround: 21 },
};
const COLUMNS = [
  "icao24",
  "date",
  "time",
  "lat",
  "lon",
  "spi",
  "on_ground",
  "position_source",
  ...Object.keys(KINDS),
];
/** BaseStation's own notices, which hold no position. */
const NOTICE = /^(?:SEL|ID|AIR|STA|CLK)$/;
/** The word that starts a message, at the end of a cell. */
const FIRST_WORD = /(?<![a-z])(?:MSG|MLAT|SEL|ID|AIR|STA|CLK)$/i;
/** A logger's stamp may hold a date, a time and its fraction, each in a cell of its own. */
const STAMP_CELLS = 3;

interface Message {
  cells: string[];
  /** What the logger wrote before it. */
  stamp: string;
}

/** The table of a BaseStation log; undefined for other files. */
export function baseStationTable(input: Input, options: ReadOptions): Table | undefined {
  // With --map, the cells before a message are columns that the user names.
  const mayBeStamped = isSince(options, 3) && options.map === undefined;
  const messageIn = (row: string[]): Message => {
    const cells = row.map((cell) => cell.trim());
    return mayBeStamped && !isMessage(cells) ? withoutStamp(cells) : { cells, stamp: "" };
  };
  const lines = input.head.split("\n", 200);
  const separator = SEPARATORS.find((candidate) =>
    lines.some((line) => isMessage(messageIn(line.replaceAll('"', "").split(candidate)).cells)),
  );
  if (separator === undefined) return undefined;
  return logTable<CsvRow>(input, {
    format: "BaseStation log",
    columns: COLUMNS,
    messages: () => csvRows(input, separator),
    reader() {
      const heard = new Heard(isSince(options, 3) ? KINDS : { ...KINDS, squawk: { holds: SQUAWK.holds } });
      return (row) => {
        if (typeof row === "string") return { problem: "unbalanced quotes", original: row };
        const message = messageIn(row);
        if (isMessage(message.cells)) return rowOf(message, heard);
        if (NOTICE.test(message.cells[0] ?? "")) return undefined;
        return { problem: "not a BaseStation message", original: row.join(separator) };
      };
    },
  });
}

function isMessage(cells: string[]): boolean {
  return cells.length >= 22 && /^(?:MSG|MLAT)$/.test(cells[0] ?? "") && /^[1-8]$/.test(cells[1] ?? "");
}

function withoutStamp(cells: string[]): Message {
  for (const [at, cell] of cells.slice(0, STAMP_CELLS + 1).entries()) {
    const word = FIRST_WORD.exec(cell);
    if (!word) continue;
    const stamp = [...cells.slice(0, at), cell.slice(0, word.index)].join();
    return { cells: [word[0], ...cells.slice(at + 1)], stamp };
  }
  return { cells, stamp: "" };
}

function rowOf({ cells, stamp }: Message, heard: Heard<keyof typeof KINDS>): Row | undefined {
  const cell = (at: number): string => cells[at] ?? "";
  // A callsign is padded with @, which stands for no character.
  const value = (text: string): string => shortened(text, LIMITS.text).replaceAll("@", "");
  // dump1090 marks what it has from satellites with an H.
  const measure = (at: number): string => value(cell(at).replace(/H$/, ""));
  // The first dump1090 dates no message, so only the logger can.
  const logged = cell(AT.time) === "" ? timeInStamp(stamp) : undefined;
  const when = logged ? (readLoneTime(logged) ?? Number.NaN) : roughTime(cell(AT.date), cell(AT.time));
  const address = cell(AT.address);
  heard.hear(address, when, {
    callsign: value(cell(AT.callsign)),
    [cell(AT.altitude).endsWith("H") ? "geo_altitude_ft" : "baro_altitude_ft"]: measure(AT.altitude),
    velocity_kt: measure(AT.speed),
    true_track: measure(AT.track),
    vertical_rate_fpm: measure(AT.climb),
    squawk: measure(AT.squawk),
  });
  if (cell(AT.latitude) === "" && cell(AT.longitude) === "") return undefined;
  const flag = (at: number): string => cell(at).replace("-1", "1");
  return [
    address,
    logged ?? cell(AT.date),
    logged ?? cell(AT.time),
    cell(AT.latitude),
    cell(AT.longitude),
    flag(AT.spi),
    cell(1) === "2" && cell(AT.onGround) === "" ? "1" : flag(AT.onGround),
    cell(0) === "MLAT" ? "mlat" : null,
    ...Object.values(heard.complete(address, when)),
  ];
}

/** Good enough to tell a message's age. With a date in another order, it is the time of day. */
function roughTime(date: string, time: string): number {
  const day = /^\d{4}\D\d\d\D\d\d$/.test(date) ? date.replace(/\D/g, "-") : "1970-01-01";
  return Date.parse(`${day}T${time.replace(",", ".")}Z`);
}
