import type { SqlValue } from "../../lake/duckdb/sql-text.ts";
import { sha256OfText } from "../../lake/store/hash.ts";
import { type ComputedTable, isCustom, isDerived } from "../catalogue/relations.ts";
import { type Context, parameterFor, rulesOf } from "../context.ts";
import { lookupOf } from "../format/lookup.ts";
import { namesIn, packagedSql, parametersIn, withoutLayout } from "../sql-files.ts";

/** All that decides a table's rows, besides its inputs. */
export interface Definition {
  /** A hash of its SQL and its header, with the steps, views and macros that it uses. Comments play no part. */
  sql: string;
  /** The settings that those read. */
  settings: Record<string, SqlValue>;
  /** The version of its saved model. */
  model?: number | undefined;
  /** The view that fills in its unknown values, if the lake has data for that. */
  lookup?: string | undefined;
}

/** A view can gain a column in such a line, and the tables that read its others stay up to date. */
const UNREAD_LINE = /^.*-- no table reads this$/gm;

const analysed = new WeakMap<ComputedTable, { hash: string; parameters: Set<string> }>();
let macros: Map<string, string> | undefined;

export async function definitionOf(context: Context, table: ComputedTable): Promise<Definition> {
  const { hash, parameters } = analysed.get(table) ?? analyse(table);
  analysed.set(table, { hash, parameters });
  const model = isDerived(table) ? table.code.model : undefined;
  const settings = Object.entries(rulesOf(context)).filter(
    ([name]) => parameters.has(parameterFor(name)) || model?.settings.includes(name),
  );
  return {
    sql: hash,
    settings: Object.fromEntries(settings),
    model: await model?.newestVersion?.(context.lake),
    lookup: isDerived(table) ? undefined : (await lookupOf(context, table))?.name,
  };
}

/** What has changed from one definition to another, for people. Empty when they give the same rows. */
export function differences(before: Definition, after: Definition): string[] {
  if (before.sql !== after.sql) return ["its definition has changed"];
  const settings = Object.entries(after.settings)
    .filter(([name, value]) => before.settings[name] !== value)
    .map(([name, value]) => `the setting ${name} was ${before.settings[name]} and is ${value}`);
  const model =
    before.model === after.model ? [] : [`the model was version ${before.model} and is ${after.model}`];
  const lookup =
    before.lookup === after.lookup
      ? []
      : [before.lookup ? `${before.lookup} is empty now` : `${after.lookup} was empty then`];
  return [...settings, ...model, ...lookup];
}

function analyse(table: ComputedTable): { hash: string; parameters: Set<string> } {
  const texts = textsOf(table).map((text) => withoutLayout(text.replace(UNREAD_LINE, "")));
  const layout = [table.time, table.partition, table.columns.map(({ name, type }) => [name, type])];
  // A rule that format 1 lacked counts only where a table uses it, so that the others keep their hashes.
  const rules: unknown[] = isDerived(table)
    ? [
        table.grain,
        table.newest,
        table.inputs.map((input) => [input.table.name, input.lookBack, input.lookAhead]),
      ]
    : [table.key, table.prefer, table.tieBreak, table.isForecast].filter((rule, index) => index < 2 || rule);
  if (isDerived(table) && table.timezone) rules.push(table.timezone);
  const whole = JSON.stringify([layout, rules, texts, macrosIn(texts)]);
  return {
    hash: sha256OfText(whole).slice(0, 16),
    parameters: new Set([
      ...texts.flatMap(parametersIn).map(({ name }) => name),
      ...(isDerived(table) && typeof table.newest === "string" ? [table.newest] : []),
    ]),
  };
}

function textsOf(table: ComputedTable): string[] {
  if (!isDerived(table))
    return [table.name, ...(table.lookup ? [table.lookup.sql] : [])].map((name) => packagedSql(name).text);
  return [
    ...[table, ...table.steps, ...table.views].map(({ sql }) => sql.text),
    ...(table.code.model?.sql ?? []).map((name) => packagedSql(name).text),
    // Stored rows are held to a user's new check by computing them again. A release's new check changes no row.
    ...(isCustom(table) ? table.checks.map(({ condition }) => condition) : []),
    ...(isCustom(table) ? table.keys.map(({ columns }) => `unique ${columns}`) : []),
  ];
}

/** The macros that the texts call, and that those call in turn. A release can then add others and change no table. */
function macrosIn(texts: readonly string[]): string[] {
  macros ??= new Map(
    withoutLayout(packagedSql("macros").text)
      .split(/\s*\bcreate macro /)
      .map((macro) => [macro.slice(0, macro.indexOf("(")).trim(), macro]),
  );
  const used = new Set(texts);
  for (const text of used) for (const name of namesIn(text)) used.add(macros.get(name) ?? text);
  return [...used].filter((text) => !texts.includes(text)).sort();
}
