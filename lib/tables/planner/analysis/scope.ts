import type { AggregateCall } from "../../expressions/aggregate-call.js";
import type { Attribute } from "../../expressions/expression.js";
import type { Resolved } from "../logical/attributes.js";
import type { Named, Window } from "../logical/plan.js";
import type { Relation, RelationColumn, Subquery } from "../logical/relation.js";
import type { ParsedPlan, WindowSyntax } from "../syntax/tree.js";
import type { Environment } from "./environment.js";

/** What surrounds a plan while it is analysed. */
export interface Context {
  readonly environment: Environment;
  /** Analyses a nested plan. It is passed along because plans and expressions contain each other. */
  readonly analyze: (plan: ParsedPlan, context: Context) => Relation;
  /** The tables of enclosing WITH clauses, by lower-case name. */
  readonly commonTables: ReadonlyMap<string, () => Relation>;
  /** Where the names of a correlated subquery are looked up last. */
  readonly outer?: Scope;
  /** Set where a DataFrame may already be part of the query, and so must be copied. */
  readonly copyLeaves?: boolean;
}

/** What an expression may refer to and contain. */
export interface Scope {
  readonly context: Context;
  /** For messages: "WHERE", "a join condition". */
  readonly clause: string;
  /** The columns of the operator's input: what `*` and the arguments of aggregates see. */
  readonly input: readonly RelationColumn[];
  /** A name means the column in the first of these lists that has it. */
  readonly tiers: readonly (readonly RelationColumn[])[];
  /** Present where aggregate functions are allowed. */
  readonly aggregation?: Aggregation | undefined;
  /** Present where window functions are allowed. */
  readonly windowing?: Windowing | undefined;
}

/** The aggregate calls of one SELECT. Each is set aside here, and its expression reads it as a column. */
export interface Aggregation {
  /** By `expressionKey`, so that a repeated call is computed once. */
  readonly calls: Map<string, Named<AggregateCall<Subquery>>>;
  readonly groupingCalls: GroupingCall[];
}

/** `grouping(key)` or `grouping_id(keys)`. */
export interface GroupingCall {
  readonly attribute: Attribute;
  readonly name: "grouping" | "grouping_id";
  readonly args: readonly Resolved[];
}

/** The window calls of one SELECT, set aside in the same way, by their partitioning and order. */
export interface Windowing {
  readonly definitions: ReadonlyMap<string, WindowSyntax>;
  readonly windows: Map<string, Omit<Window<Subquery>, "child">>;
  /** The outputs of the select that a window call may read, as it may in QUALIFY. */
  readonly aliases?: readonly RelationColumn[];
}

export function scopeOver(input: readonly RelationColumn[], clause: string, context: Context): Scope {
  return { context, clause, input, tiers: [input] };
}
