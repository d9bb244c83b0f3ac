import { StorageLevel } from "../core/storage/storage-level.js";
import type { Schema } from "../tables/columns/data-type.js";
import { choice, text } from "../tables/dataframe/arguments.js";
import {
  callable,
  define,
  type Returnable,
  type Returned,
  type UserDefinedFunction,
} from "../tables/dataframe/functions/udf.js";
import type { TypeSpec } from "../tables/dataframe/schema/specification.js";
import type { Untyped } from "../tables/dataframe/types/row.js";
import { allFunctionNames } from "../tables/sql/listings.js";
import type { SqlState } from "../tables/sql/sql-state.js";

/** The tables, views and functions that SQL can name. Names ignore case. All but the tables last as long as the session. */
export class Catalog {
  /** @internal */
  constructor(private readonly state: SqlState) {}

  /** The stored tables by name, and then the views, which are temporary. */
  listTables(): { name: string; isTemporary: boolean }[] {
    const tables = this.state.tables.names.map((name) => ({ name, isTemporary: false }));
    return [...tables, ...this.state.viewNames.map((name) => ({ name, isTemporary: true }))];
  }

  /** Tells whether there is a table or a view of this name. */
  tableExists(name: string): boolean {
    return this.state.has(name);
  }

  /** The name, type and nullability of each column of a table or a view. */
  listColumns(table: string): Schema {
    return this.state.view(table).schema;
  }

  /** Built-in and registered functions. A registered one is temporary. */
  listFunctions(): { name: string; isTemporary: boolean }[] {
    const registered = new Set(this.state.functionNames);
    return allFunctionNames(this.state).map((name) => ({ name, isTemporary: registered.has(name) }));
  }

  /** Tells whether SQL can call a function of this name. */
  functionExists(name: string): boolean {
    return allFunctionNames(this.state).some((known) => known.toLowerCase() === name.toLowerCase());
  }

  /** Removes a view and frees its cached rows. It gives false if there was no such view. */
  dropTempView(name: string): boolean {
    return this.state.dropView(name);
  }

  /** Keeps the rows of a table or a view, from when a query first reads them. */
  cacheTable(name: string, level: StorageLevel = StorageLevel.MEMORY_AND_DISK): void {
    this.state.cache.add(this.state.view(name), choice(level, StorageLevel, "a storage level"));
  }

  /** Frees the rows that `cacheTable` kept. */
  uncacheTable(name: string): void {
    this.state.cache.remove(this.state.view(name));
  }

  /** Tells whether a table or a view has been marked for caching. */
  isCached(name: string): boolean {
    return this.state.cache.levelOf(this.state.view(name)) !== undefined;
  }

  /** Forgets the cached rows of a table, after another session has changed it. It stays marked for caching. */
  refreshTable(name: string): void {
    this.state.refresh(name);
  }

  /** Frees every cached DataFrame and view. */
  clearCache(): void {
    this.state.cache.clear();
  }
}

/** What `session.udf` gives. */
export class UdfRegistry {
  /** @internal */
  constructor(private readonly state: SqlState) {}

  /** Lets SQL call a function that `udf` made. */
  register<P extends readonly unknown[], V>(name: string, made: UserDefinedFunction<P, V>): UserDefinedFunction<P, V>;
  /** Lets SQL call an ordinary closure. `returns` is a codec or DDL text, and by default `"string"`. */
  register<P extends readonly Untyped[], R extends Returnable<S>, const S extends TypeSpec = "string">(
    name: string,
    compute: (...args: P) => R,
    returns?: S,
  ): UserDefinedFunction<P, Returned<S, R>>;
  register(name: string, compute: unknown, returns?: unknown): unknown {
    const definition = define(compute, returns, text(name, "udf.register"));
    this.state.registerFunction(definition);
    return callable(definition);
  }
}
