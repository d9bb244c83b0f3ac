import { AnalysisError } from "../../../base/errors/lineal-error.js";
import type { Shipped } from "../../../core/closure/shipped.js";
import { refuseAction } from "../../dataframe/plan-sources.js";
import type { Attribute } from "../../expressions/expression.js";
import type { TableSource } from "../../formats/table-source.js";
import type { AnalyzedPlan } from "../../planner/logical/relation.js";
import type { OperatorSpec } from "../operators/spec.js";
import type { UserCode } from "../operators/state-function.js";
import type { Reduction } from "../operators/tasks.js";
import type { StreamSource } from "../sources/source.js";

/** A query cut into ordinary plans, between its operators that keep state. A batch fills their slots and runs them. */
export interface StreamPlan {
  readonly sources: readonly StreamSource[];
  readonly watermarks: readonly Watermark[];
  /** Each comes after those that it reads. */
  readonly operators: readonly StatefulOperator[];
  readonly result: AnalyzedPlan;
}

export interface Watermark {
  readonly input: AnalyzedPlan;
  readonly column: number;
  /** In microseconds. */
  readonly delay: number;
}

export interface StatefulOperator {
  readonly spec: OperatorSpec;
  readonly code?: Shipped<UserCode>;
  /** Says what its state means. A checkpoint keeps it, and refuses a query that has another. */
  readonly signature: string;
  readonly inputs: readonly AnalyzedPlan[];
  /** Set if the input is aggregated before it is shuffled. */
  readonly partial?: Reduction;
  /** How far its watermark is behind the query's, in microseconds, if it has one. */
  readonly lag: number | undefined;
}

/** Names an entry in one of the plan's lists. */
export type Slot =
  | { readonly kind: "source"; readonly index: number; readonly hasFileName: boolean }
  | { readonly kind: "watermark" | "operator"; readonly index: number };

export const slotOf = (source: TableSource): Slot | undefined => (source as { slot?: Slot }).slot;

export function slotScan(slot: Slot, output: readonly Attribute[]): AnalyzedPlan {
  const source = { slot, description: slot.kind, schema: output, sizeInBytes: Infinity, scan: refuseAction };
  return { kind: "scan", source, output, columns: output.map((_, i) => i), filters: [] };
}

/** A column whose times a watermark follows. */
export interface EventTime {
  /** That of the watermark, in microseconds. */
  readonly delay: number;
  /** Whether it holds windows, and not timestamps. */
  readonly isWindow: boolean;
}

/** What is known of a part of the query. */
export interface Part {
  readonly plan: AnalyzedPlan;
  /** What it gives in each batch: a table that does not stream, new rows, rows that replace earlier ones, or all rows. */
  readonly flow: "static" | "appends" | "updates" | "whole";
  /** By attribute id. */
  readonly times: ReadonlyMap<number, EventTime>;
  /** As for an operator that reads it. */
  readonly lag: number | undefined;
}

/** An operator, and what is known of its output. `plan` gives that for the slot that the operator is given. */
export interface Stateful extends Omit<Part, "plan"> {
  readonly operator: StatefulOperator;
  readonly plan: (slot: Slot) => AnalyzedPlan;
}

export function refuse(reason: string): never {
  throw new AnalysisError("UNSUPPORTED_STREAMING_OPERATION", `This query cannot be streamed. ${reason}`);
}

export const IN_EACH_BATCH = "To do that within each batch, use foreachBatch.";

/** The watermark of several inputs is that of the one that is furthest behind. */
export function lagOf(parts: readonly Pick<Part, "lag">[]): number | undefined {
  const lags = parts.flatMap(({ lag }) => lag ?? []);
  return lags.length > 0 ? Math.max(...lags) : undefined;
}
