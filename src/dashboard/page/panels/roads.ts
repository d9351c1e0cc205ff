import type { Junction, RoadSensor } from "../../data.ts";
import { card, fill, h, meter, plainTable, scroller, type TableColumn } from "../dom.ts";
import { clock, dateAndTime, day, decimal } from "../format.ts";
import type { Store } from "../store.ts";

const MOST_LISTED = 200;

const COLUMNS: TableColumn<RoadSensor>[] = [
  { label: "Sensor", cell: ({ sensor }) => sensor },
  { label: "Latest", cell: ({ minute }) => `${day(minute)} ${clock(minute)}` },
  {
    label: "State",
    cell: ({ isSilent, isCongested }) => {
      if (isCongested === null) return isSilent ? "Silent" : "Unknown";
      return isCongested ? h("strong", { class: "danger" }, "Congested") : "Not congested";
    },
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
  store.watch(["sky"], ({ sky }) => {
    const { at, sensors } = sky.roads;
    element.hidden = sensors.length === 0;
    const silent = sensors.filter(({ isSilent }) => isSilent).length;
    const congested = sensors.filter(({ isCongested }) => isCongested).length;
    const heard = `${decimal(congested)} of ${decimal(sensors.length - silent)} sensors congested at ${dateAndTime(at)}`;
    note.textContent = silent > 0 ? `${heard}, and ${decimal(silent)} silent` : heard;
    fill(body, plainTable(COLUMNS, sensors.slice(0, MOST_LISTED)));
  });
  return element;
}

const JUNCTION_COLUMNS: TableColumn<Junction>[] = [
  { label: "Junction", cell: ({ junction }) => junction },
  { label: "Latest hour", cell: ({ hour }) => `${day(hour)} ${clock(hour)}` },
  { label: "Vehicles", unit: "in that hour", isNumber: true, cell: ({ vehicles }) => decimal(vehicles) },
  {
    label: "Vehicles",
    unit: "in the last day",
    isNumber: true,
    cell: ({ vehiclesInDay }) => decimal(vehiclesInDay),
  },
  { label: "Hours counted", unit: "of 24", isNumber: true, cell: ({ hours }) => decimal(hours) },
];

export function junctionsPanel(store: Store): HTMLElement {
  const body = scroller();
  const element = card("junctions", "Junction counts", "the busiest first", body);
  store.watch(["sky"], ({ sky: { roads } }) => {
    element.hidden = roads.junctions.length === 0;
    fill(body, plainTable(JUNCTION_COLUMNS, roads.junctions.slice(0, MOST_LISTED)));
  });
  return element;
}
