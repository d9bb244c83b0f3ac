import type { Shipped } from "../../../core/closure/shipped.js";
import type { TableSource } from "../../formats/table-source.js";
import type { AnalyzedPlan } from "../../planner/logical/relation.js";
import type { StateFunctionSpec, UserCode } from "../operators/state-function.js";

/** A verb that has no operator in an ordinary plan. Its columns are positions in the output of its `input`. */
export type Step = { readonly input: AnalyzedPlan } & (
  | { readonly kind: "watermark"; readonly column: number; readonly delay: number }
  | { readonly kind: "deduplicate"; readonly keys: readonly number[]; readonly isWithinWatermark: boolean }
  | StateFunctionStep
);

export interface StateFunctionStep {
  readonly kind: "stateFunction";
  readonly spec: StateFunctionSpec;
  readonly code: Shipped<UserCode>;
  /** The types of the state. */
  readonly stateText: string;
}

/** A plan has a step as the scan of one of these. The optimizer therefore moves nothing across it. */
export interface StepSource extends TableSource {
  readonly step: Step;
}

export const isStep = (source: TableSource): source is StepSource => "step" in source;
