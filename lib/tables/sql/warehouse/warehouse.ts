import { AnalysisError } from "../../../base/errors/lineal-error.js";
import { didYouMean } from "../../../base/errors/suggestion.js";
import type { SaveMode } from "../../../base/files/contract.js";
import { onDemand } from "../../../base/on-demand.js";
import type { ActionOptions } from "../../../core/rdd/run.js";
import type { Command } from "../../dataframe/commands.js";
import { SchemaPendingError } from "../../dataframe/later.js";
import type { PlanCache } from "../../dataframe/plan-cache.js";
import { Query, type QueryHost, type TableLayout, type TableWrites } from "../../dataframe/query.js";
import type { TableSource } from "../../formats/table-source.js";
import { rowsRelation, scanRelation } from "../../planner/analysis/relations.js";
import type { NewTable } from "./create.js";
import { parseDescription, storedText } from "./description.js";
import { folderForNew, folderOf, plainName, removeFolder, tableNamesIn } from "./folders.js";
import type { Insertion } from "./insert.js";
import { StoredTable } from "./stored-table.js";

const creating = onDemand<typeof import("./create.js")>(module, "./create.js");
const inserting = onDemand<typeof import("./insert.js")>(module, "./insert.js");

type Work = (options: { signal: AbortSignal }) => Promise<void>;

/** Checks a change against the tables as they are, and gives the work of making it, if there is any. */
type Preparation = () => Work | undefined;

interface Host extends QueryHost {
  readonly cache: PlanCache;
  hasView(name: string): boolean;
}

/** The tables under `sql.warehouse.dir`. The folders are the only record, so all sessions see the same tables. */
export class Warehouse implements TableWrites {
  /** By folder. A table keeps its query while its description stays the same, so that caches and views know it. */
  readonly #known = new Map<string, { text: string; table: StoredTable; query: Query }>();
  readonly #tablesBySource = new WeakMap<TableSource, StoredTable>();

  constructor(private readonly host: Host) {}

  /** Counts the commands that are under way as done. */
  get names(): string[] {
    const names = new Set(tableNamesIn(this.host.context));
    for (const { defines } of this.host.commands.running) {
      if (defines?.exists) names.add(defines.name);
      else if (defines) names.delete(defines.name);
    }
    return [...names].sort();
  }

  has(name: string): boolean {
    const latest = this.host.commands.running.findLast(({ defines }) => defines?.name === plainName(name));
    return latest?.defines!.exists ?? this.#isStored(name);
  }

  /** The query that reads a table. It is not known while one of the `earlier` commands is making or dropping it. */
  read(name: string, earlier: readonly Command[]): Query | undefined {
    const changing = earlier.findLast(({ defines, isRunning }) => isRunning && defines?.name === plainName(name));
    if (changing) throw new SchemaPendingError(`an earlier statement about "${name}"`, () => changing.ended());
    return this.#find(name)?.query;
  }

  /** The table that a query reads, if reading it is all that the query does. */
  tableOf({ relation: { plan } }: Query): StoredTable | undefined {
    return plan.kind === "scan" ? this.#tablesBySource.get(plan.source) : undefined;
  }

