import type { Schema } from "../../columns/data-type.js";
import type { TableSource } from "../../formats/table-source.js";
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

/** A table of WITH RECURSIVE. Both relations have the columns of `schema`. */
export interface Recursion {
  readonly name: string;
  readonly schema: Schema;
  /** The rows of the first round. */
  readonly anchor: Relation;
  /** The rows of a round, given those of the one before. */
  readonly step: (previous: Relation) => Relation;
  /** Under UNION without ALL, a row that some round has given already is dropped. */
  readonly isDistinct: boolean;
}

export interface Environment {
  readonly catalog: Catalog;
  readonly timeZone: string;
  /** Whether the compiler knows the types of the rows that this step works on. */
  readonly isTyped?: boolean;
  /** Makes the source that runs a recursion. It takes a query for each round, so no one plan can stand for it. */
  readonly recurse: (recursion: Recursion) => TableSource;
  /** Constants for `?` by position, or for `:name` by name. */
  readonly parameters?: readonly Syntax[] | ReadonlyMap<string, Syntax> | undefined;
}
