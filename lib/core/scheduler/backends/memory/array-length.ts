/**
 * Before Node 24, V8 ends the process when a growing array needs more than 1 GB, however much room the heap has. An
 * array grows by half each time, so one that has passed two thirds of that cannot grow again.
 */
import type { HeapProfiler, Session } from "node:inspector";
import { getHeapSpaceStatistics } from "node:v8";
import { LimitError } from "../../../../base/errors/lineal-error.js";
import type { Check } from "./guard.js";

const LAST_SIZE = 2 ** 30 / 1.5;
/** The sampler starts when large objects take this much, a few steps before an array can reach its last size. */
const SAMPLE_FROM = 2 ** 27;
/** It notes about one allocation in this many bytes: nearly nothing, but every one that is many times larger. */
const SAMPLING_INTERVAL = 2 ** 25;

const largeObjectBytes = (): number =>
  getHeapSpaceStatistics()
    .filter(({ space_name }) => space_name.endsWith("large_object_space"))
    .reduce((sum, { space_used_size }) => sum + space_used_size, 0);

export function arrayLengthChecks(): Check[] {
  if (parseInt(process.versions.node) >= 24) return [];
  let sampler: Session | undefined;
  const check: Check = () => {
    const bytes = largeObjectBytes();
    if (bytes >= SAMPLE_FROM) sampler ??= startSampler();
    return sampler && bytes >= LAST_SIZE && largestAllocation(sampler) >= LAST_SIZE ? tooLong() : undefined;
  };
  return [check];
}

function startSampler(): Session {
  const session = new (process.getBuiltinModule("inspector").Session)();
  session.connect();
  session.post("HeapProfiler.startSampling", { samplingInterval: SAMPLING_INTERVAL });
  return session;
}

/** A session answers its own thread at once. */
function largestAllocation(sampler: Session): number {
  let largest = 0;
  sampler.post("HeapProfiler.getSamplingProfile", (_, reply) => {
    const profile = reply?.profile as (HeapProfiler.SamplingHeapProfile & { samples: { size: number }[] }) | undefined;
    for (const { size } of profile?.samples ?? []) largest = Math.max(largest, size);
  });
  return largest;
}

const tooLong = (): LimitError =>
  new LimitError(
    "EXECUTOR_OUT_OF_MEMORY",
    "The executor ran out of memory: one array or string passed 680 MB, which is more than a thread can safely hold before Node 24, whatever executor.memory is. Make the function hold less at a time.",
  );
