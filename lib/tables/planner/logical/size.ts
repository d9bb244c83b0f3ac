import type { DataType } from "../../columns/data-type.js";
import type { Typed } from "../../expressions/expression.js";
import { attributesIn, type Resolved } from "./attributes.js";
import { conjuncts } from "./build.js";
import type { Join } from "./plan.js";
import type { AnalyzedPlan, Subquery } from "./relation.js";
import { outputOf } from "./tree.js";

/*
 * Sources know only their size, so these are rules of thumb. They choose between plans that give the same rows.
 */

const WIDTHS: Partial<Record<DataType["kind"], number>> = {
  null: 1,
  boolean: 1,
  byte: 4,
  short: 4,
  int: 4,
  date: 4,
  string: 20,
  binary: 100,
  array: 100,
  map: 100,
  struct: 100,
};

/** The bytes that a row of these columns is taken to have. */
export const widthOf = (columns: readonly Typed[]): number =>
  Math.max(
    1,
    columns.reduce((sum, { type }) => sum + (WIDTHS[type.kind] ?? 8), 0),
  );

/** The bytes that a plan's rows would take in memory; `Infinity` when unknown. Filters are assumed to keep every row. */
export function estimateSize(plan: AnalyzedPlan): number {
  return estimateMostRows(plan) * widthOf(outputOf(plan));
}

/** Errs on the large side, since broadcasting too much is worse than shuffling too much. */
export const estimateMostRows = rowEstimator(false);

/** The likely number of rows; `Infinity` when unknown. */
export const estimateRows = rowEstimator(true);

function rowEstimator(hopeful: boolean): (plan: AnalyzedPlan) => number {
  const known = new WeakMap<AnalyzedPlan, number>();
  const rows = (plan: AnalyzedPlan): number => {
    if (!known.has(plan)) known.set(plan, compute(plan));
    return known.get(plan)!;
  };
  const compute = (plan: AnalyzedPlan): number => {
    switch (plan.kind) {
      case "scan":
        return plan.source.sizeInBytes / widthOf(plan.source.schema);
      case "rows":
        return plan.rows.length;
      case "range":
        return Math.max(0, Math.ceil((plan.end - plan.start) / plan.step));
      case "filter":
        return rows(plan.child) * (hopeful ? selectivity(plan.condition) : 1);
      case "aggregate":
        return plan.keys.length === 0 ? 1 : rows(plan.child) * (hopeful ? 0.25 : 1);
      case "expand":
        return rows(plan.child) * plan.projections.length;
      case "generate":
        return rows(plan.child) * 10;
      case "sample":
        return plan.fraction === 0 ? 0 : rows(plan.child) * plan.fraction;
      case "limit":
        return Math.min(plan.count, rows(plan.child));
      case "sort":
        return Math.min(plan.limit ?? Infinity, rows(plan.child));
      case "union":
        return plan.children.reduce((sum, child) => sum + rows(child), 0);
      case "join":
        return joinRows(plan, rows(plan.left), rows(plan.right), hopeful);
      default:
        return rows(plan.child);
    }
  };
  return rows;
}

function joinRows({ type, condition }: Join<Subquery>, left: number, right: number, hopeful: boolean): number {
  if (type === "mark" || type === "single") return left;
  if (type === "semi" || type === "anti") return hopeful ? left / 2 : left;
  const product = Math.max(left, 1) * Math.max(right, 1);
  return hopeful && conjuncts(condition).some(isEquality) ? Math.max(left, right) : product;
}

/** Whether a test equates two expressions that both read columns. */
export const isEquality = (test: Resolved): boolean =>
  test.kind === "call" &&
  (test.name === "=" || test.name === "<=>") &&
  test.args.every((arg) => attributesIn(arg).length > 0);

/** The share of rows that a test is likely to keep. */
export function selectivity(test: Resolved): number {
  if (test.kind !== "call") return 0.5;
  const parts = (): number[] => test.args.map(selectivity);
  switch (test.name) {
    case "and":
      return Math.max(
        1e-6,
        parts().reduce((a, b) => a * b),
      );
    case "or":
      return Math.min(
        1,
        parts().reduce((a, b) => a + b),
      );
    case "=":
    case "<=>":
    case "isnull":
    case "like":
      return 0.1;
    case "in":
      return Math.min(0.5, 0.1 * (test.args.length - 1));
    case "isnotnull":
    case "!=":
    case "not":
      return 0.9;
    default:
      return 0.4;
  }
}
