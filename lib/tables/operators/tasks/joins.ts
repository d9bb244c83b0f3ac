import { remote } from "../../../core/closure/remote.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { Broadcast } from "../../../core/scheduler/shared-variables.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Attribute } from "../../expressions/expression.js";
import { isAsked, isOuter, otherSide } from "../../planner/physical/joins.js";
import type { JoinOperator, JoinSide } from "../../planner/physical/plan.js";
import { keyColumns } from "../batches/views.js";
import { bufferedJoin } from "../join/buffered-join.js";
import { hashIndex, type Join, type JoinIndex, mergeIndex, type Side } from "../join/join-index.js";
import { mergeJoin } from "../join/merge-join.js";
import { indexPacked, type PackedSide } from "../join/packed-side.js";
import { Prober } from "../join/prober.js";
import { counted, environmentOf, type Probe, streamOf } from "./streams.js";

export interface JoinShape extends Readonly<Record<"probe" | "build" | "output", readonly Attribute[]>> {
  readonly operator: JoinOperator;
}

export function joinOf({ operator, probe, build, output }: JoinShape): Join {
  const { type, keys, residual, mark } = operator;
  const sideOf = (side: JoinSide, columns: readonly Attribute[]): Side => ({
    columns,
    keys: keyColumns(
      columns,
      keys.map((key) => key[side]),
    ),
    outer: isOuter(type, side),
    asked: isAsked(type, side),
  });
  const sides = { probe: sideOf(otherSide(operator.build), probe), build: sideOf(operator.build, build) };
  return { type, residual, mark, ...sides, nullSafe: keys.map(({ nullSafe }) => nullSafe), output };
}

/** The inputs are the probe side and then the build side. */
export const joining = remote(
  module,
  (shape: JoinShape, probe: Probe): Compute<ColumnBatch, ColumnBatch> =>
    ([streamed, built], task) => {
      const [run, indexer] = shape.operator.strategy === "merge" ? [mergeJoin, mergeIndex] : [bufferedJoin, hashIndex];
      const work = { join: joinOf(shape), indexer, environment: environmentOf(probe, task), workspace: task.workspace };
      return counted(run(work, streamOf(streamed!, task), streamOf(built!, task)), probe, task);
    },
);

/** An executor unpacks a broadcast once, for all of its tasks. */
const indexes = new WeakMap<object, JoinIndex>();

export const joiningBroadcast = remote(
  module,
  (shape: JoinShape, { value: side }: Broadcast<PackedSide>, probe: Probe): Compute<ColumnBatch, ColumnBatch> =>
    ([streamed], task) => {
      const join = joinOf(shape);
      if (!indexes.has(side)) indexes.set(side, indexPacked(join, side));
      const prober = new Prober(join, indexes.get(side)!, environmentOf(probe, task));
      async function* joined(): AsyncGenerator<ColumnBatch> {
        for await (const batch of streamOf(streamed!, task)) yield* prober.probe(batch);
      }
      return counted(joined(), probe, task);
    },
);
