import type { Mark, Timeline } from "../../data.ts";
import { fill, h } from "../dom.ts";
import { clock, eventText, nameOf } from "../format.ts";
import type { Player } from "../player.ts";
import type { Reveal, Store } from "../store.ts";

/** Dots that would be nearer than this many pixels become one, which opens a list. */
const ROOM = 20;
/** The most urgent first. */
const KINDS = { emergency: "Emergency", go_around: "Go-around", holding: "Hold" } as const;

export const percent = ({ from, to }: Timeline, time: number): number => (100 * (time - from)) / (to - from);

function textOf(mark: Mark): string {
  return `${clock(mark.time)} ${nameOf(mark)} ${eventText(mark)}${mark.airport ? `, ${mark.airport}` : ""}`;
}

/** Runs of marks, in order, each of which begins at least `apart` after the one before. */
function gather(marks: readonly Mark[], apart: number): [Mark, ...Mark[]][] {
  const groups: [Mark, ...Mark[]][] = [];
  for (const mark of marks) {
    const last = groups.at(-1);
    if (last && mark.time - last[0].time < apart) last.push(mark);
    else groups.push([mark]);
  }
  return groups;
}

/** The dots above the slider. */
export function marksRow(store: Store, player: Player, reveal: Reveal): HTMLElement {
  const dots = h("div", { class: "marks" });
  const list = h("div", { class: "mark-list scroller", hidden: true });

  async function jumpTo(mark: Mark): Promise<void> {
    list.hidden = true;
    await player.showEvent(mark);
    reveal.aircraft(mark.icao24);
  }

  function item(mark: Mark): HTMLElement {
    const isSaved = player.has(mark.shownAt);
    return h(
      "button",
      { "data-kind": KINDS[mark.kind], disabled: isSaved ? undefined : "", onclick: () => jumpTo(mark) },
      textOf(mark),
      !isSaved && " (its moment did not fit in this page)",
    );
  }

  function dot(timeline: Timeline, group: [Mark, ...Mark[]]): HTMLElement {
    const [first] = group;
    const isAlone = group.length === 1;
    const label = isAlone ? textOf(first) : `${group.length} events from ${clock(first.time)}`;
    const kind = Object.entries(KINDS).find(([key]) => group.some((mark) => mark.kind === key))?.[1];
    const onclick = (): void => {
      if (isAlone && player.has(first.shownAt)) return void jumpTo(first);
      fill(list, ...group.map(item));
      list.hidden = false;
      list.style.left = `${Math.max(0, Math.min(element.offsetLeft, dots.clientWidth - list.offsetWidth))}px`;
      list.querySelector<HTMLElement>(":enabled")?.focus();
    };
    const element = h(
      "button",
      { "data-kind": kind, title: label, "aria-label": label, onclick },
      !isAlone && String(group.length),
    );
    element.style.left = `${percent(timeline, first.time)}%`;
    return element;
  }

  function render(): void {
    const { timeline } = store.state;
    list.hidden = true;
    if (!timeline || dots.clientWidth === 0) return;
    const apart = (ROOM * (timeline.to - timeline.from)) / dots.clientWidth;
    fill(dots, ...gather(timeline.marks, apart).map((group) => dot(timeline, group)));
  }
  store.watch(["timeline"], render);
  new ResizeObserver(render).observe(dots);
  document.addEventListener("pointerdown", ({ target }) => {
    if (!(target instanceof Node && list.contains(target))) list.hidden = true;
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") list.hidden = true;
  });
  return h("div", {}, dots, list);
}
