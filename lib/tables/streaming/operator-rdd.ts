import { exchange, transform } from "../../core/rdd/primitives.js";
import type { RDD } from "../../core/rdd/rdd.js";
import type { ColumnBatch } from "../columns/batch.js";
import { rowsIn } from "../operators/tasks/shuffles.js";
import { unchanged } from "../operators/tasks/sources.js";
import { outputOf } from "../planner/logical/tree.js";
import { operating, reducing, type Report, routing, type Standing } from "./operators/tasks.js";
import type { StatefulOperator } from "./plan/stream-plan.js";

export const OPERATOR_NAMES = {
  aggregate: "aggregate",
  sessions: "sessionWindow",
  deduplicate: "dropDuplicates",
  join: "join",
  limit: "limit",
  stateFunction: "flatMapGroupsWithState",
} as const;

/** Shuffles the rows of an operator's inputs to the partitions of its state, and runs it there. */
export function operatorRdd(
  { spec, code, partial, inputs }: Pick<StatefulOperator, "spec" | "code" | "partial" | "inputs">,
  rows: readonly RDD<ColumnBatch>[],
  partitions: number,
  standing: Standing,
): { readonly rdd: RDD<ColumnBatch | Report>; release(): Promise<unknown> } {
  const keys = spec.keys.map(({ type }) => ({ type }));
  const shuffles = rows.map((own, i) => {
    const columns = outputOf(inputs[i]!).map(({ type }) => ({ type }));
    const reduced = partial ? transform("PartialAggregate", [own], reducing(columns, partial)) : own;
    const routed = transform("RouteToState", [reduced], routing(keys, partitions));
    return exchange("Exchange", routed, partitions, { weigh: rowsIn(), unpack: unchanged() });
  });
  const parents = shuffles.map((shuffle) => shuffle.read());
  return {
    rdd: transform(`State(${OPERATOR_NAMES[spec.kind]})`, parents, operating(spec, code, standing)),
    release: () => Promise.all(shuffles.map((shuffle) => shuffle.release())),
  };
}
