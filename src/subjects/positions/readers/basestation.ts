import { csvRows, SEPARATORS } from "../../../input/csv.ts";
import type { Input } from "../../../input/input.ts";
import { LIMITS } from "../../../input/limits.ts";
import { shortened } from "../../../input/reader.ts";
import type { Row, Table } from "../../../input/rows.ts";
import { count } from "../../../log.ts";
import { MINUTE } from "../../../time.ts";

// The log of a receiver's port 30003. An aircraft sends its position, speed and callsign in separate messages,
// so each position is completed with what was last heard of the rest.

/** Where each value is in a message, and how long it holds. */
const VALUES = {
  callsign: { at: 10, holds: 30 * MINUTE },
  baro_altitude_ft: { at: 11, holds: MINUTE },
  geo_altitude_ft: { at: 11, holds: MINUTE },
  velocity_kt: { at: 12, holds: MINUTE },
  true_track: { at: 13, holds: MINUTE },
  vertical_rate_fpm: { at: 16, holds: MINUTE },
  squawk: { at: 17, holds: 30 * MINUTE },
};
const AT = { address: 4, date: 6, time: 7, latitude: 14, longitude: 15, spi: 20, onGround: 21 };
const COLUMNS = [
  "icao24",
  "date",
  "time",
  "lat",
  "lon",
  "spi",
  "on_ground",
  "position_source",
  ...Object.keys(VALUES),
];
/** BaseStation's own notices, which hold no position. */
const NOTICE = /^(?:SEL|ID|AIR|STA|CLK)$/;
/** Far more than a receiver hears in half an hour. */
const MOST_AIRCRAFT = 50_000;

type Heard = Record<string, { value: string; when: number }>;

/** The table of a BaseStation log; undefined for other files. */
export function baseStationTable(input: Input): Table | undefined {
  const lines = input.head.split("\n", 200);
  const separator = SEPARATORS.find((candidate) =>
    lines.some((line) => isMessage(line.replaceAll('"', "").split(candidate))),
  );
  if (separator === undefined) return undefined;
  return {
    format: "BaseStation log",
    columns: COLUMNS,
    async *rows() {
      const aircraft = new Map<string, Heard>();
      let others = 0;
      for await (const messages of csvRows(input, separator)) {
        const rows = messages.flatMap((message): Row[] => {
          if (typeof message === "string") return [{ problem: "unbalanced quotes", original: message }];
          const cells = message.map((cell) => cell.trim());
          if (!isMessage(cells) && !NOTICE.test(cells[0] ?? "")) {
            return [{ problem: "not a BaseStation message", original: message.join(separator) }];
          }
          return isMessage(cells) ? rowsOf(cells, aircraft) : [];
        });
        others += messages.length - rows.length;
        yield rows;
      }
      if (others > 0)
        input.note(
          `${count(others, "message")} without a position only completed the positions that followed.`,
        );
    },
  };
}

function isMessage(cells: string[]): boolean {
  return (
    cells.length >= 22 && /^\s*(?:MSG|MLAT)\s*$/.test(cells[0] ?? "") && /^\s*[1-8]\s*$/.test(cells[1] ?? "")
  );
}

function rowsOf(cells: string[], aircraft: Map<string, Heard>): Row[] {
  const cell = (at: number): string => cells[at] ?? "";
  const address = cell(AT.address);
  if (aircraft.size >= MOST_AIRCRAFT) aircraft.clear();
  const heard = aircraft.get(address) ?? {};
  if (address.length <= 7) aircraft.set(address, heard);
  const when = roughTime(cell(AT.date), cell(AT.time));
  for (const [name, { at }] of Object.entries(VALUES)) {
    // dump1090 marks what it has from satellites with an H.
    const isGeometric = at !== VALUES.callsign.at && cell(at).endsWith("H");
    if (at === VALUES.baro_altitude_ft.at && isGeometric !== (name === "geo_altitude_ft")) continue;
    // A callsign is padded with @, which stands for no character.
    const value = shortened(isGeometric ? cell(at).slice(0, -1) : cell(at), LIMITS.text).replaceAll("@", "");
    if (value !== "") heard[name] = { value, when };
  }
  if (cell(AT.latitude) === "" && cell(AT.longitude) === "") return [];
  const latest = Object.entries(VALUES).map(([name, { holds }]) => {
    const last = heard[name];
    return last && !(Math.abs(when - last.when) > holds) ? last.value : null;
  });
  const flag = (at: number): string => cell(at).replace("-1", "1");
  const onGround = cell(1) === "2" && cell(AT.onGround) === "" ? "1" : flag(AT.onGround);
  const place = [AT.date, AT.time, AT.latitude, AT.longitude].map(cell);
  return [[address, ...place, flag(AT.spi), onGround, cell(0) === "MLAT" ? "mlat" : null, ...latest]];
}

/** Good enough to tell a message's age. With a date in another order, it is the time of day. */
function roughTime(date: string, time: string): number {
  const day = /^\d{4}\D\d\d\D\d\d$/.test(date) ? date.replace(/\D/g, "-") : "1970-01-01";
  return Date.parse(`${day}T${time.replace(",", ".")}Z`);
}
