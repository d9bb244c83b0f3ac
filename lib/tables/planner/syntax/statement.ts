import type { Schema } from "../../columns/data-type.js";
import type { Located } from "../logical/origin.js";
import type { ParsedPlan, Syntax } from "./tree.js";

/** One SQL statement. Every view lasts as long as its session. */
export type Statement = Located &
  (
    | { readonly kind: "query"; readonly query: ParsedPlan }
    | (NewView & { readonly kind: "createView"; readonly query: ParsedPlan })
    /** `CREATE TEMPORARY VIEW name USING csv OPTIONS (path '...')`. */
    | (NewView & {
        readonly kind: "createSourceView";
        readonly format: string;
        readonly schema?: Schema;
        readonly options: Readonly<Record<string, string>>;
      })
    /** DROP TABLE drops a view too, as in Spark. */
    | { readonly kind: "drop"; readonly what: "view" | "table"; readonly name: string; readonly ifExists: boolean }
    | CreateTable
    | Insert
    | { readonly kind: "truncate" | "refresh" | "showPartitions"; readonly name: string }
    /** With a query, it first makes that a view. */
    | {
        readonly kind: "cache";
        readonly name: string;
        readonly lazy: boolean;
        readonly storageLevel?: string;
        readonly query?: ParsedPlan;
      }
    | { readonly kind: "uncache"; readonly name: string; readonly ifExists: boolean }
    | { readonly kind: "clearCache" }
    | {
        readonly kind: "explain";
        readonly mode: "simple" | "extended" | "codegen" | "analyze";
        readonly query: ParsedPlan;
      }
    /** `DESCRIBE name` describes the query that reads that table. */
    | { readonly kind: "describe"; readonly query: ParsedPlan; readonly isExtended: boolean }
    | { readonly kind: "describeFunction"; readonly name: string }
    /** In `pattern`, `*` stands for any text and `|` separates alternatives. */
    | { readonly kind: "show"; readonly what: "tables" | "views" | "functions"; readonly pattern?: string }
    | { readonly kind: "showColumns"; readonly query: ParsedPlan }
    /** Lists every setting, shows one, or changes one. */
    | { readonly kind: "set"; readonly key?: string; readonly value?: string }
    | { readonly kind: "reset"; readonly key?: string }
  );

/** What a column's definition says beyond its type. */
export interface ColumnNote {
  readonly column: string;
  /** The `n` of `VARCHAR(n)` or `CHAR(n)`. */
  readonly maxLength?: number | undefined;
  readonly isChar?: boolean | undefined;
  readonly comment?: string | undefined;
}

export interface CreateTable extends NewView {
  readonly kind: "createTable";
  /** Without it, the columns are those of the query, or else of the files at the location. */
  readonly schema?: Schema | undefined;
  readonly notes: readonly ColumnNote[];
  readonly format: string;
  /** LOCATION is among these, as `path`. */
  readonly options: Readonly<Record<string, string>>;
  readonly partitionBy: readonly string[];
  readonly comment?: string | undefined;
  readonly query?: ParsedPlan | undefined;
}

export interface Insert {
  readonly kind: "insert";
  readonly name: string;
  readonly overwrite: boolean;
  /** The PARTITION clause. A column without a value takes its values from the query. */
  readonly partition: readonly (readonly [name: string, value: Syntax | undefined])[];
  /** The columns of the table that the query's columns go to. By default they go by position. */
  readonly columns?: readonly string[] | "byName" | undefined;
  readonly query: ParsedPlan;
}

interface NewView {
  readonly name: string;
  readonly ifExists: "error" | "replace" | "ignore";
}
