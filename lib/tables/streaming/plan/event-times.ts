import type { Attribute } from "../../expressions/expression.js";
import type { KeyColumn } from "../../operators/keys/key-column.js";
import type { Resolved } from "../../planner/logical/attributes.js";
import { argumentsOf } from "../../planner/logical/build.js";
import type { Named } from "../../planner/logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../planner/logical/relation.js";
import { outputOf } from "../../planner/logical/tree.js";
import type { EventTime, Part } from "./stream-plan.js";

type Times = Part["times"];

/** As in Spark, an event time survives renaming and windows, and no other computation. */
export function eventTimeOf(value: Resolved, times: Times): EventTime | undefined {
  if (value.kind === "attribute") return times.get(value.id);
  if (value.kind !== "call" || (value.name !== "window" && value.name !== "window_time")) return undefined;
  const inner = eventTimeOf(value.args[0]!, times);
  return inner && { delay: inner.delay, isWindow: value.name === "window" };
}

export const timesOfColumns = (columns: readonly Named<Resolved>[], times: Times): Times =>
  new Map(
    columns.flatMap(({ attribute, value }) => {
      const time = eventTimeOf(value, times);
      return time && attribute.type.kind !== "array" ? [[attribute.id, time] as const] : [];
    }),
  );

/** The event times among the columns of an operator that keeps no state. */
export function timesAfter(plan: AnalyzedPlan, inputs: readonly Part[]): Times {
  const times = new Map(inputs.flatMap((input) => [...input.times]));
  if (plan.kind === "project") return timesOfColumns(plan.columns, times);
  if (plan.kind === "generate" && argumentsOf<Subquery>("window", plan.collection)) {
    return new Map([...times, ...timesOfColumns([{ attribute: plan.generated[0]!, value: plan.collection }], times)]);
  }
  if (plan.kind !== "union") return times;
  // The rows of a side with no watermark would be dropped by the times of the other.
  return new Map(
    plan.output.flatMap(({ id }, i) => {
      const sides = inputs.map((input) => input.times.get(outputOf(input.plan)[i]!.id));
      if (sides.includes(undefined)) return [];
      return [[id, sides.reduce((a, b) => (a!.delay >= b!.delay ? a : b))!] as const];
    }),
  );
}

/** The first of some columns that is an event time, or the first window if there is one. */
export function timeColumnIn(columns: readonly Attribute[], times: Times): (KeyColumn & EventTime) | undefined {
  const found = columns.flatMap(({ id, type }, column) => (times.has(id) ? [{ column, type, ...times.get(id)! }] : []));
  return found.find(({ isWindow }) => isWindow) ?? found[0];
}
