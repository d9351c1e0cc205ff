import { isIncremental } from "../../engine/catalogue/declare.ts";
import type { DerivedTable } from "../../engine/catalogue/relations.ts";
import { planChunks } from "../../engine/chunks.ts";
import { jobOn, prepareQuery, slicesOf } from "../../engine/derive/job.ts";
import { type InputAt, inputSpans, inputsOf } from "../../engine/derive/ranges.ts";
import { ceilToGrain, grainAt, wholeGrains } from "../../engine/grain.ts";
import { recomputable } from "../../engine/provenance/history.ts";
import { rowsOf } from "../../lake/delta/actions.ts";
import { identifier, startsIn } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { intersect, isEmpty, type Range, widen } from "../../lake/range.ts";
import { DAY, HOUR } from "../../time.ts";
import type { Context } from "../context.ts";

const CHUNKS_SAMPLED = 3;
const GRAINS_SAMPLED = 8;
const WIDEST = 32 * DAY;
/** Sums in another order differ in their last digits. */
const TOLERANCE = 1e-9;

/**
 * Finds a table whose rows depend on where its ranges were cut, as when its look-back is too short. A sample is
 * computed again with far more input than declared, which shows up rows that were stored a few at a time; and a grain
 * at a time, which shows up those that were stored together.
 */
export async function checkReach(context: Context, table: DerivedTable, asked: Range): Promise<string[]> {
  if (!isIncremental(table)) return [];
  const { lake, settings } = context;
  const stored = await lake.snapshot(table);
  const inputs = await inputsOf(lake, table);
  const mendable = await recomputable(context, table, stored);
  const range = wholeGrains(
    intersect(asked, { ...mendable, from: ceilToGrain(mendable.from, table) }),
    table,
  );
  const budget = settings.engine.chunk_rows;
  const chunks = isEmpty(range)
    ? []
    : await planChunks(await inputSpans(table, inputs, range), {
        table,
        grain: table.grain,
        timezone: table.timezone,
        budget: budget / 4,
      });

  for (const chunk of evenly(chunks, CHUNKS_SAMPLED)) {
    const problem = await lake.withWorkspace(
      async (workspace) => {
        const differsIn = async (part: Range, extra: number): Promise<string | undefined> => {
          const query = await prepareQuery(
            context,
            jobOn(context, workspace, table, part),
            table,
            slicesOf(inputs, part, extra),
          );
          await workspace.mount(stored, part, "stored");
          return firstDifference(workspace, table, `from (${query}) where ${startsIn(table, part)}`);
        };
        const wide = await differsIn(chunk, await affordableMargin(table, inputs, chunk, budget));
        if (wide) return wide;
        for (const time of await sampleTimes(workspace, table)) {
          const narrow = await differsIn(grainAt(time, table), 0);
          if (narrow) return narrow;
        }
        return undefined;
      },
      { rows: chunk.rows },
    );
    await lake.store.release();
    if (!problem) continue;
    return [
      `${table.name} gives other rows when it is computed in other ranges:${problem}\n` +
        `In ${table.sql.path}, raise look_back, look_ahead or grain to cover all that a row reads, and order ` +
        "whatever picks one row of several. The next run then computes it again.",
    ];
  }
  return [];
}

/** The last item, the first, and others at even steps between. */
function evenly<T>(items: readonly T[], most: number): T[] {
  const places = Array.from({ length: most }, (_, step) =>
    Math.round(((items.length - 1) * (most - 1 - step)) / (most - 1)),
  );
  return [...new Set(places)].flatMap((place) => items[place] ?? []);
}

/** How much more time to show on either side: as much as about a chunk of input covers. */
async function affordableMargin(
  table: DerivedTable,
  inputs: readonly InputAt[],
  chunk: Range,
  budget: number,
): Promise<number> {
  let margin = Math.max(HOUR, table.grain);
  const rowsWithin = async (extra: number): Promise<number> =>
    rowsOf(await inputSpans(table, inputs, widen(chunk, extra, extra)));
  while (margin < WIDEST && (await rowsWithin(2 * margin)) <= budget) margin *= 2;
  return margin;
}

/** A time in each of some grains that have rows in `stored`, spread by a hash. */
async function sampleTimes(workspace: Workspace, { time = "", grain }: DerivedTable): Promise<number[]> {
  const rows = await workspace.rows<{ start: number }>(`
    from (select min(ms) as start from (select epoch_ms(${identifier(time)}) as ms from stored) group by floor_to(ms, ${grain}))
    order by md5(start::varchar) limit ${GRAINS_SAMPLED}`);
  return rows.map(({ start }) => start);
}

/** Sorts `stored` and a query's rows alike, and describes the first pair that differs. */
async function firstDifference(
  workspace: Workspace,
  { columns }: DerivedTable,
  query: string,
): Promise<string | undefined> {
  const names = (isDouble: boolean): string[] =>
    columns.filter(({ type }) => (type === "double") === isDouble).map(({ name }) => identifier(name));
  const order = [...names(false), ...names(true).map((name) => `try_cast(${name} as float)`), ...names(true)];
  const numbered = (rows: string): string =>
    `select row_number() over (order by ${order.join(", ")}) as place, struct_pack(*columns(*)) as row from (${rows})`;
  const same = [
    "a.place = b.place",
    ...names(false).map((name) => `a.row.${name} is not distinct from b.row.${name}`),
    ...names(true).map(
      (name) =>
        `(a.row.${name} is not distinct from b.row.${name} or abs(a.row.${name} - b.row.${name}) <= ${TOLERANCE} * greatest(1, abs(a.row.${name})))`,
    ),
  ];
  const [pair] = await workspace.rows<Record<"stored" | "computed", string | null>>(`
    select to_json(a.row)::varchar as stored, to_json(b.row)::varchar as computed
    from (${numbered("from stored")}) as a full join (${numbered(query)}) as b on a.place = b.place
    where (${same.join(" and ")}) is not true order by coalesce(a.place, b.place) limit 1`);
  return pair && `\n  stored:   ${pair.stored ?? "no row"}\n  computed: ${pair.computed ?? "no row"}`;
}
