import type { DataType } from "../../columns/data-type.js";
import type { Typed } from "../../expressions/expression.js";
import { attributesIn, type Resolved } from "./attributes.js";
import type { Scan } from "./plan.js";
import type { AnalyzedPlan } from "./relation.js";
import { childrenOf, outputOf } from "./tree.js";

/*
 * Sizes that err on the large side. The likely ones are in ../estimates.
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
  return mostRows(plan) * widthOf(outputOf(plan));
}

/** `Infinity` when unknown. */
export const scanRows = ({ source }: Scan): number =>
  source.statistics?.()?.rows ?? source.sizeInBytes / widthOf(source.schema);

const read = new WeakMap<AnalyzedPlan, number>();

/** The rows of all the sources below a plan. */
export function rowsRead(plan: AnalyzedPlan): number {
  if (!read.has(plan)) {
    const inputs = plan.kind === "shared" ? [plan.plan] : childrenOf(plan);
    read.set(plan, inputs.length === 0 ? mostRows(plan) : inputs.reduce((sum, input) => sum + rowsRead(input), 0));
  }
  return read.get(plan)!;
}

const known = new WeakMap<AnalyzedPlan, number>();

function mostRows(plan: AnalyzedPlan): number {
  if (!known.has(plan)) known.set(plan, boundRows(plan, childrenOf(plan).map(mostRows)));
  return known.get(plan)!;
}

function boundRows(plan: AnalyzedPlan, inputs: readonly number[]): number {
  const [input = Infinity, right = 1] = inputs;
  switch (plan.kind) {
    case "scan":
      return scanRows(plan);
    case "rows":
      return plan.rows.length;
    case "range":
      return Math.max(0, Math.ceil((plan.end - plan.start) / plan.step));
    case "shared":
      return mostRows(plan.plan);
    case "aggregate":
      return plan.keys.length === 0 ? 1 : input;
    case "expand":
      return input * plan.projections.length;
    case "generate":
      return input * 10;
    case "sample":
      return plan.fraction === 0 ? 0 : input * plan.fraction;
    case "limit":
      return Math.min(plan.count, input);
    case "sort":
      return Math.min(plan.limit ?? Infinity, input);
    case "union":
      return inputs.reduce((sum, rows) => sum + rows, 0);
    case "join":
      return ["mark", "single", "semi", "anti"].includes(plan.type) ? input : Math.max(input, 1) * Math.max(right, 1);
    default:
      return input;
  }
}

/** Whether a test equates two expressions that both read columns. */
export const isEquality = (test: Resolved): boolean =>
  test.kind === "call" &&
  (test.name === "=" || test.name === "<=>") &&
  test.args.every((arg) => attributesIn(arg).length > 0);
