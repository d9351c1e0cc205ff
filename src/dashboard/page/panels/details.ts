import type { Hazard } from "../../data.ts";
import { BY_PHASE, RISKS, swatch } from "../colouring.ts";
import { type Child, fill, h, nothing } from "../dom.ts";
import {
  clockAt,
  conditions,
  dateAndTime,
  decimal,
  duration,
  hazardText,
  measure,
  nameOf,
  position,
  sigmetTerms,
  sourceName,
  UNKNOWN,
  words,
} from "../format.ts";
import type { Flight, Sky } from "../sky.ts";
import { type Reveal, type Store, selectedIn } from "../store.ts";
import { legOf } from "../trail.ts";
import { altitudeChart, legPart } from "./leg.ts";
import { aside, line, part, sideCard } from "./parts.ts";
import { plotBox } from "./plot.ts";

const STALE_POSITION_SECONDS = 60;

/** The selected aircraft, and why it scored as it did. */
export function detailsPanel(store: Store, reveal: Reveal, close: () => void): HTMLElement {
  const { element, title, note, body } = sideCard("details", "Selected aircraft", close);
  const profile = plotBox();
  store.watch(["sky", "scenery", "selected"], (state) => {
    const { sky, scenery, selected } = state;
    element.hidden = selected === null;
    const flight = selectedIn(state);
    const emergency = sky.emergencies.get(selected ?? "");
    element.classList.toggle("emergency", emergency !== undefined);
    title.textContent = flight ? nameOf(flight) : selected;
    note.textContent = [flight?.icao24, flight?.country].filter(Boolean).join(" · ");
    if (!flight) return fill(body, nothing("This aircraft is not in the data of this time."));
    const leg = legOf(flight, scenery.legs.get(flight.icao24));
    const identity = [flight.airline, flight.type, flight.registration].filter(Boolean).join(" · ");
    fill(
      body,
      emergency &&
        h(
          "p",
          { class: "banner" },
          h("strong", {}, "EMERGENCY"),
          ` ${emergency.detail}, confirmed at ${clockAt(emergency.time, sky.newest)}`,
        ),
      flight.isSilent &&
        h(
          "p",
          { class: "caution" },
          `Last heard at ${clockAt(flight.observedAt, sky.newest)}. This is how it was then.`,
        ),
      identity && h("p", { class: "identity" }, identity),
      facts(flight),
      leg && legPart(leg, state, reveal, profile.element),
      flight.hazard && warning(flight.hazard, sky),
      risk(flight, sky),
      anomaly(flight),
      h("p", { class: "note" }, `${position(flight, 4)} · ${dateAndTime(flight.observedAt)}`),
    );
    profile.show(altitudeChart(flight, leg));
  });
  return element;
}

function facts(flight: Flight): HTMLElement {
  const { altitude, feet, velocity, knots, verticalRate, feetPerMinute, track, positionAge } = flight;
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
      fact("Altitude", measure(feet, "ft"), measure(altitude, "m")),
      fact("Speed", measure(knots, "kt"), measure(velocity, "m/s")),
      fact("Climb", measure(feetPerMinute, "ft/min"), measure(verticalRate, "m/s", 1)),
      fact("Track", track === null ? null : `${track}°`),
      fact("Squawk", flight.squawk),
      fact("Phase", BY_PHASE.of(flight).label),
    ),
    isStale && h("p", { class: "caution" }, `The position was already ${duration(positionAge * 1000)} old.`),
  );
}

function warning(hazard: Hazard, { sigmets, newest }: Sky): HTMLElement {
  const sigmet = sigmets.find(({ id }) => id === hazard.sigmet);
  return part(
    "SIGMET",
    h("span", { class: "caution" }, hazardText(hazard)),
    sigmet && aside(sigmetTerms(sigmet, newest)),
  );
}

function risk(flight: Flight, { newest }: Sky): HTMLElement {
  const { weather, weatherKm, riskScore, riskReasons, riskIsPartial } = flight;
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
  const source = `${sourceName(weather.station)} at ${clockAt(weather.time, newest)}, ${measure(weatherKm, "km")} away`;
  return part(
    "Weather risk",
    verdict,
    ...riskReasons.map(({ text, points }) => line(text, points !== null && `+${points}`)),
    riskReasons.length === 0 && line("No factor scored.", null),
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
    flight.clusterMethod === "kmeans" && line("K-Means cluster", flight.cluster),
    anomalyScore !== null && line("K-Means distance", flagged(distance, isAnomaly)),
    forestScore !== null &&
      line("Isolation forest", flagged(`${decimal(forestScore, 2)}, ${reason}`, forestIsAnomaly)),
  );
}