  create(name: string, table: Omit<NewTable, "replaces">, ifExists: "error" | "replace" | "ignore"): Command {
    const folder = folderForNew(this.host.context, name);
    return this.#start(name, table.query, true, () => {
      const exists = this.#isStored(name);
      if (exists && ifExists === "ignore") return undefined;
      if (exists && ifExists === "error") {
        throw new AnalysisError(
          "TABLE_OR_VIEW_ALREADY_EXISTS",
          `There is a table "${name}" already. Drop it, or use CREATE OR REPLACE TABLE or the mode "overwrite".`,
        );
      }
      return creating().prepareCreate(this.host, folder, { ...table, replaces: ifExists === "replace" }, exists);
    });
  }

  insert(name: string, insertion: Insertion): Command {
    this.#refuseView(name, "INSERT");
    return this.#start(name, insertion.query, undefined, () =>
      inserting().prepareInsert(this.#require(name), insertion),
    );
  }

  truncate(name: string): Command {
    this.#refuseView(name, "TRUNCATE");
    return this.#start(name, undefined, undefined, () => {
      const table = this.#require(name);
      const query = Query.of(this.host, rowsRelation(table.description.schema, []));
      const layout = { format: undefined, options: { partitionOverwriteMode: "static" }, partitionBy: [] };
      return inserting().prepareInsert(table, { query, overwrite: true, layout });
    });
  }

  drop(name: string, ifExists: boolean): Command {
    return this.#start(name, undefined, false, () => {
      if (this.#isStored(name)) return async () => removeFolder(folderForNew(this.host.context, name));
      return ifExists ? undefined : this.#notFound(name);
    });
  }

  save(name: string, query: Query, layout: TableLayout, mode: SaveMode, options: ActionOptions): Promise<void> {
    if (mode !== "append") {
      return this.create(name, { ...layout, query }, mode === "overwrite" ? "replace" : mode).result(options);
    }
    const folder = folderForNew(this.host.context, name);
    const append = this.#start(name, query, this.has(name) ? undefined : true, () => {
      const table = this.#find(name)?.table;
      if (!table) return creating().prepareCreate(this.host, folder, { ...layout, query, replaces: false }, false);
      const insertion = { query, overwrite: false, columns: "byName", layout } as const;
      if (query.columns.length === table.description.schema.length) return inserting().prepareInsert(table, insertion);
      return inserting().prepareInsert(table, { ...insertion, columns: undefined }); // It refuses, and says why.
    });
    return append.result(options);
  }

  insertInto(
    name: string,
    query: Query,
    overwrite: boolean,
    layout: TableLayout,
    options: ActionOptions,
  ): Promise<void> {
    return this.insert(name, { query, overwrite, layout }).result(options);
  }

  /** Forgets what was cached of a table. */
  refresh(name: string): void {
    const folder = folderOf(this.host.context, name);
    if (folder === undefined) return;
    const [known, text] = [this.#known.get(folder), storedText(folder)];
    known?.table.refresh();
    this.host.cache.invalidate((source) => this.#tablesBySource.get(source)?.folder === folder, text === known?.text);
  }

  /** If no other command is under way, a mistake fails at the call, as it does in a query. */
  #start(name: string, query: Query | undefined, exists: boolean | undefined, prepare: Preparation): Command {
    const { commands } = this.host;
    if (commands.running.length === 0 && (query?.isReady ?? true)) prepare();
    const work: Work = async (options) => {
      await query?.ready(options);
      const make = prepare();
      if (make === undefined) return;
      try {
        await make(options);
      } catch (error) {
        if (!(error instanceof AnalysisError && error.code === "TABLE_OR_VIEW_ALREADY_EXISTS")) throw error;
        await prepare()?.(options); // Another session has made the table first. What was asked for then decides.
      } finally {
        this.refresh(name);
      }
    };
    return commands.start(work, exists === undefined ? undefined : { name: plainName(name), exists });
  }

  #isStored(name: string): boolean {
    const folder = folderOf(this.host.context, name);
    return folder !== undefined && storedText(folder) !== undefined;
  }

  #find(name: string): { table: StoredTable; query: Query } | undefined {
    const folder = folderOf(this.host.context, name);
    const text = folder && storedText(folder);
    if (folder === undefined || text === undefined) return undefined;
    if (this.#known.get(folder)?.text !== text) {
      const table = new StoredTable(this.host.context, plainName(name), folder, parseDescription(text, folder));
      this.#tablesBySource.set(table.source, table);
      this.#known.set(folder, { text, table, query: Query.of(this.host, scanRelation(table.source)) });
    }
    return this.#known.get(folder);
  }

  #require(name: string): StoredTable {
    return this.#find(name)?.table ?? this.#notFound(name);
  }

  #notFound(name: string): never {
    throw new AnalysisError("TABLE_OR_VIEW_NOT_FOUND", `There is no table "${name}".${didYouMean(name, this.names)}`);
  }

  #refuseView(name: string, statement: string): void {
    if (!this.host.hasView(name)) return;
    throw new AnalysisError(
      "UNSUPPORTED_INSERT",
      `${statement} needs a table, but "${name}" is a view. Use CREATE TABLE.`,
    );
  }
}
