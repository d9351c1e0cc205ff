import { InputError, messageOf, SkysafeError } from "../../errors.ts";
import { rangeParameters, type SqlParameters, selectFiles } from "../../lake/duckdb/sql-text.ts";
import type { Workspace } from "../../lake/duckdb/workspace.ts";
import { ALL_TIME } from "../../lake/range.ts";
import type { TableSpec } from "../../lake/table-spec.ts";
import { didYouMean } from "../../suggest.ts";
import { HOUR } from "../../time.ts";
import {
  type Catalogue,
  type CustomTables,
  extended,
  noSuchTable,
  relationsOf,
  type TableFile,
} from "../catalogue/catalogue.ts";
import { declaresView, declareTable, declareView } from "../catalogue/declare.ts";
import { DefinitionError, Header } from "../catalogue/header.ts";
import { type DerivedTable, isView, type Relation, SEARCH_PATH, type View } from "../catalogue/relations.ts";
import { type Context, ruleParameters } from "../context.ts";
import { zoneNamedIn } from "../derive/strays.ts";
import { packagedSql, parametersIn, type SqlFile, withParameters } from "../sql-files.ts";
import { defineViews } from "../views.ts";
import { describedColumns, type ResultColumn, storedColumns } from "./columns.ts";
import { declareCopy, heldTable } from "./copies.ts";
import { pathOf } from "./files.ts";
import { lineAt, parseQuery } from "./parse.ts";

/** The catalogue with the tables and views of some files. A file with a mistake gives a problem instead. */
export function compile(context: Context, custom: CustomTables): Promise<Catalogue> {
  return context.lake.withWorkspace(async (workspace) => {
    const unstable = await workspace.rows<{ name: string }>(packagedSql("custom/unstable_functions").text);
    const compiler = new Compiler(context, workspace, new Set(unstable.map(({ name }) => name)), custom);
    for (const file of custom.data)
      await compiler.attempt(file.name, () => declareCopy(context, workspace, file));
    for (const file of custom.files) await compiler.relationOf(file, []);
    const catalogue = extended(context.catalogue, [...compiler.compiled.values()]);
    return { ...catalogue, custom: { ...custom, problems: compiler.problems } };
  });
}

/** Learns each query's inputs from DuckDB's parser, and its columns by planning it on empty tables. */
class Compiler {
  /** Each after those that it reads. */
  readonly compiled = new Map<string, Relation>();
  readonly problems: Map<string, InputError>;
  readonly #files: readonly TableFile[];

  constructor(
    readonly context: Context,
    readonly workspace: Workspace,
    readonly unstable: ReadonlySet<string>,
    { files, problems }: CustomTables,
  ) {
    this.#files = files;
    this.problems = new Map(problems);
  }

