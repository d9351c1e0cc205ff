import { SkysafeError } from "../../errors.ts";
import { identifier, literal, startsIn } from "../../lake/duckdb/sql-text.ts";
import { align, widen } from "../../lake/range.ts";
import { count } from "../../log.ts";
import { isoTime } from "../../time.ts";
import { isIncremental } from "../catalogue/declare.ts";
import { type DerivedTable, isCustom, type Job } from "../catalogue/relations.ts";

const ROWS_SHOWN = 3;
const LONGEST_ROW = 300;

/** Throws unless the rows of a table's query pass its checks. Gives a query for those same rows. */
export async function checked(job: Job, table: DerivedTable, query: string): Promise<string> {
  const isTimeTrusted = !isCustom(table) || !isIncremental(table);
  if (table.checks.length === 0 && isTimeTrusted) return query;
  await job.workspace.table("result", query);
  if (!isTimeTrusted) await checkTimes(job, table);
  for (const { condition, line } of table.checks) {
    const text = job.sql({ path: table.sql.path, text: condition });
    const found = await offenders(job, `${startsIn(table, job.range)} and (${text}) is not true`);
    if (!found) continue;
    throw new SkysafeError(
      `${table.sql.path}, line ${line}: the check "${condition}" does not hold for ${found}\n` +
        `${table.name} stays as it was. Correct the query or the check (a NULL fails it), or withdraw the data.`,
    );
  }
  return "from result";
}

/** A row outside the range is dropped, so one that no other range can give would be lost unnoticed. */
async function checkTimes(job: Job, table: DerivedTable): Promise<void> {
  const time = identifier(table.time ?? "");
  const undated = await offenders(job, `${time} is null`);
  if (undated) {
    throw new SkysafeError(
      `${table.sql.path}: ${table.time} is NULL in ${undated}\nThe time column needs a value: filter such rows out.`,
    );
  }
  // Rows that last are read with every range that they touch, however long ago they began.
  if (table.inputs.some((input) => input.table.until)) return;
  const reach = Math.max(...table.inputs.map(({ lookBack, lookAhead }) => lookBack + lookAhead));
  const { from, to } = align(widen(job.range, reach, reach), table.grain);
  const strays = await offenders(
    job,
    `${time} < ${literal(new Date(from))} or ${time} >= ${literal(new Date(to))}`,
  );
  if (!strays) return;
  throw new SkysafeError(
    `${table.sql.path}: computing ${isoTime(job.range.from)} to ${isoTime(job.range.to)} gave a value of ${table.time} ` +
      `outside those times in ${strays}\nIf the query rounds times, declare that, as in "-- grain: 1h". ` +
      'If it moves them, declare how far with "look_back:" or "look_ahead:".',
  );
}

/** How many rows of `result` meet a condition, and the first few, for people. */
async function offenders({ workspace }: Job, condition: string): Promise<string | undefined> {
  const total = await workspace.number(`select count(*) from result where ${condition}`);
  if (total === 0) return undefined;
  const rows = await workspace.rows<{ text: string }>(
    `select left(to_json(struct_pack(*columns(*)))::varchar, ${LONGEST_ROW}) as text
     from (from result where ${condition}) order by all limit ${ROWS_SHOWN}`,
  );
  return [
    `${count(total, "row")}${total > ROWS_SHOWN ? ", such as" : ""}:`,
    ...rows.map(({ text }) => text),
  ].join("\n  ");
}
