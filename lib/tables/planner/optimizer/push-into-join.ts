import { isFloating, isNested, typesEqual } from "../../columns/types.js";
import { call } from "../../functions/calls/call.js";
import { attributesIn, isRandom, readsOnly, type Resolved, substitute } from "../logical/attributes.js";
import { allOf, anyOf, argumentsOf, conjuncts, disjuncts, filter, idsOf, join } from "../logical/build.js";
import type { Join, JoinType } from "../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { asNullable, outputOf } from "../logical/tree.js";
import { canFail, isHarmless, rejectsNulls } from "./effects.js";
import { route } from "./route-tests.js";

type Side = "left" | "right";
type Sides = Readonly<Record<Side, ReadonlySet<number>>>;

/** The sides that a test in the join's own condition may filter: those whose unmatched rows are not output. */
const FILTERED_BY_CONDITION: Record<JoinType, readonly Side[]> = {
  inner: ["left", "right"],
  semi: ["left", "right"],
  left: ["right"],
  anti: ["right"],
  mark: ["right"],
  single: ["right"],
  right: ["left"],
  full: [],
};

/** The part of `pushFilters` that deals with a join. `push` continues into a side. */
export function pushIntoJoin(
  plan: Join<Subquery>,
  tests: readonly Resolved[],
  push: (plan: AnalyzedPlan, tests: readonly Resolved[]) => AnalyzedPlan,
): AnalyzedPlan {
  const sides = { left: idsOf(outputOf(plan.left)), right: idsOf(outputOf(plan.right)) };
  const own = conjuncts(plan.condition);
  const firstRandom = own.some(isRandom) ? 0 : tests.findIndex(isRandom);
  const movable = firstRandom < 0 ? tests : tests.slice(0, firstRandom);
  const type = narrowedType(plan.type, movable, sides);
  const toward = (allowed: readonly Side[]) => (test: Resolved) => allowed.find((side) => readsOnly(test, sides[side]));

  const inner = type === "inner";
  const inside = route(inner ? [...own, ...movable] : own, toward(FILTERED_BY_CONDITION[type]));
  const preserved = toward(type === "full" ? [] : type === "right" ? ["right"] : ["left"]);
  const dropsRows = type === "semi" || type === "anti";
  const above = route(inner ? [] : movable, (test) => (dropsRows && canFail(test) ? undefined : preserved(test)));

  const into = (side: Side, other: Side): AnalyzedPlan => {
    const implied =
      FILTERED_BY_CONDITION[type].includes(side) && !own.some(isRandom)
        ? [
            ...impliedByMatch(inside.staying, plan[side]),
            ...impliedByOr(inside.staying, sides[side]),
            ...impliedByEquality([...inside[other], ...above[other]], inside.staying, sides[side]),
          ]
        : [];
    return push(plan[side], [...inside[side], ...above[side], ...implied]);
  };
  const joined = join(type, into("left", "right"), into("right", "left"), inside.staying, plan.mark);
  return filter(joined, [...above.staying, ...tests.slice(movable.length)]);
}

/** An outer join need not add the rows of nulls that a filter above it would remove. */
function narrowedType(type: JoinType, tests: readonly Resolved[], sides: Sides): JoinType {
  if (type !== "left" && type !== "right" && type !== "full") return type;
  const keepsLeft = type !== "right" && !tests.some((test) => rejectsNulls(test, sides.right));
  const keepsRight = type !== "left" && !tests.some((test) => rejectsNulls(test, sides.left));
  return keepsLeft ? (keepsRight ? "full" : "left") : keepsRight ? "right" : "inner";
}

/** A row of nulls that an outer join adds to a side cannot match here. Saying so makes that join an inner one. */
function impliedByMatch(tests: readonly Resolved[], side: AnalyzedPlan): Resolved[] {
  return tests.flatMap((test) =>
    attributesIn(test)
      .filter(({ id }) => isPadded(side, id) && rejectsNulls(test, new Set([id])))
      .map((column) => call<Subquery>("isnotnull", [asNullable(column)])),
  );
}

function isPadded(plan: AnalyzedPlan, id: number): boolean {
  if (!outputOf(plan).some((column) => column.id === id)) return false;
  if (plan.kind === "project" || plan.kind === "filter") return isPadded(plan.child, id);
  if (plan.kind !== "join") return false;
  const side = outputOf(plan.left).some((column) => column.id === id) ? "left" : "right";
  return plan.type === "full" || plan.type === (side === "left" ? "right" : "left") || isPadded(plan[side], id);
}

/** `(a.x = 1 AND b.y = 2) OR (a.x = 3 AND b.y = 4)` implies `a.x = 1 OR a.x = 3`. */
function impliedByOr(tests: readonly Resolved[], side: ReadonlySet<number>): Resolved[] {
  return tests.flatMap((test) => {
    const branches = disjuncts(test).map((branch) =>
      conjuncts(branch).filter((part) => readsOnly(part, side) && isHarmless(part)),
    );
    return branches.length > 1 && branches.every((parts) => parts.length > 0)
      ? anyOf(branches.map((parts) => allOf(parts)))
      : [];
  });
}

/** `a.k = b.k AND a.k > 5` implies `b.k > 5`. Floating-point keys are left alone, since 0 equals -0 but differs from it. */
function impliedByEquality(
  known: readonly Resolved[],
  condition: readonly Resolved[],
  side: ReadonlySet<number>,
): Resolved[] {
  const twins = new Map<number, Resolved>();
  for (const test of condition) {
    const [a, b] = argumentsOf("=", test) ?? [];
    if (a?.kind !== "attribute" || b?.kind !== "attribute" || side.has(a.id) === side.has(b.id)) continue;
    if (typesEqual(a.type, b.type) && !isFloating(a.type) && !isNested(a.type))
      twins.set(side.has(a.id) ? b.id : a.id, side.has(a.id) ? a : b);
  }
  const transfers = (test: Resolved): boolean =>
    attributesIn(test).length > 0 && readsOnly(test, twins) && isHarmless(test);
  return known.filter(transfers).map((test) => substitute(test, twins));
}