  /** `readers` are the tables that are waiting for this one. */
  async relationOf(file: TableFile, readers: readonly string[]): Promise<Relation | undefined> {
    if (!this.compiled.has(file.name) && !this.problems.has(file.name))
      await this.attempt(file.name, () => this.#compile(file, [...readers, file.name]));
    return this.compiled.get(file.name);
  }

  async attempt(name: string, declare: () => Promise<Relation>): Promise<void> {
    try {
      this.compiled.set(name, await declare());
    } catch (error) {
      if (!(error instanceof SkysafeError)) throw error;
      this.problems.set(name, error instanceof InputError ? error : new InputError(error.message));
    }
  }

  async #compile(file: TableFile, chain: readonly string[]): Promise<DerivedTable | View> {
    const { name, path } = file;
    const { text, reads } = await this.#resolveNames(file, chain);
    const header = new Header({ path, text }, "custom");
    const parameters = {
      ...ruleParameters(this.context),
      ...(!declaresView(header) && rangeParameters(ALL_TIME)),
    };
    for (const table of reads.flatMap((each) =>
      isView(each) ? each.inputs.map((input) => input.table) : each,
    ))
      await this.workspace.view(table.name, selectFiles(table, []));
    await defineViews(this.context, this.workspace, reads.filter(isView));
    const columns = describedColumns(header, await this.#describe(header.file, parameters));
    for (const warning of header.warnings) this.context.log.warn(warning);
    if (declaresView(header)) return declareView({ name, header, reads, columns });

    const held = await heldTable(this.context.lake, name).catch(() => undefined);
    const table = declareTable({
      name,
      path: pathOf(name),
      header,
      reads,
      columns: storedColumns(header, columns, held?.rows ? held.spec.columns : []),
    });
    const zone = table.grain > HOUR && !table.timezone && zoneNamedIn(table);
    if (zone)
      this.context.log.warn(
        `${path}: its grain goes by UTC. For the days of ${zone}, add "-- timezone: ${zone}".`,
      );
    await this.workspace.view("result", selectFiles(table, []));
    for (const { condition, line } of table.checks) {
      // On its own first, so that it cannot close the bracket that it is put in.
      for (const query of [`from result where ${condition}`, `from result where (${condition}\n)`]) {
        const { references } = await parseQuery(this.workspace, { path, text: query }, this.unstable, line);
        if (references.length > 1)
          throw header.error({ line }, "a check can read only the columns of its own row.");
      }
      await this.#describe({ path, text: `from result where ${condition}` }, parameters, line);
    }
    return table;
  }

  /** Finds what a query reads, and writes each short name in full, as `skysafe sql` would take it. */
  async #resolveNames(
    file: TableFile,
    chain: readonly string[],
  ): Promise<{ text: string; reads: Relation[] }> {
    const parsed = await parseQuery(this.workspace, file, this.unstable);
    const builtIn = relationsOf(this.context.catalogue);
    const names = [...builtIn, ...this.#files]
      .map(({ name }) => name)
      .concat(...this.compiled.keys(), ...this.problems.keys());
    const reads = new Set<Relation>();
    let [text, copied] = ["", 0];
    for (const { name: written, index } of parsed.references) {
      const fail = (problem: string): DefinitionError =>
        new DefinitionError(file, lineAt(parsed.text, index), problem);
      const name =
        [written, ...SEARCH_PATH.map((schema) => `${schema}.${written}`)].find((each) =>
          names.includes(each),
        ) ?? (await this.#lastCopy(written.replace(/^(custom\.)?/, "custom.")))?.name;
      if (!name) throw fail(noSuchTable(written, names));
      if (chain.includes(name)) {
        throw fail(
          `this makes a cycle: ${[...chain.slice(chain.indexOf(name)), name].join(" reads ")}. Remove one of those steps.`,
        );
      }
      const other = this.#files.find((each) => each.name === name);
      const relation = other
        ? await this.relationOf(other, chain)
        : (builtIn.find((each) => each.name === name) ??
          this.compiled.get(name) ??
          (await this.#lastCopy(name)));
      if (!relation) throw fail(`${file.name} is held back until the file of ${name} is corrected.`);
      reads.add(relation);
      text += parsed.text.slice(copied, index) + name.slice(0, -written.length);
      copied = index;
    }
    return { text: text + parsed.text.slice(copied), reads: [...reads] };
  }

  /** The rows of a data file that has broken, is gone, or is on another machine. */
  async #lastCopy(name: string): Promise<TableSpec | undefined> {
    const held = /^custom\.\w+$/.test(name) ? await heldTable(this.context.lake, name) : undefined;
    if (!held?.copyOf) return undefined;
    this.compiled.set(name, held.spec);
    return held.spec;
  }

  async #describe(file: SqlFile, parameters: SqlParameters, firstLine = 1): Promise<ResultColumn[]> {
    for (const { name, index } of parametersIn(file.text)) {
      if (Object.hasOwn(parameters, name)) continue;
      const problem = `$${name} is not a threshold that SQL can read.${didYouMean(name, Object.keys(parameters))}`;
      throw new DefinitionError(file, firstLine - 1 + lineAt(file.text, index), problem);
    }
    try {
      return await this.workspace.rows(
        `select column_name as name, column_type as type from (describe ${withParameters(file, parameters)})`,
      );
    } catch (error) {
      const [cause = "", line] = messageOf(error)
        .replaceAll(`${this.workspace.catalog}.`, "")
        .split(/\s*\nLINE (\d+):/);
      throw new DefinitionError(
        file,
        line || firstLine > 1 ? firstLine - 1 + Number(line ?? 1) : undefined,
        cause,
      );
    }
  }
}
