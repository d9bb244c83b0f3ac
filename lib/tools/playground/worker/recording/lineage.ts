import { type Node, parentOf } from "../../../../core/lineage/node.js";
import { describePartitioning } from "../../../../core/lineage/partitioning.js";
import { indices } from "../../../../core/rdd/run.js";
import { MAX_PARTITIONS, type RddInput, type ShownRdd } from "../../protocol.js";
import { lineOf } from "../program/runtime.js";
import { kernelOf } from "./shuffle-recorder.js";

/** An iterative job has more than anyone can look at. */
const MAX_RDDS = 60;

export const describeRdd = ({ origin, partitions, partitioning, dependencies, compute }: Node): ShownRdd => ({
  id: origin.id,
  label: origin.label,
  line: lineOf(origin.site),
  partitions,
  partitioner: partitioning && describePartitioning(partitioning),
  isCheckpoint: kernelOf(compute.wire) === "readingPart",
  inputs: dependencies.map((dependency): RddInput => {
    const rdd = parentOf(dependency).origin.id;
    if (dependency.kind === "wide") return { kind: "wide", rdd, shuffle: dependency.shuffle.id };
    const reads = indices(Math.min(partitions, MAX_PARTITIONS)).map((partition) => dependency.partitionsFor(partition));
    return { kind: "narrow", rdd, reads };
  }),
});

/** A node and its nearest ancestors. */
export function lineageOf(last: Node): ShownRdd[] {
  const found = new Set([last]);
  for (const node of found)
    for (const dependency of node.dependencies) if (found.size < MAX_RDDS) found.add(parentOf(dependency));
  return [...found].map(describeRdd);
}
