/**
 * Property checks and assertions for pipelines, for any test runner.
 *
 * @module lineal/testing
 */
import "./needs-fast-check.js";

export { arbitraryOf, type Input, type Overrides } from "./arbitraries/arbitrary-of.js";
export { dataFrames, partitionings, rdds, type SizeOptions, skewedPairs } from "./arbitraries/datasets.js";
export { assertDataFrameEquals, assertRDDEquals } from "./assert-equals.js";
export { assertPlan, type PlanExpectation } from "./assert-plan.js";
export { checkScheduler, type SchedulerCheckOptions } from "./backends/check-scheduler.js";
export { type Aggregator, checkAggregator } from "./check-aggregator.js";
export { checkReducer, type LawOptions } from "./check-reducer.js";
export type { CompareOptions } from "./comparison/difference.js";
export {
  checkDataFramePipeline,
  type DataFramePipelineCheck,
  type MultiDataFramePipelineCheck,
} from "./pipelines/check-dataframe-pipeline.js";
export { checkPipeline, type MultiPipelineCheck, type PipelineCheck } from "./pipelines/check-pipeline.js";
export { PropertyError, type RunOptions } from "./property.js";
export { checkStream, type MultiStreamCheck, type StreamCheck } from "./streams/check-stream.js";
