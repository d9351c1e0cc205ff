import { describeOutdated, remedyFor } from "../../engine/provenance/history.ts";
import { EXIT, InputError } from "../../errors.ts";
import { verify } from "../../jobs/upkeep/verify.ts";
import { count } from "../../log.ts";
import { type Handler, type RangeFlags, rangeOf } from "../action.ts";
import { textTable } from "../text-table.ts";

export const verifyHandler: Handler<RangeFlags> = async (session, flags) => {
  const { terminal, lake } = session;
  if (!lake.exists) throw new InputError(`There is no lake at ${lake.store.url}. Check --lake.`);
  const { dataFiles, rawObjects, accounts, behind, outdated, problems } = await verify(
    session,
    rangeOf(flags),
  );
  terminal.json({
    whole: problems.length === 0,
    data_files: dataFiles,
    raw_objects: rawObjects,
    accounts,
    behind,
    out_of_date: [...new Set(outdated.map(({ table }) => table))],
    problems,
  });
  if (accounts.length > 0) {
    const rows = accounts.map((each) => [
      each.table,
      ...[each.records, each.formatted, each.duplicates, each.conflicts, each.rejected].map((n) => count(n)),
    ]);
    terminal.report(
      textTable(["table", "raw records", "formatted", "duplicates", "conflicts", "rejected"], rows),
    );
  }
  for (const table of behind)
    terminal.warn(`${table} has input still to read, so its rows were not checked against it.`);
  for (const each of outdated)
    terminal.warn(
      `${describeOutdated(each)} Those rows are not checked against their input until "${remedyFor(each)}".`,
    );
  if (problems.length === 0) {
    terminal.report(
      `The lake is whole: checked ${count(dataFiles, "data file")} and ${count(rawObjects, "raw object")}.`,
    );
    return EXIT.done;
  }
  for (const problem of problems) terminal.error(problem);
  terminal.error(`Found ${count(problems.length, "problem")}.`);
  return EXIT.failed;
};
