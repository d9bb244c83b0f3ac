/** Finds the parts of a query that do the same work, as each use of a view or a WITH table does. */
import { hashString } from "../../../columns/hashing.js";
import type { AggregateCall } from "../../../expressions/aggregate-call.js";
import { someNode } from "../../../expressions/traversal.js";
import { definitionsOf, keyOf, substitute } from "../../logical/attributes.js";
import { twinOf } from "../../logical/build.js";
import { fingerprint } from "../../logical/fingerprint.js";
import { countOperators } from "../../logical/limits.js";
import type { Aggregate, Shared } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { rowsRead } from "../../logical/size.js";
import { childrenOf, expressionsOf, mapExpressions, mapInputs, outputOf } from "../../logical/tree.js";
import { isRepeatable } from "../effects.js";

export interface Repeats {
  /** The query, with a `shared` leaf in place of each repeated part. */
  readonly plan: AnalyzedPlan;
  /** What those leaves read. A part may hold leaves for the parts after it. */
  readonly parts: readonly AnalyzedPlan[];
}

/** A part must read at least this many rows. The query must hold no subquery. */
export function findRepeats(query: AnalyzedPlan, leastRows: number): Repeats {
  const candidates: AnalyzedPlan[] = [];
  const collect = (plan: AnalyzedPlan): void => {
    if (rowsRead(plan) < leastRows) return;
    childrenOf(plan).forEach(collect);
    if (isCostly(plan)) candidates.push(plan);
  };
  collect(query);
  const groups: AnalyzedPlan[][] = [];
  const replaced = new Set<AnalyzedPlan>();
  const drop = (plan: AnalyzedPlan): void => (replaced.add(plan), childrenOf(plan).forEach(drop));
  // A fingerprint takes long, so only plans that look alike get one, and none inside a copy that will be replaced.
  for (const alike of repeated(candidates, outline).sort(([a], [b]) => countOperators(b!) - countOperators(a!))) {
    const left = alike.filter((plan) => !replaced.has(plan) && isRepeatable(plan));
    for (const copies of left.length > 1 ? repeated(left, (plan) => fingerprint(withoutTotals(plan))) : []) {
      groups.unshift(copies);
      copies.slice(1).forEach(drop);
    }
  }
  if (groups.length === 0) return { plan: query, parts: [] };

  const leaves = new Map<AnalyzedPlan, AnalyzedPlan>();
  const replace = (plan: AnalyzedPlan): AnalyzedPlan => leaves.get(plan) ?? mapInputs(plan, replace);
  const parts = groups.map((copies) => {
    const { plan, columns } = merged(copies);
    const part = mapInputs(plan, replace);
    copies.forEach((copy, i) =>
      leaves.set(copy, { kind: "shared", plan: part, output: outputOf(copy), columns: columns[i]! }),
    );
    return part;
  });
  return { plan: replace(query), parts: parts.reverse() };
}

function repeated<T>(items: readonly T[], groupOf: (item: T) => unknown): T[][] {
  const groups = new Map<unknown, T[]>();
  for (const item of items) {
    const key = groupOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()].filter(({ length }) => length > 1);
}

/** A scan with a filter is about as quick to repeat as to store and read back. */
const isCostly = (plan: AnalyzedPlan): boolean =>
  plan.kind === "aggregate" || plan.kind === "window" || (plan.kind === "filter" && combinesRows(plan.child));

const combinesRows = (plan: AnalyzedPlan): boolean =>
  ["join", "aggregate", "window"].includes(plan.kind) || childrenOf(plan).some(combinesRows);

const outlines = new WeakMap<AnalyzedPlan, number>();

/** A hash of the kinds of operator, the sizes of the tables, and the constants in the filters. */
function outline(plan: AnalyzedPlan): number {
  if (!outlines.has(plan)) {
    const parts: unknown[] = [plan.kind, rowsRead(plan), ...childrenOf(plan).map(outline)];
    for (const test of plan.kind === "filter" ? expressionsOf(plan) : [])
      someNode<Subquery>(test, (node) => node.kind === "literal" && parts.push(node.value) < 0);
    outlines.set(plan, hashString(parts.join()));
  }
  return outlines.get(plan)!;
}

/** Aggregates of the same groups can be one, whatever they compute. With DISTINCT that would cost more than it saves. */
const isMergeable = (plan: AnalyzedPlan): plan is Aggregate<Subquery> =>
  plan.kind === "aggregate" && !plan.aggregates.some(({ value }) => value.distinct);

const withoutTotals = (plan: AnalyzedPlan): AnalyzedPlan => (isMergeable(plan) ? { ...plan, aggregates: [] } : plan);

/** One plan that does for all the copies, and the columns of it that stand for those of each. */
function merged(copies: readonly AnalyzedPlan[]): { plan: AnalyzedPlan; columns: Shared["columns"][] } {
  const first = copies[0]!;
  if (!isMergeable(first)) return { plan: first, columns: copies.map(() => outputOf(first)) };
  const input = outputOf(first.child);
  const totals = new Map<string, Aggregate<Subquery>["aggregates"][number]>();
  const columns = (copies as readonly Aggregate<Subquery>[]).map((copy) => {
    const inFirst = definitionsOf(outputOf(copy.child).map((attribute, i) => ({ attribute, value: input[i]! })));
    const { aggregates } = mapExpressions(copy, (value) => substitute(value, inFirst)) as Aggregate<Subquery>;
    const own = aggregates.map(({ attribute, value }) => {
      const key = callKey(value);
      if (!totals.has(key)) totals.set(key, { attribute: twinOf(attribute), value });
      return totals.get(key)!.attribute;
    });
    return [...first.keys.map(({ attribute }) => attribute), ...own];
  });
  return { plan: { ...first, aggregates: [...totals.values()] }, columns };
}

const callKey = ({ name, args, filter, ignoreNulls, type }: AggregateCall<Subquery>): string =>
  JSON.stringify([name, args.map(keyOf), filter && keyOf(filter), ignoreNulls, type]);
