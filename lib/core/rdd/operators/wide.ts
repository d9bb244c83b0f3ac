/** Operators that bring equal keys together. Each shuffles only the inputs that are not yet partitioned its way. */
import type { Shipped } from "../../closure/shipped.js";
import { type Compute, type Dependency, narrow, type Node, type Shuffle } from "../../lineage/node.js";
import { hashPartitioning, type Partitioning, samePartitioning } from "../../lineage/partitioning.js";
import { derive, Draft, type MakeShuffle, type Shape } from "../draft.js";
import { concatenating, dealing } from "../kernels/combinations.js";
import * as pairs from "../kernels/pairs.js";
import { stepOver, transformOf } from "./narrow.js";
import { type Placement, RangePartitioner } from "./partitioner.js";
import { type Order, rangesOver } from "./ranges.js";

/** The partitioning of the input with the most partitions that has one, or else a hash into as many as the largest has. */
function defaultPartitioning(parents: readonly Node[], configured: number | undefined): Partitioning {
  const most = Math.max(1, ...parents.map(({ partitions }) => partitions));
  const existing = parents
    .flatMap(({ partitioning }) => partitioning ?? [])
    .sort((a, b) => b.partitions - a.partitions)[0];
  // Squeezing a large input into the few partitions of a small one would save a shuffle but lose the parallelism.
  return existing && existing.partitions * 10 > most ? existing : hashPartitioning(configured ?? most);
}

function byKey(
  label: string,
  parents: readonly Draft[],
  placement: Placement,
  build: (
    parents: Node[],
    partitioning: Partitioning,
    shuffle: MakeShuffle,
  ) => Pick<Shape & { kind: "transform" }, "compute" | "dependencies">,
): Draft {
  const configured = parents[0]!.context.conf.get("default.parallelism");
  return derive(label, placement instanceof Draft ? [...parents, placement] : parents, (all, shuffle) => {
    const nodes = all.slice(0, parents.length);
    const chosen = placement instanceof Draft ? all.at(-1)!.partitioning : placement;
    const partitioning = chosen ?? defaultPartitioning(nodes, configured);
    return {
      kind: "transform",
      partitions: partitioning.partitions,
      partitioning,
      ...build(nodes, partitioning, shuffle),
    };
  });
}

const wide = (shuffle: Shuffle): Dependency => ({ kind: "wide", shuffle });

/** Runs `compute` on inputs that have been put under one partitioning. */
export const copartitioned = (
  label: string,
  parents: readonly Draft[],
  placement: Placement,
  compute: Shipped<Compute<never, unknown>>,
): Draft =>
  byKey(label, parents, placement, (nodes, partitioning, shuffle) => ({
    compute,
    dependencies: nodes.map((node) =>
      samePartitioning(node.partitioning, partitioning)
        ? narrow(node)
        : wide(shuffle(node, partitioning.partitions, pairs.pairFormat(partitioning.route))),
    ),
  }));

/** Combines on the map side, so that a key crosses the shuffle once for each input partition. */
export const combineByKey = (
  label: string,
  parent: Draft,
  placement: Placement,
  combiner: Shipped<pairs.Combiner>,
): Draft =>
  byKey(label, [parent], placement, ([node], partitioning, shuffle) =>
    samePartitioning(node!.partitioning, partitioning)
      ? { compute: pairs.combiningPairs(combiner), dependencies: [narrow(node!)] }
      : {
          compute: concatenating(),
          dependencies: [
            wide(shuffle(node!, partitioning.partitions, pairs.combiningFormat(partitioning.route, combiner))),
          ],
        },
  );

export const partitionBy = (parent: Draft, placement: Placement): Draft =>
  copartitioned("partitionBy", [parent], placement, concatenating());

export const groupByKey = (label: string, parent: Draft, placement: Placement): Draft =>
  copartitioned(label, [parent], placement, pairs.groupingValues());

export const cogroup = (parents: readonly Draft[], placement: Placement): Draft =>
  copartitioned("cogroup", parents, placement, pairs.groupingPairs(parents.length));

export const join = (label: string, type: pairs.JoinType, left: Draft, right: Draft, placement: Placement): Draft =>
  copartitioned(label, [left, right], placement, pairs.joiningPairs(type));

export function sortByKey(label: string, parent: Draft, order: Order, partitions: number | undefined): Draft {
  const { ranges } = new RangePartitioner(partitions, (source) => rangesOver(parent, label, partitions, order, source));
  return copartitioned(label, [parent], ranges, pairs.sortingPairs(order.compare, order.ascending));
}

/** Shuffles pairs of a bucket and a value, and gives the values. */
export const routed = (label: string, parent: Draft, partitions: number): Draft =>
  derive(label, [parent], ([node], shuffle) => ({
    kind: "transform",
    compute: concatenating(),
    partitions,
    dependencies: [wide(shuffle(node!, partitions, pairs.routedFormat(undefined)))],
  }));

export const repartition = (label: string, parent: Draft, partitions: number): Draft =>
  routed(label, transformOf([parent], label, dealing(partitions)), partitions);

export const asKeys = (label: string, parent: Draft): Draft => stepOver(parent, label, "map", pairs.pairedWith(null));
export const keys = (label: string, parent: Draft): Draft => stepOver(parent, label, "map", pairs.keyOf());
export const values = (label: string, parent: Draft): Draft => stepOver(parent, label, "map", pairs.valueOf());

const distinctKeys = (label: string, parent: Draft, placement: Placement): Draft =>
  combineByKey(label, asKeys(label, parent), placement, pairs.reducer(pairs.keepingFirst()));

export const distinct = (parent: Draft, placement: Placement): Draft =>
  keys("distinct", distinctKeys("distinct", parent, placement));

export function intersection(left: Draft, right: Draft, placement: Placement): Draft {
  const label = "intersection";
  return keys(
    label,
    join(label, "inner", distinctKeys(label, left, placement), distinctKeys(label, right, placement), placement),
  );
}

export const subtract = (left: Draft, right: Draft, placement: Placement): Draft =>
  keys("subtract", join("subtract", "anti", asKeys("subtract", left), asKeys("subtract", right), placement));
