import type { Span, Timeline } from "../../data.ts";
import { h } from "../dom.ts";
import { clockAt, dateAndTime, duration } from "../format.ts";
import type { State, Store } from "../store.ts";

const CONNECTIONS: Record<State["connection"], string> = {
  file: "Saved page",
  live: "Following the lake",
  lost: "Not updating: retrying",
};

const NOTABLE_GAP = 10 * 60_000;

/** The gap that a time lies in. A replay can be long without a moment where the lake is not, so it goes by its timeline. */
function gapAt(time: number, newest: number | null, timeline: Timeline | null): Span | undefined {
  if (timeline) return timeline.gaps.find(({ from, to }) => from <= time && time < to);
  return newest !== null && time - newest > NOTABLE_GAP ? { from: newest, to: time } : undefined;
}

export function header(store: Store): HTMLElement {
  const simulated = h("span", { class: "pill caution" }, "Simulated data");
  const time = h("span", { id: "data-time", class: "muted" });
  const age = h("span", { id: "age" });
  const link = h("span", { id: "connection", role: "status" });

  function render({ sky, connection, timeline, time: past }: State): void {
    const { newest, staleAfter, isSimulated } = sky;
    simulated.hidden = !isSimulated;
    const status = past !== null && connection === "live" ? "Browsing the lake" : CONNECTIONS[connection];
    if (link.textContent !== status) link.textContent = status;
    link.className = connection === "lost" ? "pill danger" : "pill";
    time.textContent = newest === null ? "" : `Data as of ${dateAndTime(newest)}`;
    if (past !== null) {
      const gap = gapAt(past, newest, timeline);
      age.hidden = false;
      age.textContent = gap
        ? `Past: no data from ${clockAt(gap.from, newest)} to ${clockAt(gap.to, newest)}`
        : "Past";
      age.className = "pill caution";
      return;
    }
    // Simulated time says nothing of how fresh the lake is.
    age.hidden = newest === null || isSimulated;
    const elapsed = Date.now() - (newest ?? 0);
    const isStale = elapsed > staleAfter;
    age.textContent = `${isStale ? "Stale: " : ""}${duration(Math.abs(elapsed))} ${elapsed < 0 ? "ahead" : "old"}`;
    age.className = isStale ? "pill caution" : "pill";
  }
  store.watch(["sky", "connection", "timeline", "time"], render);
  setInterval(() => render(store.state), 1000);
  return h("header", { id: "top" }, h("h1", {}, "skysafe"), simulated, h("div", {}, time, age, link));
}
