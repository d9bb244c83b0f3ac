/** In place of threads and processes. Each master gives as many executors as it would in Node, all in this worker. */
import type { Settings } from "../../../../base/config/configuration.js";
import { UsageError } from "../../../../base/errors/lineal-error.js";
import type { Backend } from "../../../../core/scheduler/backend.js";
import { WorkerBackend } from "../backend.js";

/** What `local[*]` stands for. It is the same on every machine, so that a class sees one picture. */
const CORES = 2;

export const CLUSTER_MEMORY = 256 * 2 ** 20;
export const localMemory = (): number => CLUSTER_MEMORY;
export const isCluster = (): boolean => false;

export function backendFor({ master }: Settings): Backend {
  const [isKnown, count = "1"] = /^(?:inline|(?:local|processes)(?:\[(\*|[1-9]\d?)\])?)$/.exec(master) ?? [];
  if (isKnown) return new WorkerBackend(count === "*" ? CORES : Number(count));
  throw new UsageError(
    "INVALID_MASTER",
    `"${master}" is not a master that a browser can run. Use "inline", "local[*]", or "local[N]" with N below 100.`,
  );
}
