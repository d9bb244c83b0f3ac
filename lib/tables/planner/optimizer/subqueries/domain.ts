import type { Attribute } from "../../../expressions/expression.js";
import { attributesIn, copyPlan, isRandom } from "../../logical/attributes.js";
import { conjuncts, distinct, filter, idsOf, isPassThrough, keepOnly } from "../../logical/build.js";
import { fail } from "../../logical/failure.js";
import type { AnalyzedPlan } from "../../logical/relation.js";
import { childrenOf, expressionsOf, outputOf } from "../../logical/tree.js";
import { canFail } from "../effects.js";

/** The distinct values that `columns` take in `outer`, and perhaps more, as new columns in the same order. */
export function domainOf(outer: AnalyzedPlan, columns: readonly Attribute[]): AnalyzedPlan {
  const source = sourceOf(outer, columns);
  if (drawsRandomly(source)) {
    const message = "This correlated subquery reads its outer query twice, which rand() or the like would not repeat.";
    fail("UNSUPPORTED_SUBQUERY_EXPRESSION", `${message} Cache the outer query first.`);
  }
  const own = new Map(outputOf(source).map((column) => [column.id, column]));
  return distinct(
    copyPlan(
      keepOnly(
        source,
        columns.map(({ id }) => own.get(id)!),
      ),
    ).plan,
  );
}

const drawsRandomly = (plan: AnalyzedPlan): boolean =>
  expressionsOf(plan).some(isRandom) || childrenOf(plan).some(drawsRandomly);

/**
 * The least of `plan` that still gives every value of `columns`. Leaving out joins makes it cheaper, and keeps one
 * subquery's domain from copying all those before it; leaving out limits makes it the same on every run.
 */
function sourceOf(plan: AnalyzedPlan, columns: readonly Attribute[]): AnalyzedPlan {
  const provides = (part: AnalyzedPlan, wanted: readonly Attribute[] = columns): boolean => {
    const ids = idsOf(outputOf(part));
    return wanted.every(({ id }) => ids.has(id));
  };
  switch (plan.kind) {
    case "filter": {
      const source = sourceOf(plan.child, columns);
      // A test that can fail is kept only if it would see the same rows as before.
      const all = conjuncts(plan.condition);
      const usable = all.filter((test) => !isRandom(test) && provides(source, attributesIn(test)));
      const sameRows = source === plan.child && usable.length === all.length;
      return filter(source, sameRows ? usable : usable.filter((test) => !canFail(test)));
    }
    case "project": {
      const passed = idsOf(plan.columns.filter(isPassThrough).map(({ attribute }) => attribute));
      return columns.every(({ id }) => passed.has(id)) ? sourceOf(plan.child, columns) : plan;
    }
    case "join":
      if (plan.type !== "right" && plan.type !== "full" && provides(plan.left)) return sourceOf(plan.left, columns);
      return (plan.type === "inner" || plan.type === "right") && provides(plan.right)
        ? sourceOf(plan.right, columns)
        : plan;
    case "sort":
    case "limit":
    case "sample":
    case "repartition":
    case "hint":
    case "window":
      return provides(plan.child) ? sourceOf(plan.child, columns) : plan;
    default:
      return plan;
  }
}
