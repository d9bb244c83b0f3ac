import type { Relation } from "../logical/relation.js";
import type { Syntax, UserFunction } from "../syntax/tree.js";

/** What names mean outside the query. Lookups must ignore case. */
export interface Catalog {
  table(name: string): Relation | undefined;
  tableNames(): Iterable<string>;
  /** Opens ``format.`path` ``, or gives nothing if there is no such format. For `'path'` the format is empty. */
  file(format: string, path: string): Relation | undefined;
  userFunction(name: string): UserFunction | undefined;
  userFunctionNames(): Iterable<string>;
}

export interface Environment {
  readonly catalog: Catalog;
  readonly timeZone: string;
  /** Whether the compiler knows the types of the rows that this step works on. */
  readonly isTyped?: boolean;
  /** Constants for `?` by position, or for `:name` by name. */
  readonly parameters?: readonly Syntax[] | ReadonlyMap<string, Syntax> | undefined;
}
