import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ARRIVALS } from "../support/arrivals.ts";
import { testLake } from "../support/lake.ts";
import { recording } from "../support/recordings.ts";
import { scoresCatalogue } from "../support/small-catalogue.ts";

const files = readdirSync(recording("opensky/world-evening"))
  .sort()
  .map((name) => readFileSync(recording(`opensky/world-evening/${name}`)));

test.each(["together", "one by one"])(
  "world-evening has one emergency when its files come %s",
  async (way) => {
    const lake = await testLake({ catalogue: scoresCatalogue });
    for (const batch of ARRIVALS[way](files)) {
      await lake.add("flights", batch);
      await lake.run();
    }
    const squawking = await lake.query(
      "select distinct callsign from formatted.flights where squawk in ('7500', '7600', '7700')",
    );
    expect(squawking.map((row) => row.callsign)).toEqual(
      expect.arrayContaining(["THY8LJ", "LOT3LF", "N1919"]),
    );
    expect(await lake.query("select callsign, kind, alert_time, detail from usage.alerts")).toEqual([
      {
        callsign: "THY8LJ",
        kind: "emergency_squawk",
        alert_time: expect.stringMatching(/^2026-02-09T18:(35|40)/),
        detail: "Squawk 7700: emergency",
      },
    ]);
    await lake.close();
  },
);
