import * as fc from "fast-check";
import { StorageLevel } from "../../../core/storage/storage-level.js";

export type Fault =
  /** `task` counts the tasks of a trial, from 0. */
  | { readonly kind: "taskFails" | "executorDies"; readonly task: number }
  /** Between two actions, the last shuffle and a cached partition are lost. */
  | { readonly kind: "dataLost" };

/** Everything about one run of a pipeline. Only the records should matter to its result. */
export interface Conditions<A> {
  readonly partitions: A[][];
  /** Whether records arrive in another order, where none should be relied on. */
  readonly reordered?: boolean | undefined;
  /** The level at which the input and the result are persisted. */
  readonly level?: StorageLevel | undefined;
  readonly fault?: Fault | undefined;
}

const faults = fc.oneof<fc.Arbitrary<Fault | undefined>[]>(
  { withCrossShrink: true },
  fc.constant(undefined),
  fc.record({ kind: fc.constantFrom("taskFails", "executorDies"), task: fc.nat(5) }),
  fc.constant({ kind: "dataLost" }),
);

const levels = fc.option(fc.constantFrom(...Object.values(StorageLevel)), { nil: undefined, freq: 2 });

export const conditions = <A>(partitions: fc.Arbitrary<A[][]>, mayReorder: boolean): fc.Arbitrary<Conditions<A>> =>
  fc.record({ partitions, reordered: mayReorder ? fc.boolean() : fc.constant(false), level: levels, fault: faults });

export function describeFault(fault: Fault): string {
  if (fault.kind === "dataLost") return "stored data is lost between two actions";
  return fault.kind === "taskFails" ? `task ${fault.task} fails once` : `the executor dies in task ${fault.task}`;
}
