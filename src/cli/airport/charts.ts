// Plain SVG, so that the page needs no script, and prints as it looks. The charts share one axis of time.
import { HOUR, MINUTE } from "../../time.ts";
import { html, type Markup } from "./markup.ts";
import { clockOf, type Report, type Row, stepsOf } from "./report.ts";

const [WIDTH, LEFT, RIGHT, TOP, BOTTOM] = [720, 66, 20, 8, 20];
const [PLOT_HEIGHT, LANE_HEIGHT] = [120, 16];
/** A wider bar would seem to count only the minutes under it. */
const WIDEST_BAR = 28;
const MOST_TICKS = 10;
const TICK_STEPS = [
  10 * MINUTE,
  30 * MINUTE,
  ...[1, 3, 6, 12, 24, 48, 168, 336, 1008].map((hours) => hours * HOUR),
];

type Scale = (value: number) => number;

/** An hour or a day, with its left edge and its width. */
type Step = { row: Row; left: number; width: number };

export class Charts {
  readonly #x: Scale;
  readonly #steps: Step[] = [];
  readonly #ticks: { x: number; label: string }[] = [];

  constructor(readonly report: Report) {
    const { summary, zone } = report;
    const [from, to] = [Number(summary[0]?.period_start), Number(summary[0]?.period_end)];
    this.#x = (time) => LEFT + ((WIDTH - LEFT - RIGHT) * (time - from)) / (to - from);
    let time = from;
    for (const row of report[stepsOf(report)]) {
      const left = this.#x(time);
      time += Number(row.period_minutes) * MINUTE;
      this.#steps.push({ row, left, width: this.#x(Math.min(time, to)) - left });
    }
    const step = TICK_STEPS.find((each) => (to - from) / each <= MOST_TICKS) ?? to - from;
    for (let tick = Math.ceil(from / MINUTE / 5) * 5 * MINUTE; tick <= to; tick += 5 * MINUTE) {
      if ((tick + zone.offsetAt(tick)) % step !== 0) continue;
      const clock = clockOf(tick, zone);
      this.#ticks.push({
        x: this.#x(tick),
        label: clock.includes(" 00:00") ? clock.slice(0, 10) : clock.slice(11, 16),
      });
    }
  }

  /** Take-offs and landings side by side, on grey for the share of each step that was not observed. */
  traffic(): Markup {
    const { y, axis } = valueAxis(this.#steps.flatMap(({ row }) => [row.takeoffs, row.landings]));
    const bars = this.#steps.map(({ row, left, width }) => {
      const unseen = 1 - Number(row.observed_minutes) / Number(row.period_minutes);
      const shade =
        unseen > 0 &&
        html`<rect class="unseen" x="${left}" width="${width}" y="${TOP}" height="${PLOT_HEIGHT * unseen}"/>`;
      const thickness = Math.min(WIDEST_BAR, width * 0.4);
      const bar = (kind: string, side: number, value = Number(row[`${kind}s`])): Markup | false =>
        value > 0 &&
        html`<rect class="${kind}" x="${left + width / 2 + thickness * side}" width="${thickness}" y="${y(value)}" height="${y(0) - y(value)}"><title>${value}</title></rect>`;
      return html`${shade}${bar("takeoff", -1)}${bar("landing", 0)}`;
    });
    return this.#chart(PLOT_HEIGHT, html`${axis}${bars}`);
  }

  /** A lane for each runway with a stroke for each movement, and lanes for what happened and for the weather. */
  runways(): Markup | false {
    const { runways, movements, events } = this.report;
    const strokes = (rows: Row[]): Markup[] =>
      distinct(
        rows.map(({ kind, time, end_time }) => {
          const left = Math.max(LEFT, Math.round(this.#x(Number(time))));
          const right = Math.min(WIDTH - RIGHT, this.#x(Number(end_time ?? time)));
          return html`<rect class="${end_time ? "delayed" : String(kind)}" x="${left - 1}" width="${Math.max(2, Math.round(right - left))}" y="2" height="${LANE_HEIGHT - 4}"/>`;
        }),
      );
    const weather = this.#steps.flatMap(({ row, left, width }) =>
      row.flight_category
        ? html`<rect class="${String(row.flight_category)}" x="${left}" width="${width}" y="2" height="${LANE_HEIGHT - 4}"/>`
        : [],
    );
    const lanes = [
      ...runways.map(({ runway }) => ({
        name: String(runway ?? "Unknown"),
        marks: strokes(movements.filter((row) => row.runway === runway)),
      })),
      { name: "Go-around", marks: strokes(events.filter(({ kind }) => kind === "go_around")) },
      { name: "Hold", marks: strokes(events.filter(({ kind }) => kind === "holding")) },
      { name: "Weather", marks: weather },
    ].filter(({ marks }) => marks.length > 0);
    const drawn = lanes.map(
      ({ name, marks }, lane) =>
        html`<g transform="translate(0 ${TOP + lane * LANE_HEIGHT})">${gridLine(LANE_HEIGHT / 2, name)}${marks}</g>`,
    );
    return lanes.length > 0 && this.#chart(lanes.length * LANE_HEIGHT, html`${drawn}`);
  }

  /** A dot for each landing that has a value in the column. */
  arrivals(column: string): Markup | false {
    const rows = this.report.arrivals.filter((row) => row[column] !== null);
    const { y, axis } = valueAxis(rows.map((row) => row[column]));
    const radius = rows.length > 500 ? 1 : 2.5;
    const dots = rows.map(
      (row) =>
        html`<circle cx="${Math.round(this.#x(Number(row.landing_time)))}" cy="${Math.round(y(Number(row[column])))}" r="${radius}"/>`,
    );
    return rows.length > 0 && this.#chart(PLOT_HEIGHT, html`${axis}<g class="landing">${distinct(dots)}</g>`);
  }

  #chart(height: number, marks: Markup): Markup {
    const ticks = this.#ticks.map(
      ({ x, label }) =>
        html`<path class="grid" d="M${x} ${TOP}v${height + 4}"/><text x="${x}" y="${TOP + height + 15}" text-anchor="middle">${label}</text>`,
    );
    return html`<svg role="img" viewBox="0 0 ${WIDTH + 10} ${TOP + height + BOTTOM}">${ticks}${marks}</svg>`;
  }
}

/** From 0 to a round number above the values. */
function valueAxis(values: unknown[]): { y: Scale; axis: Markup[] } {
  const most = values.reduce<number>((greatest, value) => Math.max(greatest, Number(value)), 1);
  const power = 10 ** Math.max(0, Math.floor(Math.log10(most / 5)));
  const step = power * ([1, 2, 5].find((factor) => most <= 5 * factor * power) ?? 10);
  const steps = Math.ceil(most / step);
  const y: Scale = (value) => TOP + PLOT_HEIGHT * (1 - value / (steps * step));
  return { y, axis: Array.from({ length: steps + 1 }, (_, at) => gridLine(y(at * step), at * step)) };
}

function gridLine(y: number, label: string | number): Markup {
  return html`<path class="grid" d="M${LEFT} ${y}H${WIDTH - RIGHT}"/><text x="${LEFT - 5}" y="${y + 3}" text-anchor="end">${label}</text>`;
}

/** Marks that fall on each other are drawn once, which bounds the page's size. */
function distinct(marks: Markup[]): Markup[] {
  return [...new Map(marks.map((mark) => [mark.text, mark])).values()];
}
