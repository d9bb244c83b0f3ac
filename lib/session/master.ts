import { availableParallelism, totalmem } from "node:os";
import { UsageError } from "../errors/lineal-error.js";
import type { Backend } from "../scheduler/backend.js";
import { InlineBackend } from "../scheduler/backends/inline.js";
import { ThreadsBackend } from "../scheduler/backends/threads.js";

export function backendFor(master: string): Backend {
  if (master === "inline") return new InlineBackend();
  if (master === "local") return new ThreadsBackend(1);
  const threads = /^local\[(\*|[1-9]\d{0,3})\]$/.exec(master)?.[1];
  if (threads) return new ThreadsBackend(threads === "*" ? availableParallelism() : Number(threads));
  throw new UsageError(
    "INVALID_MASTER",
    `"${master}" is not a master. Use "local[*]", "local[N]", "local" or "inline".`,
  );
}

const MIN_MEMORY = 64 * 2 ** 20;

/** Executors share a third of the machine or container. Their heaps run to half as much again, and the driver needs its own. */
export function defaultExecutorMemory(backend: Backend): number {
  const share = Math.min(totalmem(), process.constrainedMemory() || Infinity) / 3 / backend.parallelism;
  // An executor on the calling thread lives in a heap whose limit is already set.
  const heap =
    backend instanceof ThreadsBackend
      ? Infinity
      : process.getBuiltinModule("v8").getHeapStatistics().heap_size_limit / 3;
  return Math.floor(Math.max(MIN_MEMORY, Math.min(share, heap)));
}
