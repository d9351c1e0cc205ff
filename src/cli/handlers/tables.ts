import { findRelation, relationsOf } from "../../engine/catalogue/catalogue.ts";
import { isView, type View } from "../../engine/catalogue/relations.ts";
import { type TableFacts, tableFacts } from "../../jobs/upkeep/table-facts.ts";
import { duckdbType, type TableSpec } from "../../lake/table-spec.ts";
import { count } from "../../log.ts";
import type { Handler } from "../action.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import { formatBytes, textTable } from "../text-table.ts";

interface Described extends Partial<TableFacts> {
  name: string;
  kind: "table" | "view";
  description: string;
  location?: string;
}

export const tablesHandler: Handler<object> = async (session, _flags, [name]) => {
  if (name !== undefined) return showColumns(session, findRelation(session.catalogue, name));
  warnIfNoLake(session);
  const all = await Promise.all(
    relationsOf(session.catalogue).map((relation) => describe(session, relation)),
  );
  if (session.terminal.json(all)) return;
  const lines = all.map(({ name, rows, bytes, from, to }) => {
    return [name, rows === undefined ? "view" : count(rows), bytes ? formatBytes(bytes) : "", from, to];
  });
  session.terminal.print(
    textTable(["table", "rows", "size", "from", "to"], lines, [false, true, true, false, false]),
  );
};

async function showColumns(session: Session, relation: TableSpec | View): Promise<void> {
  const { terminal } = session;
  const facts = await describe(session, relation);
  const columns = relation.columns.map(({ name, type, unit = null, description }) => {
    return { name, type: duckdbType(type), unit, description };
  });
  if (terminal.json({ ...facts, columns })) return;
  terminal.print(`${facts.name}: ${facts.description}`);
  if (facts.rows !== undefined) {
    terminal.print(
      `${count(facts.rows, "row")}${facts.from ? ` from ${facts.from} to ${facts.to}` : ""}, in ${facts.location}`,
    );
  }
  terminal.print(textTable(["column", "type", "unit", "meaning"], columns.map(Object.values)));
}

async function describe(session: Session, relation: TableSpec | View): Promise<Described> {
  const { name, description } = relation;
  if (isView(relation)) return { name, kind: "view", description };
  const location = `${session.lake.store.url}/${relation.path}`;
  return { ...(await tableFacts(session, relation)), kind: "table", description, location };
}
