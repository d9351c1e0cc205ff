import { areaY, dot, gridY, lineY } from "@observablehq/plot";
import { COLOURS, RISKS, swatch } from "../colouring.ts";
import { type Child, fill, h, nothing, scroller } from "../dom.ts";
import {
  clock,
  conditions,
  dateAndTime,
  decimal,
  duration,
  feet,
  feetPerMinute,
  hazardText,
  knots,
  measure,
  nameOf,
  position,
  UNKNOWN,
  words,
} from "../format.ts";
import { type Flight, type Sky, type Store, selectedIn } from "../store.ts";
import { trailOf } from "../trail.ts";
import { type Chart, plotBox } from "./plot.ts";
import { riskReasons } from "./risk-reasons.ts";

const STALE_POSITION_SECONDS = 60;

/** The selected aircraft, and why it scored as it did. */
export function detailsPanel(store: Store, close: () => void): HTMLElement {
  const [title, note, body, profile] = [h("h2"), h("span", { class: "note" }), scroller(), plotBox()];
  const element = h(
    "section",
    { id: "details", class: "card", tabindex: -1, "aria-label": "Selected aircraft" },
    h("header", {}, title, note, h("button", { "aria-label": "Close", onclick: close }, "×")),
    body,
  );
  store.watch(["sky", "selected"], (state) => {
    element.hidden = state.selected === null;
    const flight = selectedIn(state);
    title.textContent = flight ? nameOf(flight) : state.selected;
    note.textContent = [flight?.icao24, flight?.country].filter(Boolean).join(" · ");
    if (!flight) return fill(body, nothing("This aircraft is not in the newest data."));
    fill(
      body,
      facts(flight),
      flight.hazard && part("SIGMET", h("span", { class: "caution" }, hazardText(flight.hazard))),
      risk(flight, state.sky),
      anomaly(flight),
      part("Recent altitude", h("span", { class: "note" }, "ft"), profile.element),
      h("p", { class: "note" }, `${position(flight, 3)} · ${dateAndTime(flight.observedAt)}`),
    );
    profile.show(altitudeChart(flight));
  });
  return element;
}

function part(title: string, verdict: Child, ...children: Child[]): HTMLElement {
  return h("section", {}, line(h("h3", {}, title), verdict), ...children);
}

function line(left: Child, right: Child): HTMLElement {
  return h("div", { class: "line" }, h("span", {}, left), h("span", {}, right));
}

function facts(flight: Flight): HTMLElement {
  const { altitude, velocity, verticalRate, track, positionAge } = flight;
  const fact = (name: string, value: string | null, note?: string): HTMLElement =>
    h(
      "div",
      {},
      h("dt", {}, name),
      h("dd", {}, value ?? UNKNOWN, note !== UNKNOWN && h("span", { class: "note" }, note)),
    );
  const isStale = positionAge !== null && positionAge > STALE_POSITION_SECONDS;
  return h(
    "div",
    {},
    h(
      "dl",
      {},
      fact("Altitude", measure(feet(altitude), "ft"), measure(altitude, "m")),
      fact("Speed", measure(knots(velocity), "kt"), measure(velocity, "m/s")),
      fact("Climb", measure(feetPerMinute(verticalRate), "ft/min"), measure(verticalRate, "m/s", 1)),
      fact("Track", track === null ? null : `${track}°`),
      fact("Squawk", flight.squawk),
      fact(
        "Phase",
        flight.phase,
        flight.phaseMethod ? `by ${flight.phaseMethod.replace("kmeans", "K-Means")}` : "",
      ),
    ),
    isStale && h("p", { class: "caution" }, `The position was already ${duration(positionAge * 1000)} old.`),
  );
}

function risk(flight: Flight, { riskRules }: Sky): HTMLElement {
  const { weather, weatherKm, riskScore, riskIsPartial } = flight;
  const category = RISKS[flight.riskCategory];
  const verdict = h(
    "strong",
    {},
    swatch(category),
    category.label,
    riskScore !== null && ` · ${riskScore} of 100`,
  );
  if (!weather || riskScore === null)
    return part(
      "Weather risk",
      verdict,
      h("p", { class: "note" }, "The lake has no usable weather near this place and time."),
    );
  const reasons = riskReasons(flight, riskRules);
  const source = `Surface weather at ${clock(weather.time)}, ${measure(weatherKm, "km")} away`;
  return part(
    "Weather risk",
    verdict,
    ...reasons.map(({ text, points }) => line(text, points !== undefined && `+${points}`)),
    reasons.length === 0 && line("No factor scored.", null),
    riskIsPartial && h("p", { class: "caution" }, "Some weather values are missing, and scored 0."),
    h(
      "p",
      { class: "note" },
      weather.code === null ? source : `${source}: ${conditions(weather.code).toLowerCase()}`,
    ),
  );
}

function anomaly(flight: Flight): HTMLElement {
  const { anomalyScore, anomalyThreshold, isAnomaly, forestScore, forestIsAnomaly, forestReason } = flight;
  if (anomalyScore === null && forestScore === null) return part("Anomaly", "Not scored");
  const flagged = (text: string, is: boolean | null): Child =>
    h("span", { class: is ? "caution" : undefined }, text);
  const distance = `${measure(anomalyScore, "σ", 2)}, ${isAnomaly ? "over" : "within"} ${decimal(anomalyThreshold, 2)}`;
  const reason = (forestReason ?? "").split(",").map(words).join(", ").toLowerCase();
  return part(
    "Anomaly",
    h("strong", {}, isAnomaly || forestIsAnomaly ? "Flagged" : "Normal"),
    anomalyScore !== null && line("K-Means distance", flagged(distance, isAnomaly)),
    forestScore !== null &&
      line("Isolation forest", flagged(`${decimal(forestScore, 2)}, ${reason}`, forestIsAnomaly)),
  );
}

function altitudeChart(flight: Flight): Chart {
  const fixes = trailOf(flight).map(({ time, altitude }) => ({ x: new Date(time), y: feet(altitude) }));
  if (fixes.filter(({ y }) => y !== null).length < 2) return "No earlier altitudes.";
  const channels = { x: "x", y: "y" };
  return {
    marginTop: 8,
    marginLeft: 48,
    x: { type: "utc", ticks: 3, tickFormat: (time: Date) => clock(time.getTime()), label: null },
    y: { ticks: 2, tickSize: 0, label: null, nice: true },
    marks: [
      gridY({ ticks: 2 }),
      areaY(fixes, { ...channels, fill: COLOURS.blue, fillOpacity: 0.15 }),
      lineY(fixes, { ...channels, stroke: COLOURS.blue }),
      dot(fixes.slice(0, 1), { ...channels, fill: COLOURS.white }),
    ],
  };
}
