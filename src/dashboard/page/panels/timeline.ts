import type { Span, Timeline } from "../../data.ts";
import { fill, h } from "../dom.ts";
import { clock, dateAndTime } from "../format.ts";
import type { Player } from "../player.ts";
import type { Reveal, Store } from "../store.ts";
import { marksRow, percent } from "./marks.ts";

const SLIDER_KEYS: Record<string, number> = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

/** The controls of time: a replay's slider over its strip, and on a served page a way to any other time. */
export function timelinePanel(store: Store, player: Player, reveal: Reveal): HTMLElement {
  const play = h("button", {
    class: "control play",
    onclick: () => (store.state.isPlaying ? player.pause() : player.play()),
  });
  const slider = h("input", { type: "range", "aria-label": "Time", step: "any" });
  slider.addEventListener("input", () => player.seek(Math.ceil(slider.valueAsNumber / 1000) * 1000));
  slider.addEventListener("keydown", (event) => {
    const moments = SLIDER_KEYS[event.key];
    if (moments === undefined) return;
    event.preventDefault();
    void player.step(moments);
  });
  const [bars, marks] = [h("div", { class: "bars" }), marksRow(store, player, reveal)];
  const [start, end] = [h("span"), h("span")];
  const key = h(
    "span",
    { class: "key" },
    ...["Traffic", "Alerts", "Gap", "Emergency", "Go-around", "Hold"].map((name) =>
      h("span", { "data-kind": name }, name),
    ),
  );
  const replay = h(
    "div",
    { class: "replay" },
    play,
    h("div", { class: "strip" }, marks, bars, slider, h("div", { class: "ends note" }, start, key, end)),
  );

  const element = h(
    "div",
    { id: "timeline", class: "timeline" },
    replay,
    player.isServed && browser(store, player),
  );
  store.watch(["timeline"], ({ timeline }) => {
    replay.hidden = timeline === null;
    element.hidden = timeline === null && !player.isServed;
    if (!timeline) return;
    Object.assign(slider, { min: timeline.from, max: timeline.to });
    const name = timeline.to - timeline.from > 20 * 3_600_000 ? dateAndTime : clock;
    [start.textContent, end.textContent] = [name(timeline.from), name(timeline.to)];
    fill(
      bars,
      ...barsOf(
        timeline,
        "Traffic",
        timeline.steps.map(({ time, aircraft }) => [time, aircraft]),
        100,
      ),
      ...barsOf(
        timeline,
        "Alerts",
        timeline.alerts.map(({ time, alerts }) => [time, alerts]),
        60,
      ),
      ...timeline.gaps.map((gap) => gapOf(timeline, gap)),
    );
  });
  store.watch(["time", "timeline"], ({ time }) => {
    if (time === null) return;
    slider.valueAsNumber = time;
    slider.ariaValueText = dateAndTime(time);
  });
  store.watch(["isPlaying"], ({ isPlaying }) => {
    play.textContent = isPlaying ? "Pause" : "Play";
  });
  return element;
}

function barsOf(
  timeline: Timeline,
  kind: string,
  counts: [number, number][],
  tallest: number,
): HTMLElement[] {
  const most = Math.max(1, ...counts.map(([, count]) => count));
  return counts.map(([time, count]) => {
    const bar = h("span", { "data-kind": kind });
    Object.assign(bar.style, {
      left: `${percent(timeline, Math.ceil(time / timeline.step) * timeline.step)}%`,
      width: `${percent(timeline, timeline.from + timeline.step)}%`,
      height: `${(tallest * count) / most}%`,
    });
    return bar;
  });
}

function gapOf(timeline: Timeline, { from, to }: Span): HTMLElement {
  const gap = h("span", { "data-kind": "Gap" });
  const [left, right] = [percent(timeline, from), percent(timeline, to)];
  Object.assign(gap.style, { left: `${left}%`, width: `${right - left}%` });
  return gap;
}

function browser(store: Store, player: Player): HTMLElement {
  const field = (time: number): string => new Date(time).toISOString().slice(0, 16);
  const input = h("input", { type: "datetime-local", "aria-label": "Time to go to, in UTC", required: true });
  const shift = (direction: number): void => {
    const { timeline, time, sky } = store.state;
    const length = timeline ? Math.max(timeline.to - timeline.from, 3_600_000) / 2 : 1_800_000;
    void player.browse((time ?? sky.newest ?? 0) + direction * length);
  };
  const later = h("button", { class: "control", type: "button", onclick: () => shift(1) }, "Later");
  const now = h(
    "button",
    { class: "control", type: "button", onclick: () => player.showPresent() },
    "Newest",
  );
  const status = h("span", { class: "note", role: "status" });
  const form = h(
    "form",
    { class: "browser" },
    h("button", { class: "control", type: "button", onclick: () => shift(-1) }, "Earlier"),
    input,
    h("button", { class: "control" }, "Go"),
    later,
    now,
    status,
  );
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    void player.browse(Date.parse(`${input.value}Z`));
  });
  let filled = "";
  store.watch(["sky", "isLoading"], ({ sky, time, isLoading }) => {
    later.disabled = now.disabled = time === null;
    // A time that the user is typing outlives a refresh.
    const isEdited = input.value !== filled && !isLoading && form.contains(document.activeElement);
    if (!isEdited) input.value = filled = field(time ?? sky.newest ?? 0);
    const { span } = player;
    const extent = span
      ? `The lake has ${[span.from, span.to - 1].map((each) => field(each).replace("T", " ")).join(" to ")} UTC`
      : "";
    status.textContent = isLoading ? "Reading…" : extent;
  });
  return form;
}
