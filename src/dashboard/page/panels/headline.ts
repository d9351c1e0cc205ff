import { fill, h } from "../dom.ts";
import { decimal, UNKNOWN } from "../format.ts";
import { type Flight, lostIn } from "../sky.ts";
import type { Store } from "../store.ts";

function figure(label: string, value: number | null, note: string, tone?: "danger" | "caution"): HTMLElement {
  const number = h("strong", { class: value ? tone : undefined }, value === null ? UNKNOWN : decimal(value));
  return h(
    "div",
    { class: "card" },
    h("dt", {}, label),
    h("dd", {}, number, h("span", { class: "note" }, note)),
  );
}

/** Counts over every aircraft, whatever the filter. A count that nothing was measured for is a dash, not 0. */
export function headline(store: Store): HTMLElement {
  const element = h("dl", { id: "headline" });
  store.watch(["sky"], ({ sky }) => {
    const { aircraft, sigmets, emergencies, hasWeather: hasRisk } = sky;
    const lost = lostIn(sky).length;
    const count = (test: (flight: Flight) => unknown): number => aircraft.filter(test).length;
    const at = (risk: Flight["riskCategory"]): number => count(({ riskCategory }) => riskCategory === risk);
    const inside = count(({ hazard }) => hazard?.status === "inside");
    const approaching = count(({ hazard }) => hazard?.status === "approaching");
    const hasSigmets = sigmets.length + inside + approaching > 0;
    const scored = count((each) => each.isAnomaly !== null || each.forestIsAnomaly !== null);
    fill(
      element,
      figure("Aircraft", aircraft.length, `${decimal(count(({ onGround }) => !onGround))} airborne`),
      figure(
        "Emergencies",
        emergencies.size,
        lost > 0 ? `${decimal(lost)} no longer heard` : "squawked or declared",
        "danger",
      ),
      figure(
        "High risk",
        hasRisk ? at("HIGH") : null,
        hasRisk ? `${decimal(at("MEDIUM"))} medium` : "no weather",
        "danger",
      ),
      figure(
        "In a SIGMET",
        hasSigmets ? inside : null,
        hasSigmets ? `${decimal(approaching)} approaching` : "none on record",
        "caution",
      ),
      figure(
        "Anomalies",
        scored > 0 ? count((each) => each.isAnomaly || each.forestIsAnomaly) : null,
        `of ${decimal(scored)} scored`,
      ),
      figure("Risk unknown", at("UNKNOWN"), "without weather"),
    );
  });
  return element;
}
