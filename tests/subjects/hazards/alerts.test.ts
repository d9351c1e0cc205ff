import { expect, test } from "vitest";
import { ARRIVALS } from "../../support/arrivals.ts";
import { type Aircraft, currentWeather, NOON, snapshot } from "../../support/feeds.ts";
import { testLake } from "../../support/lake.ts";
import { scoresCatalogue as catalogue } from "../../support/small-catalogue.ts";
import { sigmet } from "./support.ts";

/** A snapshot for each minute after noon at which any of the named aircraft is seen. */
function snapshots(tracks: Record<string, Record<number, Aircraft>>) {
  const minutes = [...new Set(Object.values(tracks).flatMap(Object.keys).map(Number))].sort((a, b) => a - b);
  return minutes.map((minute) =>
    snapshot(
      NOON + minute * 60,
      Object.entries(tracks).flatMap(([callsign, track], index) =>
        track[minute] ? { ...track[minute], callsign, icao24: `abc00${index}` } : [],
      ),
    ),
  );
}

const SUMMARY =
  "select concat_ws(' ', callsign, strftime(alert_time, '%H:%M')) as alert from usage.alerts order by 1";
const mayday = { squawk: "7700" };

test.each(["together", "shuffled"])(
  "emergency squawks, when the files come %s",
  { tags: ["slow"] },
  async (way) => {
    const stale = { ...mayday, timePosition: NOON };
    const files = snapshots({
      STEADY: { 45: mayday, 50: mayday, 65: mayday, 80: mayday },
      AGAIN: { 45: mayday, 50: mayday, 60: {}, 65: mayday, 66: mayday },
      FLICKER: { 45: mayday, 50: mayday, 60: mayday, 65: {}, 66: mayday },
      ONCE: { 45: {}, 50: { squawk: "7500" }, 60: { squawk: null }, 65: mayday },
      STALE: { 45: stale, 50: stale },
      PARKED: { 45: { ...mayday, onGround: true }, 50: mayday },
      APART: { 50: mayday, 66: mayday },
      RADIO: { 60: { squawk: "7600" }, 65: { squawk: "7600" } },
    });
    const lake = await testLake({ catalogue });
    for (const batch of ARRIVALS[way](files)) {
      await lake.add("flights", batch);
      await lake.run();
    }
    expect((await lake.query(SUMMARY)).map((row) => row.alert)).toEqual([
      "AGAIN 12:50",
      "AGAIN 13:06",
      "FLICKER 12:50",
      "RADIO 13:05",
      "STALE 12:50",
      "STEADY 12:50",
    ]);
    expect(await lake.query("from usage.alerts where callsign = 'RADIO'")).toEqual([
      {
        alert_id: `emergency_squawk-abc007-${(NOON + 65 * 60) * 1000}`,
        alert_time: "2026-03-02T13:05:00Z",
        icao24: "abc007",
        callsign: "RADIO",
        kind: "emergency_squawk",
        detail: "Squawk 7600: radio failure",
        priority: "high",
        cause_id: "squawk-7600-abc007",
      },
    ]);
  },
);

test.each([
  [true, "2026-03-02T12:00:00Z", /^4 min from TS, SIGMET LFFF-T01-/],
  [false, "2026-03-02T12:05:00Z", /^Inside TS, SIGMET LFFF-T01-/],
])("flying into two warnings is one alert (alerts.on_approach %s)", async (onApproach, time, detail) => {
  const lake = await testLake({ catalogue, settings: { "alerts.on_approach": onApproach } });
  const at = (latitude: number) => ({ latitude, track: 0 });
  await lake.add("sigmets", [[sigmet({ hazard: "ICE" }), sigmet()]]);
  await lake.add("flights", snapshots({ A: { 0: at(46.6), 5: at(47.2), 10: at(47.8) } }));
  await lake.run();
  expect(await lake.query("select kind, alert_time, detail from usage.alerts")).toEqual([
    { kind: "sigmet", alert_time: time, detail: expect.stringMatching(detail) },
  ]);
});

test("weather that comes late raises a high-risk alert, and an earlier position moves it", {
  tags: ["slow"],
}, async () => {
  const lake = await testLake({ catalogue });
  const [first, ...rest] = snapshots({ A: { 0: {}, 5: {}, 10: {} } });
  await lake.add("flights", rest);
  await lake.run();
  expect(await lake.query(SUMMARY)).toEqual([]);

  await lake.add("weather", [currentWeather(NOON, { weather_code: 95, wind_gusts_10m: 90 })]);
  await lake.run();
  expect(await lake.query("select kind, detail from usage.alerts")).toEqual([
    { kind: "high_risk", detail: "Surface weather risk 65: thunderstorm,gusts" },
  ]);

  await lake.add("flights", [first]);
  await lake.run();
  expect(await lake.query(SUMMARY)).toEqual([{ alert: "A 12:00" }]);
});
