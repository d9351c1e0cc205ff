import { areaY, dot, gridY, lineY } from "@observablehq/plot";
import type { Leg } from "../../data.ts";
import { COLOURS } from "../colouring.ts";
import { type Child, h } from "../dom.ts";
import { clock, feet, measure } from "../format.ts";
import type { Flight, Scenery } from "../sky.ts";
import type { Reveal } from "../store.ts";
import { type Fix, trailOf } from "../trail.ts";
import { line, link, part } from "./parts.ts";
import type { Chart } from "./plot.ts";

/** Where a leg began and ended, as far as that was seen. */
export function legPart(leg: Leg, { byCode }: Scenery, reveal: Reveal, profile: Child): HTMLElement {
  if (leg.kilometres === null) return part("Recent altitude", null, profile);
  const end = (word: string, code: string, runway: string | null, time: number | null): HTMLElement => {
    const name = byCode.get(code)?.name;
    return line(
      h(
        "span",
        {},
        `${word} `,
        link(code, () => reveal.airport(code), name),
        name && h("span", { class: "note" }, ` ${name}`),
      ),
      [runway && `runway ${runway}`, time !== null && clock(time)].filter(Boolean).join(", "),
    );
  };
  const element = part(
    "Leg",
    h("span", { class: "note" }, `${measure(leg.kilometres, "km")} seen`),
    leg.origin
      ? end("From", leg.origin, leg.takeoffRunway, leg.takeoffTime)
      : line("Take-off not seen", `first heard ${clock(leg.from)}`),
    leg.destination && end("To", leg.destination, leg.landingRunway, leg.landingTime),
    profile,
  );
  element.className = "leg";
  return element;
}

export function altitudeChart(flight: Flight, leg: Leg | undefined): Chart {
  const points = (fixes: Fix[]): { x: Date; y: number | null }[] =>
    fixes.map(({ time, altitude }) => ({ x: new Date(time), y: feet(altitude) }));
  const trail = trailOf(flight, leg);
  const [flown, ahead] = [points(trail.flown), points(trail.ahead)];
  if ([...flown, ...ahead.slice(1)].filter(({ y }) => y !== null).length < 2) return "No other altitudes.";
  const channels = { x: "x", y: "y" };
  return {
    marginTop: 8,
    marginLeft: 60,
    x: { type: "utc", ticks: 3, tickFormat: (time: Date) => clock(time.getTime()), label: null },
    y: {
      ticks: 2,
      tickSize: 0,
      label: null,
      nice: true,
      tickFormat: (height: number) => measure(height, "ft"),
    },
    marks: [
      gridY({ ticks: 2 }),
      areaY(flown, { ...channels, fill: COLOURS.blue, fillOpacity: 0.15 }),
      lineY(flown, { ...channels, stroke: COLOURS.blue }),
      lineY(ahead, { ...channels, stroke: COLOURS.grey, strokeDasharray: "3 3" }),
      dot(ahead.slice(0, 1), { ...channels, fill: COLOURS.white }),
    ],
  };
}
