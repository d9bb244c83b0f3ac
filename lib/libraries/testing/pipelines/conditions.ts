import * as fc from "fast-check";
import { StorageLevel } from "../../../index.js";

/** Something for each input of a pipeline. */
export type Named<T> = Readonly<Record<string, T>>;

/** The name of the input of a pipeline that has only the one. */
export const SOLE = "";

export const mapInputs = <T, U>(inputs: Named<T>, f: (input: T, name: string) => U): Named<U> =>
  Object.fromEntries(Object.entries(inputs).map(([name, input]) => [name, f(input, name)]));

/** As users see them: a sole input stands for itself. */
export const asGiven = <T>(inputs: Named<T>): T | Named<T> => (SOLE in inputs ? inputs[SOLE]! : inputs);

export type Partitions = readonly (readonly unknown[])[];

export type Fault =
  /** `task` counts the tasks of a trial, from 0. */
  | { readonly kind: "taskFails" | "executorDies"; readonly task: number }
  /** Between two actions, the last shuffle and a cached partition are lost. */
  | { readonly kind: "dataLost" };

/** Everything about one run of a pipeline. Only the records should matter to its result. */
export interface Conditions {
  readonly inputs: Named<Partitions>;
  /** Whether records arrive in another order, where none should be relied on. */
  readonly reordered?: boolean | undefined;
  /** The level at which the inputs and the result are persisted. */
  readonly level?: StorageLevel | undefined;
  readonly fault?: Fault | undefined;
  /** Whether tasks run on a real executor, and not on the calling thread. */
  readonly onExecutors?: boolean | undefined;
}

const FAULT_KINDS = ["taskFails", "executorDies"] as const;
const LAST_FAULTY_TASK = 5;

const faults = fc.oneof<fc.Arbitrary<Fault | undefined>[]>(
  { withCrossShrink: true },
  fc.constant(undefined),
  fc.record({ kind: fc.constantFrom(...FAULT_KINDS), task: fc.nat(LAST_FAULTY_TASK) }),
  fc.constant({ kind: "dataLost" }),
);

const levels = fc.option(fc.constantFrom(...Object.values(StorageLevel)), { nil: undefined, freq: 2 });

export const conditions = (inputs: fc.Arbitrary<Named<Partitions>>, mayReorder: boolean): fc.Arbitrary<Conditions> =>
  fc.record({ inputs, reordered: mayReorder ? fc.boolean() : fc.constant(false), level: levels, fault: faults });

/** A pinned input does not say what made it fail, so it meets each condition in turn. */
export function everyCondition(inputs: Named<Partitions>, mayReorder: boolean): Conditions[] {
  const tasks = Array.from({ length: LAST_FAULTY_TASK + 1 }, (_, task) => task);
  return [
    { inputs },
    ...(mayReorder ? [{ inputs, reordered: true }] : []),
    ...[undefined, ...Object.values(StorageLevel)].map((level): Conditions => ({
      inputs,
      level,
      fault: { kind: "dataLost" },
    })),
    ...FAULT_KINDS.flatMap((kind) => tasks.map((task) => ({ inputs, fault: { kind, task } }))),
  ];
}

export function describeFault(fault: Fault): string {
  if (fault.kind === "dataLost") return "stored data is lost between two actions";
  return fault.kind === "taskFails" ? `task ${fault.task} fails once` : `the executor dies in task ${fault.task}`;
}
