import { readsStream } from "../../dataframe/plan-sources.js";
import type { OutputMode } from "../../dataframe/streaming-query.js";
import { someNode } from "../../expressions/traversal.js";
import { isDeterministic } from "../../functions/calls/determinism.js";
import { mergedSessionsIn } from "../../planner/analysis/session-windows.js";
import { definitionsOf, readsOnly, type Resolved, subqueriesIn, substitute } from "../../planner/logical/attributes.js";
import { conjuncts, filter, idsOf } from "../../planner/logical/build.js";
import type { Aggregate, Join, Scan } from "../../planner/logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../planner/logical/relation.js";
import { childrenOf, expressionsOf, mapInputs, outputOf } from "../../planner/logical/tree.js";
import { isHarmless, sizeOf } from "../../planner/optimizer/effects.js";
import type { StreamSource } from "../sources/source.js";
import { isStreamScan } from "../sources/stream-scan.js";
import { planAggregate, planSessions } from "./aggregates.js";
import { columnsRead } from "./columns-read.js";
import { timesAfter } from "./event-times.js";
import { checkJoinWithTable, planJoin } from "./joins.js";
import { planDeduplicate, planLimit, planStateFunction } from "./keyed-steps.js";
import { isStep, type Step } from "./steps.js";
import {
  IN_EACH_BATCH,
  lagOf,
  type Part,
  refuse,
  slotScan,
  type Stateful,
  type StatefulOperator,
  type StreamPlan,
  type Watermark,
} from "./stream-plan.js";

/** Cuts a query at its operators that keep state, or says why it cannot be streamed. */
export function cutPlan(plan: AnalyzedPlan, mode: OutputMode, timeZone: string): StreamPlan {
  const cutter = new Cutter(mode, timeZone, columnsRead(plan));
  const { plan: result, flow } = cutter.visit(plan, []);
  if (mode === "complete" && flow !== "whole") {
    refuse('The output mode "complete" needs an aggregation, or it would have to keep every row. Use "append".');
  }
  return { sources: cutter.sources, watermarks: cutter.watermarks, operators: cutter.operators, result };
}

/** A test that has grown larger than this on its way down is left behind. */
const MAX_TEST_SIZE = 200;

/** Each method is given `above`: tests that the rows of the plan must pass further up, so that others do not matter. */
class Cutter {
  readonly sources: StreamSource[] = [];
  readonly watermarks: Watermark[] = [];
  readonly operators: StatefulOperator[] = [];

  constructor(
    private readonly mode: OutputMode,
    private readonly timeZone: string,
    private readonly read: ReadonlySet<number>,
  ) {}

  visit(plan: AnalyzedPlan, above: readonly Resolved[]): Part {
    if (!readsStream(plan)) return { plan, flow: "static", times: new Map(), lag: undefined };
    if (
      expressionsOf(plan)
        .flatMap(subqueriesIn)
        .some((subquery) => readsStream(subquery.plan))
    ) {
      refuse("A subquery cannot read a stream. Write it as a join.");
    }
    if (plan.kind === "scan") return this.#scan(plan, above);
    if (plan.kind === "aggregate") return this.#aggregate(plan);
    if (plan.kind === "join") return this.#join(plan, above);
    const inputs = childrenOf(plan).map((child) => this.visit(child, testsBelow(plan, child, above)));
    const [input] = inputs as [Part];
    if (inputs.some(({ flow }) => flow !== input.flow)) {
      refuse("A union cannot mix a stream with a table, or the results of an aggregation with rows that have none.");
    }
    if (input.flow === "whole") return stateless(plan, inputs, "whole");
    if (plan.kind === "sort")
      refuse(`A stream can be sorted only after an aggregation, in the output mode "complete". ${IN_EACH_BATCH}`);
    if (plan.kind === "window")
      refuse(
        `Window functions, exceptAll and intersectAll need all the rows. Group by window() instead. ${IN_EACH_BATCH}`,
      );
    if (expressionsOf(plan).some((value) => someNode<Subquery>(value, isRowNumber))) {
      refuse("monotonically_increasing_id would give the same numbers in each batch. Use uuid().");
    }
    if (plan.kind !== "limit") return stateless(plan, inputs, input.flow);
    if (plan.offset > 0) refuse(`A stream has no offset. ${IN_EACH_BATCH}`);
    return this.#add(planLimit(plan.count, this.#appended(input, "limit")));
  }

