import type { Schema } from "../../columns/data-type.js";
import type { Located } from "../logical/origin.js";
import type { ParsedPlan } from "./tree.js";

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
    | { readonly kind: "dropView"; readonly name: string; readonly ifExists: boolean }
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
    | { readonly kind: "explain"; readonly mode: "simple" | "extended" | "codegen"; readonly query: ParsedPlan }
    /** `DESCRIBE name` describes the query that reads that table. */
    | { readonly kind: "describe"; readonly query: ParsedPlan }
    | { readonly kind: "describeFunction"; readonly name: string }
    /** In `pattern`, `*` stands for any text and `|` separates alternatives. */
    | { readonly kind: "show"; readonly what: "tables" | "views" | "functions"; readonly pattern?: string }
    | { readonly kind: "showColumns"; readonly query: ParsedPlan }
    /** Lists every setting, shows one, or changes one. */
    | { readonly kind: "set"; readonly key?: string; readonly value?: string }
    | { readonly kind: "reset"; readonly key?: string }
  );

interface NewView {
  readonly name: string;
  readonly ifExists: "error" | "replace" | "ignore";
}
