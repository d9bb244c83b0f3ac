import { AnalysisError } from "../../base/errors/lineal-error.js";
import { didYouMean } from "../../base/errors/suggestion.js";
import { onDemand } from "../../base/on-demand.js";
import type { Context } from "../../core/rdd/context.js";
import { text } from "../dataframe/arguments.js";
import { Commands } from "../dataframe/commands.js";
import { Later } from "../dataframe/later.js";
import { openSource } from "../dataframe/open-source.js";
import { PlanCache } from "../dataframe/plan-cache.js";
import { Query, type QueryHost } from "../dataframe/query.js";
import { PATH_FORMATS } from "../formats/registry.js";
import type { Environment } from "../planner/analysis/environment.js";
import type { Syntax, UserFunction } from "../planner/syntax/tree.js";
import type { Streams } from "../streaming/streams.js";
import { lookupIn, View, type ViewLookup } from "./views.js";
import type { Warehouse } from "./warehouse/warehouse.js";

const parser = onDemand<typeof import("./parser/parse.js")>(module, "./parser/parse.js");

const detection = onDemand<typeof import("../formats/format-of-path.js")>(module, "../formats/format-of-path.js");

const recursions = onDemand<typeof import("./recursive-source.js")>(module, "./recursive-source.js");

const warehouses = onDemand<typeof import("./warehouse/warehouse.js")>(module, "./warehouse/warehouse.js");

const streaming = onDemand<typeof import("../streaming/streams.js")>(module, "../streaming/streams.js");

export type IfExists = "error" | "replace" | "ignore";

/** A session's views, tables, functions and cached plans. The maps are replaced, never changed, so a query can keep one. */
export class SqlState implements QueryHost {
  readonly cache = new PlanCache();
  #views: ReadonlyMap<string, View> = new Map();
  #functions: ReadonlyMap<string, UserFunction> = new Map();

  readonly commands: Commands;
  #tables: Warehouse | undefined;
  #streams: Streams | undefined;

  constructor(readonly context: Context) {
    this.commands = new Commands(context);
  }

  get tables(): Warehouse {
    return (this.#tables ??= new (warehouses().Warehouse)(this));
  }

  get streams(): Streams {
    return (this.#streams ??= new (streaming().Streams)(this));
  }

  get viewNames(): string[] {
    return [...this.#views.values()].map((view) => view.name).sort();
  }

  get functionNames(): string[] {
    return [...this.#functions.values()].map((definition) => definition.name);
  }

  environment(lookup: ViewLookup = this.#lookup()): Environment {
    const functions = this.#functions;
    const files = new Map<string, Later<Query>>();
    return {
      timeZone: this.context.conf.get("sql.session.timeZone"),
      recurse: (recursion) => recursions().recursiveSource(this, recursion),
      catalog: {
        table: (name) => lookup(name)?.relation,
        tableNames: () => [...this.viewNames, ...this.tables.names],
        userFunction: (name) => functions.get(name.toLowerCase()),
        userFunctionNames: () => functions.keys(),
        file: (format, path) => {
          if (format !== "" && !PATH_FORMATS.includes(format.toLowerCase())) return undefined;
          const key = format === "" ? `'${path}'` : `${format.toLowerCase()}.\`${path}\``;
          if (!files.has(key)) files.set(key, new Later(key, () => this.#openFile(format, path)));
          return files.get(key)!.value.relation;
        },
      },
    };
  }

  /** Names mean what the statements up to now make them mean, though some of those may still be running. */
  #lookup(views = this.#views): ViewLookup {
    const earlier = this.commands.running;
    return lookupIn(views, (name) => this.tables.read(name, earlier));
  }

  async #openFile(given: string, path: string): Promise<Query> {
    const format = given || (await detection().formatOfPath(path));
    if (format !== undefined) return openSource(this, { format, paths: [path], options: {} });
    const message = `The name ${path} does not tell its format. Put that first, as in csv.\`${path}\`.`;
    throw new AnalysisError("UNKNOWN_FORMAT", message);
  }

  parseExpression(source: string): Syntax {
    return parser().parseExpression(source);
  }

  createView(name: string, query: Query, ifExists: IfExists): void {
    this.defineView(name, () => query, ifExists);
  }

  defineView(name: string, define: (lookup: ViewLookup) => Query, ifExists: IfExists): void {
    if (this.hasView(name) && ifExists !== "replace") {
      if (ifExists === "ignore") return;
      throw new AnalysisError(
        "TEMP_TABLE_OR_VIEW_ALREADY_EXISTS",
        `There is a view "${name}" already. Use createOrReplaceTempView, or CREATE OR REPLACE TEMPORARY VIEW.`,
      );
    }
    const views = new Map(this.#views).set(name.toLowerCase(), new View(name, define));
    this.#lookup(views)(name); // A definition that does not analyse fails here, and the old view stays.
    this.#views = views;
  }

  hasView(name: string): boolean {
    return this.#views.has(text(name, "A view").toLowerCase());
  }

  has(name: string): boolean {
    return this.hasView(name) || this.tables.has(name);
  }

  /** The view's or the table's own query, which is what gets cached. */
  view(name: string): Query {
    const lookup = this.#lookup();
    const find = (): Query => lookup(name) ?? this.#notFound(name);
    if (!this.has(name)) this.#notFound(name);
    return this.hasView(name) || this.commands.running.length === 0 ? find() : new Query(this, () => find().plan);
  }

  #notFound(name: string): never {
    const advice = didYouMean(name, [...this.viewNames, ...this.tables.names]);
    throw new AnalysisError("TABLE_OR_VIEW_NOT_FOUND", `There is no table or view "${name}".${advice}`);
  }

  /** A query that reads a view or a table, with its columns qualified by that name. */
  table(name: string): Query {
    this.view(name);
    return new Query(this, () => ({ kind: "table", name: [name] }));
  }

  /** Frees its cached rows too. Gives false if there was no such view. */
  dropView(name: string): boolean {
    if (!this.hasView(name)) return false;
    const views = new Map(this.#views);
    const { query } = views.get(name.toLowerCase())!;
    if (query) this.cache.remove(query);
    views.delete(name.toLowerCase());
    this.#views = views;
    return true;
  }

  /** Forgets what was cached of a table, whose files another program may have changed. */
  refresh(name: string): void {
    this.view(name);
    this.tables.refresh(name);
  }

  registerFunction(definition: UserFunction): void {
    this.#functions = new Map(this.#functions).set(definition.name.toLowerCase(), definition);
  }
}
