import { byName, type Catalogue } from "../../engine/catalogue/catalogue.ts";
import type { DerivedTable } from "../../engine/catalogue/relations.ts";
import type { Column } from "../../lake/table-spec.ts";

/** How an indicator is put to people. Its rule is `sql/usage/<key>.sql`. */
interface Question {
  key: string;
  title: string;
  /** Sort terms that put its rows in reading order. */
  order: string;
  /** Its title where flights come from positions, if that changes what it measures. */
  titleFromPositions?: string;
}

export interface Indicator extends Question {
  table: DerivedTable;
  /** The columns of the answer; the table also has those of its coverage. */
  answer: readonly Column[];
}

export const QUESTIONS: readonly Question[] = [
  { key: "busiest_airline", title: "Busiest airline", order: "airline_icao" },
  { key: "regional_leaders", title: "Regional leaders", order: "continent, airline_icao" },
  { key: "longest_flight", title: "Longest flight by distance", order: "flight_id" },
  {
    key: "longest_duration",
    title: "Longest flight by time",
    titleFromPositions: "Longest time since a take-off that was seen",
    order: "flight_id",
  },
  { key: "average_flight_length", title: "Average flight length", order: "continent" },
  { key: "top_manufacturer", title: "Top manufacturer", order: "manufacturer" },
  {
    key: "top_models",
    title: "Top models by airline country",
    order: "airline_country, rank, aircraft_code",
  },
  { key: "airport_imbalance", title: "Most unbalanced airport", order: "airport_iata, airport_icao" },
];

export function indicatorsIn({ derived, views }: Catalogue): Indicator[] {
  const coverage = byName(views, "usage.indicator_coverage").columns;
  return QUESTIONS.map((question) => {
    const table = byName(derived, `usage.${question.key}`);
    return { ...question, table, answer: table.columns.filter((column) => !coverage.includes(column)) };
  });
}
