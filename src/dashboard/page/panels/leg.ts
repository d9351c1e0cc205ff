import { areaY, dot, gridY, lineY } from "@observablehq/plot";
import type { Leg } from "../../data.ts";
import { COLOURS } from "../colouring.ts";
import { type Child, h } from "../dom.ts";
import { clock, clockAt, measure } from "../format.ts";
import type { Flight } from "../sky.ts";
import type { Reveal, State } from "../store.ts";
import { trailOf } from "../trail.ts";
import { link, part } from "./parts.ts";
import type { Chart } from "./plot.ts";

/** Where a leg began and ended, and its story, as far as those were known at the moment shown. */
export function legPart(leg: Leg, { sky, scenery }: State, reveal: Reveal, profile: Child): HTMLElement {
  if (leg.kilometres === null) return part("Recent altitude", null, profile);
  const isKnown = (time: number | null): boolean => time !== null && time <= sky.knownUntil;
  const end = (word: string, code: string): HTMLElement => {
    const name = scenery.byCode.get(code)?.name;
    const airport = link(code, () => reveal.airport(code), name);
    return h("p", { class: "end" }, `${word} `, airport, name && h("span", { class: "note" }, ` ${name}`));
  };
  const entries = (scenery.stories.get(leg.number) ?? []).flatMap(
    ({ time, kind, text, weather, knownAt, meanwhile }) => {
      const told = isKnown(knownAt) ? text : isKnown(time) && meanwhile;
      if (!told) return [];
      return h(
        "li",
        { "data-kind": kind },
        time !== null && h("time", {}, clockAt(time, sky.newest)),
        h(
          "span",
          { class: time === null ? "note" : undefined },
          told,
          weather && h("span", { class: "note" }, ` ${weather}`),
        ),
      );
    },
  );
  return part(
    "Leg",
    isKnown(leg.to) && h("span", { class: "note" }, `${measure(leg.kilometres, "km")} seen`),
    leg.origin && end("From", leg.origin),
    leg.destination && isKnown(leg.landingTime) && end("To", leg.destination),
    h("ol", { class: "story" }, ...entries),
    profile,
  );
}

export function altitudeChart(flight: Flight, leg: Leg | undefined): Chart {
  const flown = trailOf(flight, leg).map(({ time, feet }) => ({ x: new Date(time), y: feet }));
  if (flown.filter(({ y }) => y !== null).length < 2) return "No other altitudes.";
  const channels = { x: "x", y: "y" };
  return {
    marginTop: 8,
    marginLeft: 60,
    x: {
      type: "utc",
      ticks: 3,
      tickFormat: (time: Date) => (time.getUTCSeconds() === 0 ? clock(time.getTime()) : ""),
      label: null,
    },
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
      dot(flown.slice(-1), { ...channels, fill: COLOURS.white }),
    ],
  };
}
