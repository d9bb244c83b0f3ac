import { isDeterministic } from "../../functions/calls/determinism.js";
import {
  attributesIn,
  definitionsOf,
  isRandom,
  keyOf,
  readsOnly,
  type Resolved,
  substitute,
  unchangedColumns,
} from "../logical/attributes.js";
import { conjuncts, filter, idsOf } from "../logical/build.js";
import type { Named } from "../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { expressionsOf, mapInputs, outputOf } from "../logical/tree.js";
import { canFail, sizeOf } from "./effects.js";
import { pushIntoJoin } from "./push-into-join.js";
import { route } from "./route-tests.js";

/** Moves each test of each filter as near to the data as it can go without changing a result or causing an error. */
export function pushFilters(plan: AnalyzedPlan): AnalyzedPlan {
  return push(plan, []);
}

/** `tests` are to be applied to the output of `plan`, in this order. */
function push(plan: AnalyzedPlan, tests: readonly Resolved[]): AnalyzedPlan {
  if (plan.kind === "filter") return push(plan.child, [...conjuncts(plan.condition), ...tests]);
  if (plan.kind === "join") return pushIntoJoin(plan, withoutRepeats(tests), push);
  const restate = restaterFor(plan);
  const { staying, below } = route(tests, (test) => (restate(test) ? "below" : undefined));
  const moved = below.map((test) => restate(test)!);
  const pushed = mapInputs(plan, (child) => {
    if (plan.kind !== "union") return push(child, moved);
    const columns = new Map(outputOf(child).map((column, i) => [plan.output[i]!.id, column]));
    return push(
      child,
      moved.map((test) => substitute(test, columns)),
    );
  });
  return filter(pushed, withoutRepeats(staying));
}

function withoutRepeats(tests: readonly Resolved[]): Resolved[] {
  const seen = new Set<string>();
  return tests.filter((test) => !isDeterministic<Subquery>(test) || (!seen.has(keyOf(test)) && seen.add(keyOf(test))));
}

/** Gives a test in terms of the operator's input, if it may be applied there. */
type Restater = (test: Resolved) => Resolved | undefined;

function restaterFor(plan: AnalyzedPlan): Restater {
  const never: Restater = () => undefined;
  const over =
    (ids: ReadonlySet<number>): Restater =>
    (test) =>
      readsOnly(test, ids) ? test : undefined;
  // With fewer rows before it, `rand()` would give each row another number.
  if (expressionsOf(plan).some(isRandom)) return never;
  switch (plan.kind) {
    case "union":
    case "hint":
    case "repartition":
      return (test) => test;
    case "sort":
      return plan.limit === undefined ? (test) => test : never;
    case "project":
      return through(plan.columns);
    case "aggregate":
      return plan.keys.length > 0 ? through(plan.keys) : never;
    case "window":
      return over(idsOf(plan.partitionBy.filter((key) => key.kind === "attribute")));
    case "expand":
      return over(unchangedColumns(plan));
    case "generate": {
      const onInput = over(idsOf(outputOf(plan.child)));
      return (test) => (plan.outer || !canFail(test) ? onInput(test) : undefined);
    }
    default:
      return never;
  }
}

/** How much a test may grow by taking in the definitions of the columns that it reads, which are then computed twice. */
const MAX_GROWTH = 20;

function through(columns: readonly Named<Resolved>[]): Restater {
  const definitions = definitionsOf(columns);
  return (test) => {
    const read = attributesIn(test).map(({ id }) => definitions.get(id));
    if (!read.every((value) => value && isDeterministic<Subquery>(value))) return undefined;
    const growth = read.reduce((sum, value) => sum + sizeOf(value!) - 1, 0);
    return growth === 0 || (growth <= MAX_GROWTH && sizeOf(test) <= 5 * MAX_GROWTH)
      ? substitute(test, definitions)
      : undefined;
  };
}
