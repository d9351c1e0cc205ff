import { LAYERS, type Layer, layerOf, type View } from "../engine/catalogue/relations.ts";
import { rejected } from "../engine/format/rejected.ts";
import { rawFiles } from "../engine/raw/raw-files.ts";
import { InputError } from "../errors.ts";
import type { TableSpec } from "../lake/table-spec.ts";
import { didYouMean } from "../suggest.ts";
import { hazardsSubject } from "./hazards/tables.ts";
import { dashboardSubject } from "./positions/dashboard.ts";
import { flightsSubject } from "./positions/tables.ts";
import { tracksSubject } from "./positions/tracks.ts";
import { referenceSubject } from "./reference/tables.ts";
import { roadSubject } from "./road/tables.ts";
import { routesSubject } from "./routes/subject.ts";

/** Each subject comes after those that it reads. */
const SUBJECTS = [
  referenceSubject,
  flightsSubject,
  tracksSubject,
  hazardsSubject,
  dashboardSubject,
  routesSubject,
  roadSubject,
];

export const FORMATTED = SUBJECTS.flatMap((subject) => subject.formatted);
export const DERIVED = SUBJECTS.flatMap((subject) => subject.derived);
export const VIEWS = SUBJECTS.flatMap((subject) => subject.views);

const depth = (table: TableSpec): number => LAYERS.indexOf(layerOf(table) as Layer);

/** Every stored table, layer by layer. */
export const TABLES: TableSpec[] = [rawFiles, ...FORMATTED, rejected, ...DERIVED].sort(
  (a, b) => depth(a) - depth(b),
);

export const RELATIONS: (TableSpec | View)[] = [...TABLES, ...VIEWS];

/** A table or view by its full name, or by its own if no other has it. */
export function findRelation(name: string): TableSpec | View {
  const wanted = name.toLowerCase();
  const matches = RELATIONS.filter((each) => each.name === wanted || each.name.endsWith(`.${wanted}`));
  const names = (matches.length > 0 ? matches : RELATIONS).map((each) => each.name);
  if (matches.length > 1)
    throw new InputError(`"${name}" could be ${names.join(" or ")}. Give the full name.`);
  if (matches[0]) return matches[0];
  const known = wanted.includes(".") ? names : names.map((each) => each.replace(/^.*\./, ""));
  throw new InputError(
    `There is no table "${name}".${didYouMean(wanted, known)} "skysafe tables" lists them.`,
  );
}
