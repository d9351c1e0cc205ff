import type { AirportHour } from "../../data.ts";
import { card, fill, h, meter, nothing, plainTable, scroller, type TableColumn } from "../dom.ts";
import { decimal } from "../format.ts";
import type { Reveal, Store } from "../store.ts";
import { hoursOf } from "./airport.ts";
import { link } from "./parts.ts";

const MOST_LISTED = 30;

interface Row extends Pick<AirportHour, "takeoffs" | "landings" | "goArounds"> {
  code: string;
  name: string | null;
}

/** The busiest airports in the map's view. */
export function airportsPanel(store: Store, reveal: Reveal): HTMLElement {
  const body = scroller();
  store.watch(["sky", "scenery", "isInView"], (state) => {
    const rows = state.scenery.airports
      .filter((airport) => state.scenery.hours.has(airport.code) && state.isInView(airport))
      .map(({ code, name }): Row => {
        const hours = hoursOf(code, state);
        const total = (field: "takeoffs" | "landings" | "goArounds"): number =>
          hours.reduce((sum, hour) => sum + (hour[field] ?? 0), 0);
        return {
          code,
          name,
          takeoffs: total("takeoffs"),
          landings: total("landings"),
          goArounds: hours.some(({ goArounds }) => goArounds !== null) ? total("goArounds") : null,
        };
      })
      .filter(({ takeoffs, landings, goArounds }) => takeoffs + landings + (goArounds ?? 0) > 0)
      .sort((a, b) => b.takeoffs + b.landings - a.takeoffs - a.landings)
      .slice(0, MOST_LISTED);
    const most = Math.max(1, ...rows.flatMap(({ takeoffs, landings }) => [takeoffs, landings]));
    const columns: TableColumn<Row>[] = [
      {
        label: "Airport",
        cell: ({ code, name }) =>
          h(
            "span",
            {},
            link(code, () => reveal.airport(code), name),
            name && h("span", { class: "muted" }, ` ${name}`),
          ),
      },
      {
        label: "Take-offs",
        isNumber: true,
        cell: ({ takeoffs }) => meter(decimal(takeoffs), takeoffs / most),
      },
      {
        label: "Landings",
        isNumber: true,
        cell: ({ landings }) => meter(decimal(landings), landings / most),
      },
      { label: "Go-arounds", isNumber: true, cell: ({ goArounds }) => decimal(goArounds) },
    ];
    fill(
      body,
      rows.length > 0 ? plainTable(columns, rows) : nothing("No take-off or landing was seen in this view."),
    );
  });
  return card("airports", "Airports", "the busiest in view, over the last day", body);
}
