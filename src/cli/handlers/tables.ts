import { findRelation, publicRelations } from "../../engine/catalogue/catalogue.ts";
import type { Relation } from "../../engine/catalogue/relations.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { describeColumns, describeRelation } from "../../jobs/upkeep/table-facts.ts";
import { count } from "../../log.ts";
import type { Handler } from "../action.ts";
import { type Session, warnIfNoLake } from "../session.ts";
import { formatBytes, textTable } from "../text-table.ts";

export const tablesHandler: Handler<object> = async (given, _flags, [name]) => {
  const session = await withStoredTables(given);
  for (const { message } of session.catalogue.custom?.problems.values() ?? []) session.terminal.warn(message);
  if (name !== undefined) return showColumns(session, findRelation(session.catalogue, name));
  warnIfNoLake(session);
  const all = await Promise.all(
    publicRelations(session.catalogue).map((relation) => describeRelation(session, relation)),
  );
  if (session.terminal.json(all)) return;
  const lines = all.map(({ name, rows, bytes, from, to }) => {
    return [name, rows === undefined ? "view" : count(rows), bytes ? formatBytes(bytes) : "", from, to];
  });
  session.terminal.print(
    textTable(["table", "rows", "size", "from", "to"], lines, [false, true, true, false, false]),
  );
};

async function showColumns(session: Session, relation: Relation): Promise<void> {
  const { terminal } = session;
  const facts = await describeRelation(session, relation);
  const columns = describeColumns(relation);
  if (terminal.json({ ...facts, columns })) return;
  terminal.print([facts.name, facts.description].filter(Boolean).join(": "));
  if (facts.rows !== undefined) {
    terminal.print(
      `${count(facts.rows, "row")}${facts.from ? ` from ${facts.from} to ${facts.to}` : ""}, in ${facts.location}`,
    );
  }
  terminal.print(textTable(["column", "type", "unit", "meaning"], columns.map(Object.values)));
}
