import { availableParallelism } from "node:os";
import { getHeapStatistics } from "node:v8";
import type { Settings } from "../base/config/configuration.js";
import { UsageError } from "../base/errors/lineal-error.js";
import { onDemand } from "../base/on-demand.js";
import type { Backend } from "../core/scheduler/backend.js";
import { ExecutorThread } from "../core/scheduler/backends/executor-thread.js";
import { InlineBackend } from "../core/scheduler/backends/inline.js";
import { LocalBackend } from "../core/scheduler/backends/local.js";
import { machineMemory } from "../core/scheduler/backends/memory/limits.js";

const spark = onDemand<typeof import("../core/scheduler/backends/spark/spark-backend.js")>(
  module,
  "../core/scheduler/backends/spark/spark-backend.js",
);

const processes = onDemand<typeof import("../core/scheduler/backends/processes/executor-process.js")>(
  module,
  "../core/scheduler/backends/processes/executor-process.js",
);

export const isCluster = (master: string): boolean => /^(spark:\/\/.|k8s:\/\/.|yarn$)/.test(master);

/** `passed` are Spark's own settings. */
export function backendFor(settings: Settings, passed: ReadonlyMap<string, string>): Backend {
  const { master } = settings;
  if (isCluster(master)) return new (spark().SparkBackend)(settings, passed);
  if (master === "inline") return new InlineBackend();
  const [, kind, count = "1"] = /^(local|processes)(?:\[(\*|[1-9]\d{0,3})\])?$/.exec(master) ?? [];
  if (kind) {
    const parallelism = count === "*" ? availableParallelism() : Number(count);
    return new LocalBackend(parallelism, kind === "local" ? ExecutorThread : processes().ExecutorProcess);
  }
  throw new UsageError(
    "INVALID_MASTER",
    `"${master}" is not a master. Use "local[*]", "local[N]", "local", "processes[N]", "inline", "spark://host:port", "yarn" or "k8s://...".`,
  );
}

/** The workers' memory is not known here, so this is Spark's own default. */
export const CLUSTER_MEMORY = 2 ** 30;
const MIN_MEMORY = 64 * 2 ** 20;

/** Executors share a third of the machine or container: their heaps run to half as much again, and the driver needs its own. */
export function localMemory(backend: Backend): number {
  const total = machineMemory();
  // Any executor but a thread or process of ours lives in a heap whose limit is already set.
  const room = backend instanceof LocalBackend ? total : Math.min(total, getHeapStatistics().heap_size_limit);
  return Math.floor(Math.max(MIN_MEMORY, room / 3 / backend.parallelism));
}
