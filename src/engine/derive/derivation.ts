import { SkysafeError } from "../../errors.ts";
import { differing } from "../../lake/differences.ts";
import { ALL_TIME, clip, hull, type Range } from "../../lake/range.ts";
import { isoTime } from "../../time.ts";
import { readersOf } from "../catalogue/catalogue.ts";
import { isIncremental } from "../catalogue/declare.ts";
import { type DerivedTable, isCustom } from "../catalogue/relations.ts";
import type { Context } from "../context.ts";
import { hasReadAnything, marksOf } from "../cursor.ts";
import { localExecutor, type WorkOptions } from "../executor.ts";
import { expiredPast, hasExpired, restoredMark } from "../expiry.ts";
import { wholeGrains } from "../grain.ts";
import type { Provenance } from "../provenance/provenance.ts";
import type { Counts } from "../report.ts";
import { brokenRule } from "./checks.ts";
import type { Computation } from "./computation.ts";
import { type Plan, planFor, propertiesOf } from "./plan.ts";

/** One attempt to bring a derived table up to date. It gives nothing if there is nothing to do. */
export async function derive(
  context: Context,
  table: DerivedTable,
  redo: readonly Range[],
  options: WorkOptions,
): Promise<Counts | "conflict" | undefined> {
  const plan = await planFor(context, table, redo, options);
  if (!plan) return undefined;
  const { computation } = plan;
  const { transaction } = computation;
  const provenance = provenanceAfter(plan);
  await (options.executor ?? localExecutor)
    .compute(computation, plan.ranges)
    .then(() => enforceRules(computation, provenance))
    .catch((error) => transaction.abandon(error));
  const computed = transaction.changed;
  // After a rebuild, readers follow wherever rows were computed, and not only where they differ.
  if (!options.redo && readersOf(context.catalogue, [table.name]).length > 0)
    transaction.changed = await differing(transaction);
  if ((await commit(plan, provenance)) === "conflict") return "conflict";
  if (!computation.isDistributed && !options.skipsReviews) await computation.review(computed);
  return { read: Math.round(computation.counts.read), written: computation.counts.written };
}

function provenanceAfter({ computation, provenance, ranges, stale }: Plan): Provenance {
  const { table, transaction, frozenBefore } = computation;
  const filled = ranges.map((range) => (isIncremental(table) ? wholeGrains(range, table) : ALL_TIME));
  const computed = clip(filled, { from: frozenBefore, to: ALL_TIME.to });
  // A table's first computation has nothing to follow.
  const stuck = hasReadAnything(transaction.base)
    ? clip(stale, { from: ALL_TIME.from, to: frozenBefore })
    : [];
  return provenance.after({ computed, filled, postponed: stale, stuck });
}

async function enforceRules(
  { context, table, transaction }: Computation,
  provenance: Provenance,
): Promise<void> {
  if (table.isLeftToVerify) return;
  const scope = { ranges: transaction.changed, outdated: [...provenance.pending, ...provenance.outdated] };
  const broken = await brokenRule(context, table, transaction, scope);
  if (!broken) return;
  const remedy = isCustom(table)
    ? "Correct the query, its data or that line (a NULL fails a check)."
    : "That is a fault of skysafe's: please report it. Withdrawing the file that has those rows lets the table go on.";
  throw new SkysafeError(`${broken}\n${table.name} stays as it was. ${remedy}`);
}

/** The rows, the cursors and the provenance go in together. */
function commit(
  { computation, inputs, ranges, redo }: Plan,
  provenance: Provenance,
): Promise<"committed" | "conflict"> {
  const { table, transaction } = computation;
  return transaction.commit({
    operation: "WRITE",
    marks: {
      ...marksOf(inputs),
      ...forgottenBy(computation, ranges),
      ...(!inputs.some(({ input }) => hasExpired(input)) && restoredMark(transaction.base, redo)),
    },
    properties: propertiesOf(table, provenance),
  });
}

/** The mark of how much of a whole table's input had expired when it was last computed. */
const FORGOT_BEFORE = "skysafe.forgot_before";

/** A user's table without a time is computed from what is left of its input. It says so whenever more has expired. */
function forgottenBy(
  { context, table, transaction, inputs }: Computation,
  ranges: readonly Range[],
): Record<string, number> {
  if (!isCustom(table) || isIncremental(table) || ranges.length === 0) return {};
  const { to } = hull(inputs.map(({ input }) => expiredPast(input)));
  if (to <= (transaction.base.mark(FORGOT_BEFORE) ?? ALL_TIME.from)) return {};
  context.log.warn(
    `${table.name} no longer counts what lies before ${isoTime(to)}: it is computed whole, and retention has removed that input. ` +
      'To keep such rows, give it a "time:" line.',
  );
  return { [FORGOT_BEFORE]: to };
}
