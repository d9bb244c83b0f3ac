import { children } from "../../../expressions/traversal.js";
import { isRandom, type Resolved } from "../../logical/attributes.js";
import { argumentsOf, conjuncts, filter, isPassThrough, keepOnly } from "../../logical/build.js";
import type { Join } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { isEquality } from "../../logical/size.js";
import { mapInputs, outputOf } from "../../logical/tree.js";
import { isHarmless } from "../effects.js";
import { JoinGraph, type JoinInput } from "./join-graph.js";
import { orderJoins } from "./join-order.js";

interface Run {
  readonly inputs: JoinInput[];
  readonly tests: Resolved[];
}

/**
 * Rebuilds each run of joins in its cheapest order. Besides inner joins, a run has those that only add to, or choose
 * among, the rows of their left side: such a join may be made as soon as the columns that it reads are there.
 */
export function reorderJoins(plan: AnalyzedPlan): AnalyzedPlan {
  if (plan.kind !== "join" && plan.kind !== "filter") return mapInputs(plan, reorderJoins);
  const wide = gather(plan, true);
  // A key that can fail may be guarded by a filter or a semi join below it, so then those must stay where they are.
  const { inputs, tests } = wide.tests.some(isRiskyKey) ? gather(plan, false) : wide;
  if (inputs.length < 3 || inputs.filter(({ by }) => !by).length < 2) return mapInputs(plan, reorderJoins);

  const graph = new JoinGraph(
    inputs.map((input) => ({ ...input, plan: reorderJoins(input.plan) })),
    tests.filter(mayRunEarly),
  );
  const late = tests.filter((test) => !mayRunEarly(test));
  return keepOnly(filter(graph.planOf(orderJoins(graph)), late), outputOf(plan));
}

/** A test that can fail waits for all the others, unless it is an equality, which a join needs. */
export const mayRunEarly = (test: Resolved): boolean => isEquality(test) || isHarmless(test);

const withoutPicking = (plan: AnalyzedPlan): AnalyzedPlan =>
  plan.kind === "project" && plan.columns.every(isPassThrough) ? withoutPicking(plan.child) : plan;

/** The inner join that `plan` is, or only picks columns from, if it may be rearranged. */
export function innerJoinAt(original: AnalyzedPlan): Join<Subquery> | undefined {
  const plan = withoutPicking(original);
  return plan.kind === "join" && plan.type === "inner" && !conjuncts(plan.condition).some(isRandom) ? plan : undefined;
}

/** A `single` join with keys stays, since it fails for a row with two matches, which another join might have dropped. */
const isMovable = ({ type, condition }: Join<Subquery>): boolean =>
  type === "single" ? !condition : type !== "right" && type !== "full" && conjuncts(condition).every(isHarmless);

/** `a.n = b.n + 1` could overflow, but no query counts on a join to prevent that. */
const isShifted = (key: Resolved): boolean =>
  (argumentsOf("+", key) ?? argumentsOf("-", key))?.every(isHarmless) ?? false;

const isRiskyKey = (test: Resolved): boolean =>
  isEquality(test) && !children<Subquery>(test).every((key) => isHarmless(key) || isShifted(key));

/** A key that can fail may count on the joins below it to drop rows. They stay there, unless they are a cross product. */
const isGuarded = (plan: Join<Subquery>): boolean =>
  conjuncts(plan.condition).some(isRiskyKey) && !hasCrossProduct(plan);

export function hasCrossProduct(plan: AnalyzedPlan): boolean {
  const inner = innerJoinAt(plan);
  return inner !== undefined && (!inner.condition || hasCrossProduct(inner.left) || hasCrossProduct(inner.right));
}

function isRun(original: AnalyzedPlan): boolean {
  const plan = withoutPicking(original);
  if (plan.kind === "filter") return !isRandom(plan.condition) && isRun(plan.child);
  return plan.kind === "join" && (plan.type === "inner" ? innerJoinAt(plan) !== undefined : isMovable(plan));
}

/** Unless it is `wide`, the run has only inner joins. */
function gather(original: AnalyzedPlan, wide: boolean, run: Run = { inputs: [], tests: [] }): Run {
  const plan = withoutPicking(original);
  if (plan.kind === "join" && innerJoinAt(plan) && !isGuarded(plan)) {
    gather(plan.right, wide, gather(plan.left, wide, run)).tests.push(...conjuncts(plan.condition));
  } else if (wide && plan.kind === "join" && plan.type !== "inner" && isMovable(plan)) {
    gather(plan.left, wide, run).inputs.push({ plan: plan.right, by: plan });
  } else if (wide && plan.kind === "filter" && isRun(plan)) {
    gather(plan.child, wide, run).tests.push(...conjuncts(plan.condition));
  } else run.inputs.push({ plan: original });
  return run;
}
