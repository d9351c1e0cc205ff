import { drop } from "../../jobs/upkeep/drop.ts";
import type { Handler } from "../action.ts";
import { formatBytes } from "../text-table.ts";

export const dropHandler: Handler<object> = async (session, _flags, names) => {
  const dropped = await drop(session, names);
  session.terminal.json({ dropped });
  for (const { table, bytes } of dropped)
    session.terminal.report(`Dropped ${table}, which freed ${formatBytes(bytes)}.`);
};
