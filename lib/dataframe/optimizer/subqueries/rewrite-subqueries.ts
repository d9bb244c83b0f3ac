import { fail } from "../../analysis/failure.js";
import { mapChildren } from "../../expressions/traversal.js";
import { outerAttributes, readsAny, type Resolved, subqueriesIn } from "../../logical/attributes.js";
import { argumentsOf, conjuncts, filter, idsOf, join, keepOnly } from "../../logical/build.js";
import type { Join } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { isEquality } from "../../logical/size.js";
import { expressionsOf, mapExpressions, mapInputs, outputOf } from "../../logical/tree.js";
import { canFail } from "../effects.js";
import { attach, keepWhere } from "./attach.js";
import { decorrelate } from "./decorrelate.js";

/**
 * Turns every subquery into a join with the input of the operator that holds it, innermost first. While an inner
 * subquery is rewritten, the columns it takes from queries further out count as constants; they go with those queries.
 */
export function rewriteSubqueries(original: AnalyzedPlan): AnalyzedPlan {
  const plan = mapExpressions(mapInputs(original, rewriteSubqueries), rewriteNested);
  const rewritten = plan.kind === "join" ? rewriteJoin(plan) : rewriteOperator(plan);
  return rewritten === plan ? plan : keepOnly(rewritten, outputOf(plan));
}

function rewriteNested(node: Resolved): Resolved {
  if (node.kind !== "subquery") return mapChildren<Subquery>(node, rewriteNested);
  return { ...node, plan: rewriteSubqueries(node.plan), values: node.values.map(rewriteNested) };
}

const hasSubquery = (expression: Resolved): boolean => subqueriesIn(expression).length > 0;

function rewriteOperator(plan: AnalyzedPlan): AnalyzedPlan {
  if (!("child" in plan) || !expressionsOf(plan).some(hasSubquery)) return plan;
  if (plan.kind === "filter") return rewriteFilter(plan.child, conjuncts(plan.condition));
  const input = new Input(plan.child);
  const rewritten = mapExpressions(plan, (expression) => input.absorb(expression));
  return mapInputs(rewritten, () => input.plan);
}

/** A plan that grows by a join for each subquery taken out of an expression over it. */
class Input {
  constructor(public plan: AnalyzedPlan) {}

  /** `onlyTruth` says that null and false need not be told apart, as in a filter. */
  absorb(node: Resolved, onlyTruth = false): Resolved {
    if (node.kind === "lambda" && hasSubquery(node)) {
      fail(
        "UNSUPPORTED_SUBQUERY_EXPRESSION",
        "A subquery inside a lambda is not supported. Select it in an earlier step.",
      );
    }
    if (node.kind !== "subquery") {
      const monotone = onlyTruth && node.kind === "call" && (node.name === "and" || node.name === "or");
      return mapChildren<Subquery>(node, (child) => this.absorb(child, monotone));
    }
    const subquery = this.withPlainValues(node);
    const { plan, value } = attach(this.plan, subquery, onlyTruth);
    this.plan = plan;
    return value;
  }

  withPlainValues(subquery: Subquery): Subquery {
    return { ...subquery, values: subquery.values.map((value) => this.absorb(value)) };
  }
}

/** The plain tests go first, so that they still join the tables of a comma join, and shrink what the subqueries see. */
function rewriteFilter(child: AnalyzedPlan, tests: readonly Resolved[]): AnalyzedPlan {
  const first = tests.findIndex(hasSubquery);
  const early = tests.filter((test, i) => !hasSubquery(test) && (i < first || !canFail(test) || isEquality(test)));
  const input = new Input(filter(child, early));
  for (const test of tests.filter((candidate) => !early.includes(candidate))) {
    const [negated] = argumentsOf("not", test) ?? [];
    const subject = negated ?? test;
    if (subject.kind === "subquery" && subject.test !== "scalar") {
      const subquery = input.withPlainValues(subject);
      input.plan = keepWhere(input.plan, subquery, negated === undefined);
    } else {
      const condition = input.absorb(test, true);
      input.plan = filter(input.plan, [condition]);
    }
  }
  return input.plan;
}

function rewriteJoin(plan: Join<Subquery>): AnalyzedPlan {
  const tests = conjuncts(plan.condition);
  const leftIds = idsOf(outputOf(plan.left));
  if (outerAttributes(plan.right).some(({ id }) => leftIds.has(id))) {
    const lateral = decorrelate(plan.right, plan.left);
    return rewriteJoin(join(plan.type, plan.left, lateral.plan, [...lateral.tests, ...tests]));
  }
  if (!tests.some(hasSubquery)) return plan;
  if (plan.type === "inner") return rewriteFilter(join("inner", plan.left, plan.right, []), tests);

  const rightIds = idsOf(outputOf(plan.right));
  const [left, right] = [new Input(plan.left), new Input(plan.right)];
  const absorb = (node: Resolved): Resolved => {
    if (node.kind !== "subquery") return mapChildren<Subquery>(node, absorb);
    if (!readsAny(node, leftIds)) return right.absorb(node);
    if (!readsAny(node, rightIds)) return left.absorb(node);
    const message = `A subquery in the condition of a ${plan.type} join can use the columns of only one side.`;
    return fail("UNSUPPORTED_SUBQUERY_EXPRESSION", message);
  };
  const rewritten = tests.map(absorb);
  return join(plan.type, left.plan, right.plan, rewritten, plan.mark);
}