  #scan({ source, output }: Scan, above: readonly Resolved[]): Part {
    if (isStep(source)) return this.#step(source.step, output, above);
    if (!isStreamScan(source)) return refuse(`${source.description} cannot read a stream. ${IN_EACH_BATCH}`);
    if (!this.sources.includes(source.stream)) this.sources.push(source.stream);
    const hasFileName = source.schema.length > source.stream.schema.length;
    const plan = slotScan({ kind: "source", index: this.sources.indexOf(source.stream), hasFileName }, output);
    return { plan, flow: "appends", times: new Map(), lag: undefined };
  }

  #step(step: Step, output: Scan["output"], above: readonly Resolved[]): Part {
    if (step.kind === "stateFunction") {
      return this.#add(
        planStateFunction(step, output, this.#appended(this.visit(step.input, []), "flatMapGroupsWithState")),
      );
    }
    const columns = outputOf(step.input).map((value, i) => ({ attribute: output[i]!, value }));
    if (step.kind === "deduplicate") {
      const input = this.#appended(this.visit(step.input, []), "dropDuplicates");
      // As in Spark, a time that is no key and that nothing reads later makes no row late.
      const matters = (i: number): boolean =>
        step.isWithinWatermark || step.keys.includes(i) || this.read.has(output[i]!.id);
      const ids = idsOf(outputOf(step.input).filter((_, i) => matters(i)));
      const times = new Map([...input.times].filter(([id]) => ids.has(id)));
      return this.#add(planDeduplicate(columns, step.keys, step.isWithinWatermark, { ...input, times }));
    }
    const input = this.#appended(this.visit(step.input, []), "withWatermark");
    if (input.lag !== undefined)
      refuse("A stream can have only one watermark. Call withWatermark once, near its source.");
    // As in Spark, a row that a later filter drops for its other columns does not move the watermark.
    const others = idsOf(output.filter((_, i) => i !== step.column));
    const tests = above.filter((test) => readsOnly(test, others) && isHarmless(test));
    const watched = filter(
      input.plan,
      tests.map((test) => substitute(test, definitionsOf(columns))),
    );
    const index = this.watermarks.push({ input: watched, column: step.column, delay: step.delay }) - 1;
    const times = new Map([[output[step.column]!.id, { delay: step.delay, isWindow: false }]]);
    return { plan: slotScan({ kind: "watermark", index }, output), flow: "appends", times, lag: 0 };
  }

  #aggregate(node: Aggregate<Subquery>): Part {
    const sessions = mergedSessionsIn(node.child);
    if (sessions) {
      const spans = this.#appended(this.visit(sessions.spans, []), "session_window");
      return this.#add(planSessions(node, sessions, spans, this.mode));
    }
    const input = this.visit(node.child, []);
    if (input.flow === "whole") return { ...stateless(node, [input], "whole"), times: new Map() };
    this.#appended(input, "Another aggregation");
    if (node.aggregates.length > 0 || this.mode === "complete") return this.#add(planAggregate(node, input, this.mode));
    return this.#add(planDeduplicate(node.keys, [...node.keys.keys()], false, input));
  }

  #join(node: Join<Subquery>, above: readonly Resolved[]): Part {
    const tests = node.type === "inner" ? [...above, ...conjuncts(node.condition)] : [];
    const visit = (side: AnalyzedPlan): Part =>
      this.visit(
        side,
        tests.filter((test) => readsOnly(test, idsOf(outputOf(side)))),
      );
    const parts = [visit(node.left), visit(node.right)] as const;
    if (parts.every(({ flow }) => flow === "static" || flow === "whole")) return stateless(node, parts, "whole");
    if (parts.some(({ flow }) => flow === "static")) {
      const side = parts[0].flow === "static" ? 1 : 0;
      checkJoinWithTable(node, side);
      return stateless(node, parts, parts[side].flow);
    }
    for (const part of parts) this.#appended(part, "A join with another stream");
    return this.#add(planJoin(node, parts, above, this.timeZone));
  }

  /** An operator that keeps state cannot take back a row that it has seen. */
  #appended(input: Part, what: string): Part {
    if (input.flow === "appends") return input;
    return refuse(
      `${what} cannot follow an aggregation in the output mode "${this.mode}", whose rows change later. ` +
        `Use the output mode "append" with a watermark. ${IN_EACH_BATCH}`,
    );
  }

  #add({ operator, plan, ...known }: Stateful): Part {
    return { ...known, plan: plan({ kind: "operator", index: this.operators.push(operator) - 1 }) };
  }
}

const isRowNumber = (node: Resolved): boolean => node.kind === "call" && node.name === "monotonically_increasing_id";

function stateless(plan: AnalyzedPlan, inputs: readonly Part[], flow: Part["flow"]): Part {
  let next = 0;
  return {
    plan: mapInputs(plan, () => inputs[next++]!.plan),
    flow,
    times: timesAfter(plan, inputs),
    lag: lagOf(inputs),
  };
}

/** The tests that the rows of `child` must pass, in terms of its own columns. */
function testsBelow(plan: AnalyzedPlan, child: AnalyzedPlan, above: readonly Resolved[]): Resolved[] {
  const restated = (values: ReadonlyMap<number, Resolved>): Resolved[] => above.map((test) => substitute(test, values));
  const tests =
    plan.kind === "filter"
      ? [...conjuncts(plan.condition), ...above]
      : plan.kind === "project"
        ? restated(definitionsOf(plan.columns))
        : plan.kind === "union"
          ? restated(new Map(outputOf(child).map((column, i) => [plan.output[i]!.id, column])))
          : plan.kind === "hint" || plan.kind === "repartition" || plan.kind === "generate"
            ? above
            : [];
  const own = idsOf(outputOf(child));
  return tests.filter(
    (test) => isDeterministic<Subquery>(test) && readsOnly(test, own) && sizeOf(test) <= MAX_TEST_SIZE,
  );
}
