import { INT } from "../../columns/types.js";
import type { OutputMode } from "../../dataframe/streaming-query.js";
import type { AggregateCall } from "../../expressions/aggregate-call.js";
import { attribute, literal } from "../../expressions/constructors.js";
import type { Expression } from "../../expressions/expression.js";
import { resolveAggregate } from "../../functions/aggregates/resolve.js";
import { isFoldable } from "../../functions/calls/determinism.js";
import { Feed } from "../../operators/aggregate/feed.js";
import type { MergedSessions } from "../../planner/analysis/session-windows.js";
import { readsAny, type Resolved } from "../../planner/logical/attributes.js";
import { idsOf, keepOnly, named, project } from "../../planner/logical/build.js";
import type { Aggregate } from "../../planner/logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../planner/logical/relation.js";
import { expressionsOf, outputOf } from "../../planner/logical/tree.js";
import { Folding } from "../operators/folding.js";
import { timeColumnIn, timesOfColumns } from "./event-times.js";
import { expressionText, typeText } from "./signature.js";
import { type Part, refuse, slotScan, type Stateful, type StatefulOperator } from "./stream-plan.js";
import { byWindowStart } from "./tumbling.js";

type Node = Aggregate<Subquery>;

const FLOWS = { append: "appends", update: "updates", complete: "whole" } as const;

const NEEDS_WATERMARK =
  'In the output mode "append", a group is written once, when the watermark has passed it. Call withWatermark on ' +
  'a column of times, and then group by that column or by a window of it. Or use the output mode "update" or "complete".';

export function planAggregate(node: Node, input: Part, mode: OutputMode): Stateful {
  const keys = node.keys.map((key) => key.attribute);
  const times = timesOfColumns(node.keys, input.times);
  const timeKey = mode === "complete" ? undefined : timeColumnIn(keys, times)?.column;
  if (mode === "append" && timeKey === undefined) refuse(NEEDS_WATERMARK);
  const values = node.keys.map(({ value }) => value);
  const { calls, text, ...fed } = feeding(node, input.plan, values);
  const by = values.map((value) => expressionText(value, input.plan)).join(", ");
  return {
    operator: {
      ...fed,
      spec: { kind: "aggregate", mode, keys, calls, timeKey },
      signature: `aggregate in ${mode} mode by (${by})${timeKey === undefined ? "" : `, closed by key ${timeKey}`}: ${text}`,
      lag: mode === "complete" ? undefined : input.lag,
    },
    plan: (slot) => slotScan(slot, outputOf(node)),
    flow: FLOWS[mode],
    // Only the time that closes a group is sure not to be late when the group is given.
    times: new Map([...times].filter(([id]) => timeKey !== undefined && id === keys[timeKey]!.id)),
    lag: input.lag,
  };
}

/** `input` is the rows before their sessions are merged. */
export function planSessions(
  node: Node,
  { column, start, end }: MergedSessions,
  input: Part,
  mode: OutputMode,
): Stateful {
  if (mode === "update") refuse('Sessions merge as rows arrive, so they need the output mode "append" or "complete".');
  const time = input.times.get(start.id);
  if (mode === "append" && !time) refuse(NEEDS_WATERMARK);
  const isSession = (value: Resolved): boolean => value.kind === "attribute" && value.id === column.id;
  const session = node.keys.find(({ value }) => isSession(value))?.attribute;
  const others = node.keys.filter(({ value }) => !isSession(value));
  if (!session || expressionsOf({ ...node, keys: others }).some((value) => readsAny(value, idsOf([column])))) {
    refuse("A session's bounds change as rows arrive, so group by session_window itself, and read it after agg.");
  }
  const keys = others.map((key) => key.attribute);
  const values = others.map(({ value }) => value);
  const { calls, text, ...fed } = feeding(node, input.plan, [...values, start, end]);
  const by = values.map((value) => expressionText(value, input.plan)).join(", ");
  const output = [...keys, session, ...node.aggregates.map((one) => one.attribute)];
  return {
    operator: {
      ...fed,
      spec: {
        kind: "sessions",
        mode,
        keys,
        calls,
        timeType: start.type,
        sessionType: session.type,
        isEventTime: !!time,
      },
      signature: `sessions of ${typeText(start.type)} in ${mode} mode by (${by}): ${text}`,
      lag: input.lag,
    },
    plan: (slot) => keepOnly(slotScan(slot, output), outputOf(node)),
    flow: FLOWS[mode],
    times: new Map(time ? [[session.id, { ...time, isWindow: true }]] : []),
    lag: input.lag,
  };
}

type Feeding = Pick<StatefulOperator, "inputs"> & Required<Pick<StatefulOperator, "partial">>;

/** The first partial aggregate counts the rows, so that late ones can be counted after the shuffle. */
function feeding(
  node: Node,
  input: AnalyzedPlan,
  keys: readonly Resolved[],
): Feeding & { calls: AggregateCall[]; text: string } {
  const written = node.aggregates.map(({ value }) => value);
  if (written.some(({ distinct }) => distinct)) {
    refuse("An aggregate with DISTINCT would keep every value. Use approx_count_distinct, or dropDuplicates first.");
  }
  const counted = [resolveAggregate<Subquery>("count", [literal(1, INT)]), ...written];
  // A feed only passes its expressions on, so it does not matter that some may be subqueries.
  const fed = counted.flatMap((call) => new Feed(call as AggregateCall).expressions);
  const quicker = byWindowStart(input, [...keys, ...fed], keys.length);
  const columns = (quicker?.values ?? [...keys, ...fed]).map((value) => named("value", value));
  const [count, ...calls] = counted.map(withoutInputs);
  const callText = ({ name, args, filter, ignoreNulls }: AggregateCall<Subquery>): string =>
    `${name}(${args.map((arg) => expressionText(arg, input)).join(", ")})${ignoreNulls ? " ignore nulls" : ""}` +
    (filter ? ` where ${expressionText(filter, input)}` : "");
  const states = new Folding(calls).stateColumns.map(({ type }) => typeText(type));
  return {
    inputs: [project<Subquery>(quicker?.input ?? input, columns)],
    partial: { keyCount: keys.length, calls: [count!, ...calls], startKey: quicker?.startKey },
    calls,
    text: `${written.map(callText).join(", ")}, kept as (${states.join(", ")})`,
  };
}

/** The call as an accumulator needs it: the types of its arguments, and those that are constants. */
function withoutInputs({ args, filter, ...call }: AggregateCall<Subquery>): AggregateCall {
  const blank = (value: Resolved): Expression =>
    isFoldable<Subquery>(value) ? (value as Expression) : attribute("value", value.type, value.nullable);
  return { ...call, args: args.map(blank), ...(filter && { filter: blank(filter) }) };
}
