import { remote } from "../../../core/closure/remote.js";
import type { Compute } from "../../../core/lineage/node.js";
import type { Broadcast } from "../../../core/scheduler/shared-variables.js";
import { decodeFrame } from "../../../core/storage/frames.js";
import type { ColumnBatch } from "../../columns/batch.js";
import type { Attribute } from "../../expressions/expression.js";
import { isAsked, isOuter, otherSide } from "../../planner/physical/joins.js";
import type { JoinOperator, JoinSide } from "../../planner/physical/plan.js";
import { concat } from "../batches/concat.js";
import { keyColumns } from "../batches/views.js";
import { bufferedJoin } from "../join/buffered-join.js";
import { hashIndex, type Join, type JoinIndex, mergeIndex, type Side } from "../join/join-index.js";
import { mergeJoin } from "../join/merge-join.js";
import { Prober } from "../join/prober.js";
import { counted, environmentOf, type Probe, streamOf } from "./streams.js";

interface JoinShape extends Readonly<Record<"probe" | "build" | "output", readonly Attribute[]>> {
  readonly operator: JoinOperator;
}

function joinOf({ operator, probe, build, output }: JoinShape): Join {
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

/** An executor indexes a broadcast once, for all of its tasks. */
const indexes = new WeakMap<object, JoinIndex>();

export const joiningBroadcast = remote(
  module,
  (shape: JoinShape, { value: frames }: Broadcast<Uint8Array[]>, probe: Probe): Compute<ColumnBatch, ColumnBatch> =>
    ([streamed], task) => {
      const join = joinOf(shape);
      if (!indexes.has(frames)) {
        const batches = frames.flatMap((frame) => decodeFrame(frame) as ColumnBatch[]); // As the compiler packed them.
        indexes.set(frames, hashIndex(join, concat(shape.build, batches)));
      }
      const prober = new Prober(join, indexes.get(frames)!, environmentOf(probe, task));
      async function* joined(): AsyncGenerator<ColumnBatch> {
        for await (const batch of streamOf(streamed!, task)) yield* prober.probe(batch);
      }
      return counted(joined(), probe, task);
    },
);
