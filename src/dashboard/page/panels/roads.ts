import type { RoadSensor } from "../../data.ts";
import { card, fill, h, meter, plainTable, scroller, type TableColumn } from "../dom.ts";
import { clock, dateAndTime, decimal } from "../format.ts";
import type { Store } from "../store.ts";

const MOST_LISTED = 200;

const COLUMNS: TableColumn<RoadSensor>[] = [
  { label: "Sensor", cell: ({ sensor }) => sensor },
  { label: "Latest", cell: ({ minute }) => clock(minute) },
  {
    label: "State",
    cell: ({ isCongested }) =>
      isCongested
        ? h("strong", { class: "danger" }, "Congested")
        : isCongested === null
          ? "Unknown"
          : "Not congested",
  },
  {
    label: "Speed",
    unit: "km/h",
    isNumber: true,
    cell: ({ speed }) => meter(decimal(speed), (speed ?? 0) / 130),
  },
  {
    label: "Density",
    unit: "of 100",
    isNumber: true,
    cell: ({ density }) => meter(decimal(density), (density ?? 0) / 100),
  },
  {
    label: "Congested",
    unit: "minutes, in the last hour",
    isNumber: true,
    cell: ({ congestedMinutes, minutes }) =>
      meter(`${congestedMinutes} of ${minutes}`, congestedMinutes / minutes),
  },
];

export function roadsPanel(store: Store): HTMLElement {
  const note = h("span");
  const body = scroller();
  const element = card("roads", "Road congestion", note, body);
  store.watch(["sky"], ({ sky: { roads } }) => {
    element.hidden = roads.length === 0;
    const newest = roads.reduce((time, { minute }) => Math.max(time, minute), 0);
    const congested = roads.filter(({ isCongested }) => isCongested).length;
    note.textContent = `${decimal(congested)} of ${decimal(roads.length)} sensors congested at ${dateAndTime(newest)}`;
    fill(body, plainTable(COLUMNS, roads.slice(0, MOST_LISTED)));
  });
  return element;
}
