/** What each way of failing means, and how it is reported. */
import { show } from "../comparison/show.js";
import type { Finding } from "../property.js";
import { asGiven, type Conditions, describeFault } from "./conditions.js";

const MEANINGS = {
  PIPELINE_THREW: "The pipeline throws on this input.",
  MODEL_THREW: "The model throws on this input.",
  MUTATES_INPUT:
    "The pipeline changes its input records, which a cache or another pipeline may share. Make new values.",
  MUTATES_CACHE:
    "The pipeline changes records that it has cached, so the cache is thrown away and two readers may see different values. Make new values.",
  DIFFERS_ON_EXECUTORS:
    "The pipeline works on the calling thread, but not in the same way on a real executor. Look for a setting of a package or of the runtime that was made only on the driver, and make it in setup.",
  DIFFERS_FROM_MODEL: "The pipeline and the model disagree, even in one partition.",
  NOT_DETERMINISTIC:
    "The pipeline gives different results for the same input, so a recomputed partition will not match the one that was lost. Derive random values and times from the record, or from a seed.",
  DEPENDS_ON_PARTITIONING:
    "The result depends on how the input is partitioned. Look for a reducer that is not associative, a zero that is not neutral, or state that is kept from one record to the next.",
  DEPENDS_ON_ORDER:
    "The result depends on the order in which records reach a group or leave a shuffle. Sort them there, or merge them with a commutative function. To rely on the order that Lineal happens to keep, pass { reorder: false }.",
  DEPENDS_ON_CACHING: "The result changes when it, or the input, is persisted. Look for state that outlives a task.",
  DEPENDS_ON_FAULTS:
    "The result changes when work is done again after a fault. Look for state that outlives a task, or a use of task.attempt.",
};

export type Code = keyof typeof MEANINGS;

export const LEGENDS: Partial<Record<Code, string>> = {
  DIFFERS_FROM_MODEL: "- model, + pipeline",
  DIFFERS_ON_EXECUTORS: "- on the calling thread, + on an executor",
  NOT_DETERMINISTIC: "- one run, + another",
};

export function finding(
  code: Code,
  { inputs, reordered, level, fault }: Conditions,
  lines: string[],
  cause?: unknown,
): Finding {
  const evidence = [
    ...Object.entries(inputs).flatMap(([name, partitions]) =>
      partitions.map((records, i) => `${name && `${name}, `}partition ${i}: ${show(records)}`),
    ),
    ...(reordered ? ["order: reversed"] : []),
    ...(level ? [`persisted: ${level}`] : []),
    ...(fault ? [`fault: ${describeFault(fault)}`] : []),
    ...lines,
  ];
  return { code, meaning: MEANINGS[code], counterexample: asGiven(inputs), evidence, cause };
}
