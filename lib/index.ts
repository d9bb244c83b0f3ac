export type { ConfigKey, Configuration, Settings } from "./config/configuration.js";
export {
  AnalysisError,
  ClosureError,
  DataError,
  IOError,
  JobError,
  LimitError,
  LinealError,
  ParseError,
  SerializationError,
  TaskError,
  UsageError,
} from "./errors/lineal-error.js";
export {
  createExecutor,
  type Executor,
  type ExecutorOptions,
  type ExecutorReply,
  type ExecutorRequest,
} from "./executor/executor.js";
export type { TaskContext } from "./lineage/task.js";
export type { Trace, TraceStep } from "./pictures/trace.js";
export type { Stats } from "./rdd/actions/folds.js";
export type { SaveOptions } from "./rdd/actions/save.js";
export { HashPartitioner, type Partitioner, RangePartitioner } from "./rdd/partitioner.js";
export { type AnyRecord, type PairRDD, RDD } from "./rdd/rdd.js";
export type { ActionOptions } from "./rdd/run.js";
export type { Backend, BackendHost } from "./scheduler/backend.js";
export type { EventName, SessionEvent, TaskMetrics } from "./scheduler/events.js";
export type { Accumulator, Broadcast, Counter } from "./scheduler/shared-variables.js";
export type { SessionBuilder } from "./session/builder.js";
export type { Faults } from "./session/faults.js";
export { Session } from "./session/session.js";
export type { CachedPartition, ExecutorStatus, JobStatus, StageStatus, Status, TaskStatus } from "./session/status.js";
export type { Ui, UiOptions } from "./session/ui.js";
export { StorageLevel } from "./storage/storage-level.js";
export * from "./dataframe/exports.js";
export type { Catalog, UdfRegistry } from "./session/catalog.js";
