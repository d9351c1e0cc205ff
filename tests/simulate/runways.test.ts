import { describe, expect, test } from "vitest";
import { bearing, distance, RADIAN, signedAngle } from "../../src/geo.ts";
import { AIRPORTS } from "../../src/simulate/airports.ts";
import { buildFleet } from "../../src/simulate/fleet.ts";
import { flightAt } from "../../src/simulate/flight.ts";
import { DEMO, REGIONS } from "../../src/simulate/index.ts";
import { motionAt } from "../../src/simulate/profile.ts";
import { HEIGHT_LASTS, stormsAt } from "../../src/simulate/storms.ts";
import { MINUTE, SECOND } from "../../src/time.ts";
import { testLake } from "../support/lake.ts";

/** Metres along a runway from its end, to its right, and above it. */
function against(runway, motion) {
  const angle = (bearing(runway, motion) - runway.heading) * RADIAN;
  const metres = distance(runway, motion);
  return {
    along: metres * Math.cos(angle),
    across: metres * Math.sin(angle),
    height: motion.altitude - runway.elevation,
  };
}

function sampled(leg, from, to, step) {
  return Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, at) =>
    motionAt(leg, from + at * step),
  );
}

test("the simulator's runways are those of reference.runways", async () => {
  const names = AIRPORTS.map(({ icao, runway }) => `'${icao} ${runway.name}'`);
  const bundled = await (await testLake()).query(`
    select airport_icao as icao, runway as name, latitude, longitude, elevation_m as elevation, heading,
      length_m as length, displaced_m as displaced
    from reference.runways where airport_icao || ' ' || runway in (${names}) order by icao`);
  const simulated = AIRPORTS.map(({ icao, runway }) => ({ icao, ...runway }));
  expect(simulated.sort((a, b) => a.icao.localeCompare(b.icao))).toEqual(bundled);
});

describe.each(REGIONS)("in %s", (region) => {
  const scenario = { ...DEMO, region, seed: 3, aircraft: 120 };
  const fleet = buildFleet(scenario);
  const legs = fleet.flatMap((slot) => slot.passages.map(({ leg }) => leg));

  test("every flight leaves straight along its runway, and lands from a 3° final", () => {
    for (const leg of legs) {
      const [from, to] = [leg.path.origin.runway, leg.path.destination.runway];
      const liftOff = against(from, motionAt(leg, leg.takeOff));
      expect(liftOff.along).toBeGreaterThan(0);
      expect(liftOff.along).toBeLessThan(from.length);
      expect(Math.abs(against(from, motionAt(leg, leg.takeOff + 30 * SECOND)).across)).toBeLessThan(1);

      const touchdown = to.displaced + 300;
      expect(against(to, motionAt(leg, leg.landing)).along).toBeCloseTo(touchdown, -1);
      let time = leg.landing;
      for (let out = 0; out < 15_000; time -= 20 * SECOND) {
        const { along, across, height } = against(to, motionAt(leg, time));
        out = touchdown - along;
        const slope = Math.min(out * Math.tan(3 * RADIAN), leg.path.approach.gate.height);
        if (Math.abs(across) > 10 || Math.abs(height - slope) > 40)
          expect.fail(`${across} m across, ${height - slope} m high`);
      }
    }
  });

  test("nothing jumps, and no turn in the air is sudden", () => {
    const faults = legs.flatMap((leg) =>
      sampled(leg, leg.offBlock, leg.duration, 10 * SECOND).filter((now, index, all) => {
        const before = all[index - 1] ?? now;
        const turn = now.onGround || before.onGround ? 0 : Math.abs(signedAngle(now.track - before.track));
        const isTooFar = distance(before, now) > 10 * Math.max(before.speed, now.speed) + 15;
        return isTooFar || turn > 50 || Math.abs(now.speed - before.speed) > 45 || !(now.altitude > -10);
      }),
    );
    expect(faults).toEqual([]);
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7])("storm %i has a go-around and a hold at its airport", (number) => {
    const start = (330_000 + number) * HEIGHT_LASTS;
    const { runway } = stormsAt(scenario, start)[0].airport;
    const flights = fleet.map((slot) => flightAt(scenario, slot, start + 10 * MINUTE));
    const [hold, goAround] = ["hold", "goAround"].map((delay) => {
      const { leg, zero, leaves } = flights.find(
        (each) => each.delay === delay && each.zero + each.leg.landing < start + 30 * MINUTE,
      );
      expect(leg.path.destination.runway).toBe(runway);
      expect(zero + leg.duration).toBeLessThan(leaves);
      return sampled(leg, start - zero, leg.landing, MINUTE);
    });

    const high = hold.filter((motion) => motion.altitude > runway.elevation + 2000);
    const turned = high
      .slice(1)
      .reduce((sum, now, index) => sum + signedAngle(now.track - high[index].track), 0);
    expect(turned).toBeGreaterThan(720);
    const heights = goAround.map((motion) => Math.round(against(runway, motion).height / 100) * 100);
    expect(heights.join(" ")).toMatch(/[23]00 100 [5-7]00 900 900 .* [0-2]0*$/);
  });
});
