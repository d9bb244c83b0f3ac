import type { ShuffleSlice } from "../../../core/lineage/node.js";
import type { SortKey } from "../../expressions/aggregate-call.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import type { KeyFilter } from "../../formats/key-filter.js";
import type * as Logical from "../logical/plan.js";

/** How a query runs. Every node becomes one RDD of column batches, with the columns of its `output`. */
export type PhysicalPlan = Leaf | Pipe | Exchange | ShuffleRead | Broadcast | Join | Union | Coalesce | CollectLimit;

interface Node {
  readonly output: readonly Attribute[];
  /** How many rows the planner expects of it, before any runtime filter. */
  readonly estimate?: number | undefined;
}

export interface Leaf extends Node {
  readonly kind: "leaf";
  readonly source: Logical.Scan | Logical.LocalRows | Logical.Range;
}

/** Runs an operator over each partition of its child. */
export interface Pipe extends Node {
  readonly kind: "pipe";
  readonly operator: Operator;
  readonly child: PhysicalPlan;
}

/** A shuffle. */
export interface Exchange extends Node {
  readonly kind: "exchange";
  readonly child: PhysicalPlan;
  readonly routing: Routing;
  readonly partitions: number;
  /** The user chose the number of partitions, so it must not adapt. */
  readonly fixed: boolean;
}

export type Routing =
  | { readonly kind: "hash"; readonly keys: readonly Attribute[] }
  | { readonly kind: "range"; readonly keys: readonly ColumnOrder[] }
  | { readonly kind: "roundRobin" | "single" }
  /** Stores the rows as they are, for the several operators that have this very exchange as their input. */
  | { readonly kind: "shared" };

/** A shuffle that has been written, and the way in which adaptive execution chose to read it. */
export interface ShuffleRead extends Node {
  readonly kind: "shuffleRead";
  readonly child: Exchange;
  readonly rows: number;
  /** The room that the rows of each bucket will take. */
  readonly bytes: readonly number[];
  /** The same for one bucket, by the map task that wrote them. */
  readonly bytesByMap: (bucket: number) => readonly number[];
  /** By default, one partition for each bucket. */
  readonly slices?: readonly ShuffleSlice[];
}

/** Gives all of its child's rows to every task of a join: through the driver, or from the shuffle that is its child. */
export interface Broadcast extends Node {
  readonly kind: "broadcast";
  readonly child: PhysicalPlan;
  /** Set for one that goes through the driver. If its rows take more than this, the estimate was wrong. */
  readonly mostBytes?: number | undefined;
}

export interface Join extends Node {
  readonly kind: "join";
  readonly operator: JoinOperator;
  readonly left: PhysicalPlan;
  readonly right: PhysicalPlan;
  readonly sends?: KeySending | undefined;
}

/** One side of a join is computed first, and its keys become runtime filters on the other. */
export interface KeySending {
  readonly side: JoinSide;
  /** For each key, the most rows that the side may have for a filter to be worth making. */
  readonly mostRows: readonly number[];
}

export interface Union extends Node {
  readonly kind: "union";
  readonly children: readonly PhysicalPlan[];
}

export interface Coalesce extends Node {
  readonly kind: "coalesce";
  readonly child: PhysicalPlan;
  readonly partitions: number;
}

/** A limit at the root of a query. An action reads partitions only until it has the rows. */
export interface CollectLimit extends Node {
  readonly kind: "collectLimit";
  readonly child: PhysicalPlan;
  readonly count: number;
}

/** Plain data, which travels to the executors. */
export type Operator =
  | Detached<Logical.Project | Logical.Filter | Logical.Expand | Logical.Generate | Logical.Sample | Logical.Limit>
  | AggregateOperator
  | WindowOperator
  | GroupLimitOperator
  | { readonly kind: "keyFilter"; readonly key: Attribute; readonly keys: KeyFilter }
  | { readonly kind: "sort"; readonly keys: readonly ColumnOrder[] }
  | { readonly kind: "topK"; readonly keys: readonly ColumnOrder[]; readonly count: number };

type Detached<P> = P extends unknown ? Omit<P, "child"> : never;

export interface ColumnOrder extends SortKey {
  readonly value: Attribute;
}

/**
 * `partial` turns rows into states, `final` turns states into results, and `complete` does both at once. `merge` turns
 * states into fewer states, where that pays.
 */
export interface AggregateOperator extends Detached<Logical.Aggregate> {
  readonly phase: "partial" | "merge" | "final" | "complete";
}

export type WindowCall = Logical.Window["functions"][number]["value"];

export interface WindowOperator extends Detached<Logical.Window> {
  readonly partitionBy: readonly Attribute[];
  readonly orderBy: readonly ColumnOrder[];
}

/** Drops, ahead of a window's shuffle and sort, rows that cannot be among the first `count` of their partition. */
export interface GroupLimitOperator {
  readonly kind: "groupLimit";
  readonly partitionBy: readonly Attribute[];
  /** The window's first sort key, which is held as numbers. */
  readonly key: ColumnOrder;
  readonly count: number;
  /** Whether rows that tie count as one, as for `dense_rank`. */
  readonly dense: boolean;
}

export type JoinSide = "left" | "right";

export interface JoinKey extends Readonly<Record<JoinSide, Attribute>> {
  readonly nullSafe: boolean;
}

export interface JoinOperator {
  readonly type: Logical.JoinType;
  readonly strategy: "broadcast" | "hash" | "merge";
  /** The side that is held in memory while the other streams past. */
  readonly build: JoinSide;
  readonly keys: readonly JoinKey[];
  /** What a pair with equal keys must also satisfy. */
  readonly residual?: Expression | undefined;
  readonly mark?: Attribute | undefined;
  /** The user asked for a shuffle, so the join must not turn into a broadcast. */
  readonly hinted: boolean;
}
