import { mapConcurrently } from "../../concurrency.ts";
import { backlog } from "../../engine/backlog.ts";
import { type DerivedTable, isCustom } from "../../engine/catalogue/relations.ts";
import { cursorOn } from "../../engine/cursor.ts";
import { withStoredTables } from "../../engine/custom/index.ts";
import { brokenRule } from "../../engine/derive/checks.ts";
import { hasExpired } from "../../engine/expiry.ts";
import { allOutdated, type Outdated, outdatedIn, provenanceOf } from "../../engine/provenance/history.ts";
import {
  describeQuarantined,
  isReadable,
  quarantinedFiles,
  remedyForRaw,
} from "../../engine/raw/life-cycle.ts";
import { checkListNotLost, checkListNotOlder, describeLostCommit } from "../../engine/raw/lost-list.ts";
import { findRawFiles, type RawFile, rawFiles } from "../../engine/raw/raw-files.ts";
import { remedyForFile } from "../../engine/remedies.ts";
import { hasCode, messageOf } from "../../errors.ts";
import { checkTable } from "../../lake/check-table.ts";
import { ALL_TIME, hull, intersect, isEmpty, type Range } from "../../lake/range.ts";
import { sha256Of } from "../../lake/store/hash.ts";
import { count } from "../../log.ts";
import { flightsWeather } from "../../subjects/catalogue.ts";
import { flights } from "../../subjects/formatted.ts";
import type { Context } from "../context.ts";
import { keepFindings } from "../notices.ts";
import { type Account, account } from "./account.ts";
import { checkReach } from "./check-reach.ts";

const OBJECTS_AT_ONCE = 64;

export interface Verification {
  dataFiles: number;
  rawObjects: number;
  accounts: Account[];
  /** Tables whose records were not counted, or recomputed, because they have input still to read. */
  behind: string[];
  /** Rows that other definitions or settings computed. The present ones cannot tell whether they are right. */
  outdated: Outdated[];
  problems: string[];
}

/** Checks the logs, the data files, the raw hashes and the counts, for the data of a range. It changes no table, and notes what it finds for `status`. */
export async function verify(given: Context, range: Range): Promise<Verification> {
  const context = await withStoredTables(given);
  const result = await check(context, range);
  // A reader of the lake may have no right to write to it.
  await keepFindings(context, range, result.problems).catch(() => {});
  // `status` finds these by itself.
  const quarantined = await quarantinedFiles(context.lake, range).catch(() => []);
  result.problems.push(
    ...describeQuarantined(quarantined),
    ...(await describeLostCommit(context.lake).catch(() => [])),
    ...[...(context.catalogue.custom?.problems.values() ?? [])].map(messageOf),
  );
  return result;
}

async function check(context: Context, range: Range): Promise<Verification> {
  const { lake, catalogue } = context;
  const result: Verification = {
    dataFiles: 0,
    rawObjects: 0,
    accounts: [],
    behind: [],
    outdated: [],
    problems: [],
  };
  const { problems } = result;
  // Last layer first: each table's version is then no newer than those of its inputs, even beside a run.
  for (const table of catalogue.tables.toReversed()) {
    const found = await checkTable(lake.table(table), range, (file) => remedyForFile(context, table, file));
    result.dataFiles += found.files;
    problems.push(...found.problems);
  }
  if (problems.length === 0) await checkListNotLost(lake).catch((error) => problems.push(messageOf(error)));
  // Nothing can be counted in tables that cannot be read.
  if (problems.length > 0) return result;

  const stored = (await findRawFiles(lake, await lake.snapshot(rawFiles), range)).filter(isReadable);
  for (; result.rawObjects < stored.length; await lake.store.release()) {
    const batch = stored.slice(result.rawObjects, result.rawObjects + OBJECTS_AT_ONCE);
    problems.push(...(await mapConcurrently(batch, 4, (file) => checkHash(context, file))).flat());
    result.rawObjects += batch.length;
    context.log.progress("verify raw", result.rawObjects, stored.length);
  }
  if (problems.length > 0) return result;

  for (const table of catalogue.formatted) {
    const cursor = await cursorOn(lake, await lake.snapshot(table), rawFiles, table.shape.name);
    await checkListNotOlder(table, cursor).catch((error) => problems.push(messageOf(error)));
    if ((await backlog(context, table)) > 0) result.behind.push(table.name);
    else if (
      (await lake.snapshot(table)).lastChange() >= 0 ||
      stored.some((file) => file.shape === table.shape.name)
    ) {
      const { outdated } = await provenanceOf(context, table, await lake.snapshot(table));
      const current = intersect(range, { from: hull(outdated).to, to: ALL_TIME.to });
      if (!isEmpty(current)) result.accounts.push(await account(context, table, current));
    }
  }
  for (const { table, lost, invented } of result.accounts) {
    if (lost > 0)
      problems.push(
        `${table} lacks ${count(lost, "raw record")}, which were not rejected either. Run "skysafe rebuild ${table}".`,
      );
    if (invented > 0)
      problems.push(
        `${table} or its rejects have ${count(invented, "row")} that no raw record explains. Run "skysafe rebuild ${table}".`,
      );
  }
  problems.push(...(await checkEnrichedRows(context)));
  result.outdated = await allOutdated(context);
  for (const table of catalogue.derived) problems.push(...(await checkRules(context, table, range)));
  for (const table of catalogue.derived.filter(isCustom)) {
    if (result.outdated.some((each) => each.table === table.name)) continue;
    if ((await backlog(context, table)) > 0) result.behind.push(table.name);
    else problems.push(...(await checkReach(context, table, range)));
  }
  return result;
}

async function checkRules(context: Context, table: DerivedTable, range: Range): Promise<string[]> {
  const snapshot = await context.lake.snapshot(table);
  const { pending, outdated } = await provenanceOf(context, table, snapshot);
  const broken = await brokenRule(context, table, snapshot, {
    ranges: [range],
    outdated: [...pending, ...outdated],
  });
  await context.lake.store.release();
  return broken
    ? [`${broken}\nRun "skysafe rebuild ${table.name}". If that does not mend it, please report it.`]
    : [];
}

async function checkHash({ lake }: Context, file: RawFile): Promise<string[]> {
  const remedy = `It came from ${file.origin}. ${remedyForRaw(file)}`;
  try {
    const hash = await sha256Of(await lake.store.localFile(file.path, { fresh: true }));
    return hash === file.raw_id ? [] : [`${file.path} has changed since it was stored. ${remedy}`];
  } catch (error) {
    return [
      `${file.path} ${hasCode(error, "ENOENT") ? "is missing" : `cannot be read: ${messageOf(error)}`}. ${remedy}`,
    ];
  }
}

async function checkEnrichedRows(context: Context): Promise<string[]> {
  const both = await Promise.all([flights, flightsWeather].map((table) => context.lake.snapshot(table)));
  const [formatted = 0, enriched = 0] = both.map((snapshot) => snapshot.totals.rows);
  const comparable =
    context.catalogue.derived.includes(flightsWeather) &&
    !both.some(hasExpired) &&
    !(await backlog(context, flightsWeather)) &&
    (await outdatedIn(context, flightsWeather)).every(({ isAutomatic }) => !isAutomatic);
  if (!comparable || formatted === enriched) return [];
  return [
    `${flightsWeather.name} has ${count(enriched, "row")}, and ${flights.name} has ${count(formatted)}. Run "skysafe rebuild ${flightsWeather.name}".`,
  ];
}
