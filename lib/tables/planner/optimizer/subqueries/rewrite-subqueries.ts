import { literal } from "../../../expressions/constructors.js";
import { mapChildren, transformUp } from "../../../expressions/traversal.js";
import { call } from "../../../functions/calls/call.js";
import { isFoldable } from "../../../functions/calls/determinism.js";
import { copyPlan, outerAttributes, readsAny, type Resolved, subqueriesIn } from "../../logical/attributes.js";
import { anyOf, argumentsOf, conjuncts, FALSE, filter, idsOf, join, keepOnly, TRUE } from "../../logical/build.js";
import { fail } from "../../logical/failure.js";
import type { Join } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { isEquality } from "../../logical/size.js";
import { expressionsOf, mapExpressions, mapInputs, outputOf } from "../../logical/tree.js";
import { canFail } from "../effects.js";
import { isConstant } from "../simplify-logic.js";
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

/** `negated` says whether an odd number of NOTs stand above a node, with only AND and OR between them. */
function replaceSubqueries(
  node: Resolved,
  negated: boolean,
  replace: (subquery: Subquery, negated: boolean) => Resolved,
): Resolved {
  if (node.kind === "subquery") return replace(node, negated);
  if (node.kind === "lambda" && hasSubquery(node)) {
    fail(
      "UNSUPPORTED_SUBQUERY_EXPRESSION",
      "A subquery inside a lambda is not supported. Select it in an earlier step.",
    );
  }
  const flips = argumentsOf("not", node) ?? argumentsOf("=", node)?.find((side) => isConstant(side, false));
  const below = flips ? !negated : negated && Boolean(argumentsOf("and", node) ?? argumentsOf("or", node));
  return mapChildren<Subquery>(node, (child) => replaceSubqueries(child, below, replace));
}

/** A plan that grows by a join for each subquery taken out of an expression over it. */
class Input {
  constructor(public plan: AnalyzedPlan) {}

  absorb(expression: Resolved): Resolved {
    return replaceSubqueries(expression, false, (subquery, negated) => this.attach(subquery, negated));
  }

  attach(subquery: Subquery, negated: boolean): Resolved {
    const plain = this.withPlainValues(subquery);
    const { plan, value } = attach(this.plan, plain, negated);
    this.plan = plan;
    return value;
  }

  withPlainValues(subquery: Subquery): Subquery {
    return { ...subquery, values: subquery.values.map((value) => this.absorb(value)) };
  }
}

/** Constants have not been folded yet, and whether `DATE '2024-01-01' + 7` fails does not depend on the rows. */
const withoutConstants = (node: Resolved): Resolved =>
  isFoldable<Subquery>(node) ? literal(1, node.type) : mapChildren<Subquery>(node, withoutConstants);

/** The plain tests go first, so that they still join the tables of a comma join, and shrink what the subqueries see. */
function rewriteFilter(child: AnalyzedPlan, tests: readonly Resolved[]): AnalyzedPlan {
  const first = tests.findIndex(hasSubquery);
  const early = tests.filter(
    (test, i) => !hasSubquery(test) && (i < first || !canFail(withoutConstants(test)) || isEquality(test)),
  );
  const input = new Input(filter(child, early));
  for (const test of tests.filter((candidate) => !early.includes(candidate))) {
    const [negated] = argumentsOf("not", test) ?? [];
    const subject = negated ?? test;
    if (subject.kind === "subquery" && subject.test !== "scalar") {
      const subquery = input.withPlainValues(subject);
      input.plan = keepWhere(input.plan, subquery, negated === undefined);
    } else {
      const condition = input.absorb(test);
      input.plan = filter(input.plan, [condition]);
    }
  }
  return input.plan;
}

/** In a join's condition Spark does let IS NULL see the standard's null: where neither IN nor NOT IN is true. */
function withNullsOfIn(node: Resolved): Resolved {
  const [subject] = argumentsOf("isnull", node) ?? argumentsOf("isnotnull", node) ?? [];
  if (subject?.kind !== "subquery" || subject.test !== "in") return node;
  const not = (test: Resolved): Resolved => call<Subquery>("not", [test]);
  const isKnown = anyOf([subject, not({ ...subject, plan: copyPlan(subject.plan).plan })]);
  return call<Subquery>("<=>", [isKnown, argumentsOf("isnull", node) ? FALSE : TRUE]);
}

function rewriteJoin(plan: Join<Subquery>): AnalyzedPlan {
  const tests = conjuncts(plan.condition).map((test) => transformUp<Subquery>(test, withNullsOfIn));
  const leftIds = idsOf(outputOf(plan.left));
  if (outerAttributes(plan.right).some(({ id }) => leftIds.has(id))) {
    const lateral = decorrelate(plan.right, plan.left);
    return rewriteJoin(join(plan.type, plan.left, lateral.plan, [...lateral.tests, ...tests]));
  }
  if (!tests.some(hasSubquery)) return plan;
  if (plan.type === "inner") return rewriteFilter(join("inner", plan.left, plan.right, []), tests);

  const rightIds = idsOf(outputOf(plan.right));
  const [left, right] = [new Input(plan.left), new Input(plan.right)];
  const attachToSide = (subquery: Subquery, negated: boolean): Resolved => {
    if (!readsAny(subquery, leftIds)) return right.attach(subquery, negated);
    if (!readsAny(subquery, rightIds)) return left.attach(subquery, negated);
    const message = `A subquery in the condition of a ${plan.type} join can use the columns of only one side.`;
    return fail("UNSUPPORTED_SUBQUERY_EXPRESSION", message);
  };
  const rewritten = tests.map((test) => replaceSubqueries(test, false, attachToSide));
  return join(plan.type, left.plan, right.plan, rewritten, plan.mark);
}
