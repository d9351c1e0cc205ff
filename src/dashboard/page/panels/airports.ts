import type { AirportDay } from "../../data.ts";
import { card, fill, h, nothing, plainTable, scroller, type TableColumn } from "../dom.ts";
import { decimal } from "../format.ts";
import type { Reveal, Store } from "../store.ts";
import { link, movementColumns } from "./parts.ts";

const MOST_LISTED = 30;

/** The busiest airports in the map's view. */
export function airportsPanel(store: Store, reveal: Reveal): HTMLElement {
  const body = scroller();
  store.watch(["sky", "scenery", "isInView"], ({ sky, scenery: { byCode }, isInView }) => {
    const rows = [...sky.days.values()]
      .filter(({ airport }) => {
        const place = byCode.get(airport);
        return place && isInView(place);
      })
      .slice(0, MOST_LISTED);
    const columns: TableColumn<AirportDay>[] = [
      {
        label: "Airport",
        cell: ({ airport }) => {
          const name = byCode.get(airport)?.name;
          return h(
            "span",
            {},
            link(airport, () => reveal.airport(airport), name),
            name && h("span", { class: "muted" }, ` ${name}`),
          );
        },
      },
      ...movementColumns(rows),
      { label: "Go-arounds", isNumber: true, cell: ({ goArounds }) => decimal(goArounds) },
    ];
    fill(
      body,
      rows.length > 0 ? plainTable(columns, rows) : nothing("No take-off or landing was seen in this view."),
    );
  });
  return card("airports", "Airports", "the busiest in view, over the last day", body);
}
