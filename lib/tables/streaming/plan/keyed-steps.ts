// The operators that need no more planning than to put their keys first.
import type { Attribute } from "../../expressions/expression.js";
import type { Resolved } from "../../planner/logical/attributes.js";
import { keepOnly, named, project, twinOf } from "../../planner/logical/build.js";
import type { Named } from "../../planner/logical/plan.js";
import type { Subquery } from "../../planner/logical/relation.js";
import { outputOf } from "../../planner/logical/tree.js";
import { timeColumnIn, timesOfColumns } from "./event-times.js";
import { columnsText, expressionText } from "./signature.js";
import type { StateFunctionStep } from "./steps.js";
import { type Part, refuse, slotScan, type Stateful } from "./stream-plan.js";

/** Gives `columns` for the first row that has each value of the `keys`, which are positions among them. */
export function planDeduplicate(
  columns: readonly Named<Resolved>[],
  keys: readonly number[],
  isWithinWatermark: boolean,
  input: Part,
): Stateful {
  const ordered = [...keys.map((key) => columns[key]!), ...columns.filter((_, i) => !keys.includes(i))];
  const attributes = ordered.map(({ attribute }) => attribute);
  const times = timesOfColumns(columns, input.times);
  const timeKey = timeColumnIn(attributes.slice(0, keys.length), times);
  const time = timeKey ?? timeColumnIn(attributes, times);
  if (isWithinWatermark && !time) refuse("dropDuplicatesWithinWatermark needs withWatermark before it.");
  const keepsFor = isWithinWatermark ? time!.delay : timeKey && 0;
  const by = keys.map((key) => expressionText(columns[key]!.value, input.plan)).join(", ");
  const expiry = isWithinWatermark ? " within the watermark" : timeKey ? `, closed by key ${timeKey.column}` : "";
  return {
    operator: {
      spec: { kind: "deduplicate", keys: attributes.slice(0, keys.length), time, keepsFor },
      signature: `dropDuplicates by (${by})${expiry}`,
      inputs: [
        project<Subquery>(
          input.plan,
          ordered.map(({ value }) => named("value", value)),
        ),
      ],
      lag: input.lag,
    },
    plan: (slot) =>
      keepOnly(
        slotScan(slot, attributes),
        columns.map(({ attribute }) => attribute),
      ),
    flow: "appends",
    times,
    lag: input.lag,
  };
}

export function planLimit(count: number, input: Part): Stateful {
  const output = outputOf(input.plan);
  const inputs = [
    project<Subquery>(
      input.plan,
      output.map((value) => ({ attribute: twinOf(value), value })),
    ),
  ];
  return {
    ...input,
    operator: { spec: { kind: "limit", keys: [], count }, signature: "limit", inputs, lag: undefined },
    plan: (slot) => slotScan(slot, output),
  };
}

export function planStateFunction(
  { spec, code, stateText }: StateFunctionStep,
  output: readonly Attribute[],
  input: Part,
): Stateful {
  const time = spec.timeout === "eventTime" ? timeColumnIn(outputOf(input.plan), input.times) : undefined;
  if (spec.timeout === "eventTime" && !time) {
    refuse('flatMapGroupsWithState with the timeout "eventTime" needs withWatermark before it.');
  }
  return {
    operator: {
      spec: { ...spec, time },
      code,
      signature: `flatMapGroupsWithState by (${columnsText(spec.keys)}) with ${spec.timeout ?? "no"} timeout, kept as (${stateText})`,
      inputs: [input.plan],
      lag: input.lag,
    },
    plan: (slot) => slotScan(slot, output),
    flow: "appends",
    times: new Map(),
    lag: input.lag,
  };
}
