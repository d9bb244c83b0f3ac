import type { Attribute, Expression, Typed } from "../../expressions/expression.js";
import type { LogicalPlan } from "./plan.js";

/** A query inside an expression. Its plan may refer to attributes of the operator that holds it. */
export interface Subquery extends Typed {
  readonly kind: "subquery";
  readonly test: "scalar" | "exists" | "in";
  readonly plan: AnalyzedPlan;
  /** What stands before IN, each of the type of the plan's column at that position; otherwise empty. */
  readonly values: readonly Expression<Subquery>[];
}

/** What analysis gives and the optimizer takes. */
export type AnalyzedPlan = LogicalPlan<Subquery>;

/** A plan, and the names by which a query on top of it may refer to its columns. A DataFrame or a view holds one. */
export interface Relation {
  /** Outputs every column's attribute, in no particular order. `resultPlan` gives what the user sees. */
  readonly plan: AnalyzedPlan;
  readonly columns: readonly RelationColumn[];
  /** The input of a plain projection, whose columns a sort or a filter on a DataFrame may still use. */
  readonly input?: Omit<Relation, "plan"> | undefined;
}

export interface RelationColumn {
  readonly name: string;
  readonly attribute: Attribute;
  readonly qualifier?: string | undefined;
  /** Left out of `*`, and reached only with its qualifier: the two originals of a USING column. */
  readonly hidden?: boolean;
  /** The column of an earlier relation that this one continues. `df.col(name)` is found along this chain. */
  readonly from?: RelationColumn;
  /** Set where `from` belongs to a direct side of a join, which settles whose column it is in a self-join. */
  readonly joined?: boolean;
}
