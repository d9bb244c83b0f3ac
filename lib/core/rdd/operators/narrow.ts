/** The two narrow primitives, and the operators that only rearrange partitions. */
import { UsageError } from "../../../base/errors/lineal-error.js";
import type { Shipped } from "../../closure/shipped.js";
import { type Compute, narrow, type Node, type StepKind } from "../../lineage/node.js";
import { samePartitioning } from "../../lineage/partitioning.js";
import { invalid } from "../arguments.js";
import { derive, Draft, type Shape } from "../draft.js";
import { concatenating, crossing, numbering } from "../kernels/combinations.js";
import { countingRecords } from "../kernels/folds.js";
import { type PipeOptions, piping } from "../kernels/pipe.js";
import { indices, runNode } from "../run.js";

const KEEPS_KEYS: readonly StepKind[] = ["filter", "mapValues", "flatMapValues"];

/** Applies a function to each record. */
export const stepOver = (
  parent: Draft,
  label: string,
  step: StepKind,
  compute: Shipped<(record: never) => unknown>,
): Draft =>
  derive(label, [parent], ([node]) => ({
    kind: "step",
    step,
    compute,
    partitions: node!.partitions,
    dependencies: [narrow(node!)],
    partitioning: KEEPS_KEYS.includes(step) ? node!.partitioning : undefined,
  }));

/** Computes each partition from the same partition of every parent. */
export const transformOf = (
  parents: readonly Draft[],
  label: string,
  compute: Shipped<Compute<never, unknown>>,
  { keepsKeys = false } = {},
): Draft => derive(label, parents, (nodes) => aligned(nodes, compute, keepsKeys));

export function aligned(parents: readonly Node[], compute: Shipped<Compute<never, unknown>>, keepsKeys = false): Shape {
  const { partitions, partitioning } = parents[0]!;
  const dependencies = parents.map((parent) => narrow(parent));
  return { kind: "transform", compute, partitions, dependencies, partitioning: keepsKeys ? partitioning : undefined };
}

/** As `transformOf`, for parents that must have equally many partitions. That is known for sure only at an action. */
export const zipOf = (parents: readonly Draft[], label: string, compute: Shipped<Compute<never, unknown>>): Draft =>
  new Draft(parents[0]!.context, {
    label,
    parents,
    build: (nodes) => aligned(nodes, compute),
    settle: async (nodes) => {
      const counts = nodes.map(({ partitions }) => partitions);
      if (counts.every((count) => count === counts[0])) return aligned(nodes, compute);
      throw new UsageError(
        "ZIP_MISMATCH",
        `${label} needs equally many partitions on each side, but got ${counts.join(" and ")}.`,
      );
    },
  });

/** Parents with one partitioning are merged partition by partition, and keep it. Others are placed end to end. */
export function union(parents: readonly Draft[]): Draft {
  const compute = concatenating();
  return derive("union", parents, (nodes) => {
    const { partitioning } = nodes[0]!;
    if (partitioning && nodes.every((node) => samePartitioning(node.partitioning, partitioning))) {
      return aligned(nodes, compute, true);
    }
    let partitions = 0;
    const dependencies = nodes.map((node) => {
      const first = partitions;
      partitions += node.partitions;
      return narrow(node, (index) => (index >= first && index < first + node.partitions ? [index - first] : []));
    });
    return { kind: "transform", compute, partitions, dependencies };
  });
}

/** Merges runs of neighbouring partitions, so the order of records is kept. */
export function coalesce(parent: Draft, most: number): Draft {
  const compute = concatenating();
  return derive("coalesce", [parent], ([node]) => {
    const partitions = Math.min(most, node!.partitions);
    const edge = (index: number): number => Math.floor((index * node!.partitions) / partitions);
    const dependency = narrow(node!, (index) => indices(edge(index + 1) - edge(index), edge(index)));
    return { kind: "transform", compute, partitions, dependencies: [dependency] };
  });
}

export function cartesian(left: Draft, right: Draft): Draft {
  const compute = crossing();
  return derive("cartesian", [left, right], ([a, b]) => ({
    kind: "transform",
    compute,
    partitions: a!.partitions * b!.partitions,
    dependencies: [
      narrow(a!, (index) => [Math.floor(index / b!.partitions)]),
      narrow(b!, (index) => [index % b!.partitions]),
    ],
  }));
}

/** A node for a job that an operator needs for itself. It belongs to no RDD, but reports as that operator. */
export const probe = (draft: Draft, parent: Node, compute: Shipped<Compute<never, unknown>>): Node => ({
  ...aligned([parent], compute),
  origin: { ...draft.node.origin, id: draft.context.nextId("rdd") },
});

/** Needs one job first, to count every partition but the last. */
export function zipWithIndex(parent: Draft): Draft {
  const draft: Draft = new Draft(parent.context, {
    label: "zipWithIndex",
    parents: [parent],
    build: (nodes) => aligned(nodes, numbering(new Float64Array(), 1)),
    settle: async ([node], action) => {
      const starts = new Float64Array(node!.partitions);
      if (node!.partitions > 1) {
        const counting = { ...action, name: "zipWithIndex" };
        const counts = await runNode<number>(
          draft.context,
          probe(draft, node!, countingRecords()),
          counting,
          indices(node!.partitions - 1),
        );
        counts.forEach(([count], i) => (starts[i + 1] = starts[i]! + count!));
      }
      return aligned([node!], numbering(starts, 1));
    },
  });
  return draft;
}

/** Of `n` partitions, partition `k` gives out `k`, `k + n`, `k + 2n` and so on, which takes no counting. */
export const zipWithUniqueId = (parent: Draft): Draft =>
  derive("zipWithUniqueId", [parent], ([node]) =>
    aligned([node!], numbering(Float64Array.from(indices(node!.partitions)), node!.partitions)),
  );

export function pipe(parent: Draft, command: readonly string[], options: PipeOptions): Draft {
  const { env, cwd, ...unknown } = options;
  if (Object.keys(unknown).length > 0) throw invalid("pipe", "no options but env and cwd", unknown);
  const isText = (part: unknown): boolean => typeof part === "string" && !part.includes("\0");
  if (!Array.isArray(command) || !command[0] || !command.every(isText))
    throw invalid("pipe", 'a program and its arguments as an array of strings, such as ["sort", "-u"]', command);
  if (typeof (env ?? {}) !== "object" || !Object.values(env ?? {}).every(isText))
    throw invalid("pipe", "an object of strings as env", env);
  if (cwd !== undefined && !isText(cwd)) throw invalid("pipe", "a folder as cwd", cwd);
  return transformOf([parent], "pipe", piping(command, { env: { ...env }, cwd }));
}
