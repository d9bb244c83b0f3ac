/**
 * Sessions, RDDs and DataFrames. Start with `Session.builder()`.
 *
 * @module lineal
 */
import "./base/unbundled.js";
import { requireQuickly } from "./base/start-up/quick-require.js";

requireQuickly(module);

export type { ConfigKey, Configuration, Settings } from "./base/config/configuration.js";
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
} from "./base/errors/lineal-error.js";
export { type ClassEncoding, registerClass } from "./core/closure/records/register-class.js";
export {
  createExecutor,
  type Executor,
  type ExecutorOptions,
  type ExecutorReply,
  type ExecutorRequest,
} from "./core/executor/executor.js";
export type { TaskContext } from "./core/lineage/task.js";
export type { Trace, TraceStep, UnusedPartitions } from "./core/pictures/trace.js";
export type { Histogram } from "./core/rdd/actions/distribution.js";
export type { PipeOptions } from "./core/rdd/kernels/pipe.js";
export type { Records } from "./core/rdd/kernels/partitions.js";
export type { Stats } from "./core/rdd/actions/folds.js";
export type { SaveOptions } from "./core/rdd/actions/save.js";
export {
  HashPartitioner,
  type Partitioner,
  type Partitions,
  RangePartitioner,
} from "./core/rdd/operators/partitioner.js";
export { type AnyRecord, type PairRDD, RDD } from "./core/rdd/rdd.js";
export type { ActionOptions } from "./core/rdd/run.js";
export type { Backend, BackendHost } from "./core/scheduler/backend.js";
export type {
  EventName,
  JobOutcome,
  OperatorInfo,
  PartitionRead,
  PlanNodeInfo,
  SessionEvent,
  StageInfo,
  TaskInfo,
  TaskMetrics,
  TaskOutcome,
} from "./core/scheduler/events.js";
export type { Accumulator, Broadcast, Counter } from "./core/scheduler/shared-variables.js";
export type { SessionBuilder } from "./session/builder.js";
export type { Faults } from "./session/faults.js";
export { files } from "./session/files.js";
export { Session } from "./session/session.js";
export type { CachedPartition, ExecutorStatus, JobStatus, StageStatus, Status, TaskStatus } from "./session/status.js";
export type { Ui, UiOptions } from "./session/ui.js";
export { StorageLevel } from "./core/storage/storage-level.js";
export * from "./tables/dataframe/exports.js";
export type { Catalog, UdfRegistry } from "./session/catalog.js";
export type { MemoryStream } from "./tables/streaming/sources/memory.js";
export type { DataStreamReader } from "./tables/streaming/stream-reader.js";
