// A month of cron against providers that keep their own time and their own count. Replies are not stored.
import { expect, test } from "vitest";
import { pollSource } from "../../../src/jobs/live/poll.ts";
import { LIVE_SOURCES } from "../../../src/subjects/live-sources.ts";
import { DAY, HOUR, MINUTE } from "../../../src/time.ts";
import { snapshot } from "../../support/feeds.ts";
import { skipWaits } from "../../support/no-waits.ts";
import type { Received, Reply } from "../../support/stand-in.ts";
import { forecast, worldFile } from "../../support/stand-in-sources.ts";
import { liveLake } from "./support.ts";

skipWaits();

const START = Date.UTC(2026, 3, 1);
const END = START + 30 * DAY;
const at = (day: number, hour: number) => START + day * DAY + hour * HOUR;

const TROUBLE: [from: number, to: number, kind: "down" | "cut"][] = [
  [at(2, 9), at(2, 12), "cut"],
  [at(4, 22), at(5, 3), "down"],
  [at(8, 1), at(9, 7), "cut"],
  [at(13, 23.5), at(14, 0.25), "cut"],
  [at(19, 5), at(19, 6), "down"],
  [at(26, 4), at(26, 23), "down"],
];
const WRONG_CLOCK: [from: number, to: number, by: number][] = [
  [at(6, 20), at(7, 2), 6 * HOUR],
  [at(11, 10), at(11, 13), 400 * DAY],
  [at(16, 3), at(16, 15), -5 * HOUR],
  [at(19, 5.5), at(19, 9), -3000 * DAY],
  [at(23, 12), at(23, 12.1), 20 * DAY],
];

test(
  "a month with outages, cut replies and a jumping clock passes no quota, and leaves no long gap",
  { tags: ["slow"] },
  async () => {
    const live = await liveLake({
      "open_meteo.grid_step": 1.25,
      "metar.interval": "1h",
      "fr24.token": "paid",
    });
    let time = START;
    const troubleAt = (moment: number) => TROUBLE.find(([from, to]) => moment >= from && moment < to)?.[2];

    /** Charges before it answers, whatever becomes of the reply, and clears its count 30 s into each period. */
    function provider(limit: number, period: number, cost: (request: Received) => number, answer) {
      const spent = new Map<number, number>();
      const script = (request: Received): Reply => {
        const key = Math.floor((time - START + (time < START + MINUTE ? 0 : -30_000)) / period);
        spent.set(key, (spent.get(key) ?? 0) + cost(request));
        if (troubleAt(time) === "down") return { status: 503 };
        if (troubleAt(time) === "cut") return { fault: "hang-up" };
        return answer(request, limit - (spent.get(key) ?? 0));
      };
      return { script, overdrawn: () => [...spent].filter(([, total]) => total > limit) };
    }
    const unlessDown = (cost: number, whenDown: number) => (troubleAt(time) === "down" ? whenDown : cost);
    const places = ({ query }: Received) => String(query.get("latitude")).split(",").length;
    const limit = ({ query }: Received) => Number(query.get("limit"));
    const providers = {
      opensky: provider(
        400,
        DAY,
        () => 3,
        (_, left) => ({
          json: snapshot(time / 1000, [{}]),
          headers: { "x-rate-limit-remaining": left },
        }),
      ),
      open_meteo: provider(
        10_000,
        DAY,
        (request) => unlessDown(places(request), 1),
        (request) => forecast(request, time / 1000),
      ),
      metar: provider(
        24 * 60,
        DAY,
        () => 1,
        (request) => worldFile(request, time),
      ),
      fr24: provider(
        30_000,
        END - START,
        (request) => unlessDown(8 * limit(request), 0),
        (request) => ({
          json: { data: Array(limit(request)).fill({}) },
        }),
      ),
    };
    live.opensky.always(providers.opensky.script);
    live.meteo.always(providers.open_meteo.script);
    live.metar.always(providers.metar.script);
    live.fr24.always(providers.fr24.script);

    // Notes go through JSON, as in a lake, but not to disk, which would take minutes.
    const notes = new Map<string, string>();
    live.lake.readNote = async (name) => JSON.parse(notes.get(name) ?? "null");
    live.lake.writeNote = async (name, note) => void notes.set(name, JSON.stringify(note));

    const usual = { opensky: 11 * MINUTE, open_meteo: 15 * MINUTE, metar: HOUR, fr24: 2 * HOUR };
    const sources = LIVE_SOURCES.filter(({ name }) => name in usual);
    const waitingSince = new Map<string, number>();
    const dueFrom = new Map<string, number>();
    let lastWrongBy = 0;
    const longGaps: string[] = [];
    for (; time < END; time += MINUTE) {
      const wrongBy = WRONG_CLOCK.find(([from, to]) => time >= from && time < to)?.[2] ?? 0;
      // cron starts a run up to two seconds late.
      live.clock.time = time + wrongBy + (((time / MINUTE) * 7919) % 2000);
      for (const source of sources) {
        // Asking again before the stated time would change nothing, and take most of this test's time.
        const isIdle = wrongBy === lastWrongBy && live.clock.time + 1000 < (dueFrom.get(source.name) ?? 0);
        const report = isIdle
          ? undefined
          : await pollSource(live.context, source, { deliver: async () => [] });
        if (report)
          dueFrom.set(source.name, Date.parse(/next fetch is from (\S+)$/.exec(report.message)?.[1] ?? ""));
        const gap = time - (waitingSince.get(source.name) ?? START);
        if (gap === 2 * usual[source.name] + MINUTE)
          longGaps.push(`${source.name} ${new Date(time).toISOString()}`);
        if (report?.outcome === "fetched" || troubleAt(time)) waitingSince.set(source.name, time);
      }
      lastWrongBy = wrongBy;
    }
    expect(longGaps).toEqual([]);
    for (const [name, { overdrawn }] of Object.entries(providers)) expect(overdrawn(), name).toEqual([]);
  },
  300_000,
);
