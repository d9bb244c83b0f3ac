/** How far down a plan a join's key can be followed, so that rows which will match nothing are dropped early. */
import { isIntegral } from "../../columns/types.js";
import type { Attribute, Expression } from "../../expressions/expression.js";
import { isRandom } from "../logical/attributes.js";
import type { Named } from "../logical/plan.js";
import { canFail } from "../optimizer/effects.js";
import type { Join, Operator, PhysicalPlan } from "./plan.js";
import { expressionsIn, inputsOf, isShared, takesRows } from "./tree.js";

/** A column that holds the key, some way below the join. */
export interface KeyPath {
  readonly id: number;
  /** Whether something between here and the join may raise an error for some value. */
  readonly mayFail: boolean;
}

/**
 * For each input of the node, the columns there that decide the key's value here. Dropping an input row for its value
 * in one of them changes only the output rows with that value, which the join will not match.
 */
export function pathsBelow(plan: PhysicalPlan, { id, mayFail }: KeyPath): KeyPath[][] {
  // A filter may drop only some rows of a key. The total of the rest is one that the query never asked to divide by.
  if (mayFail && plan.kind === "pipe" && ["aggregate", "window"].includes(plan.operator.kind)) return [[]];
  const failing = mayFail || mayFailIn(plan);
  return columnsBelow(plan, id).map((ids) => ids.map((below) => ({ id: below, mayFail: failing })));
}

function mayFailIn(plan: PhysicalPlan): boolean {
  if (plan.kind === "pipe") return expressionsIn(plan.operator).some(canFail);
  if (plan.kind !== "join") return false;
  const { type, residual } = plan.operator;
  return type === "single" || (residual !== undefined && canFail(residual));
}

function columnsBelow(plan: PhysicalPlan, id: number): readonly (readonly number[])[] {
  switch (plan.kind) {
    case "pipe": {
      // With fewer rows before it, `rand()` would give each row another number.
      const column = expressionsIn(plan.operator).some(isRandom) ? undefined : belowOperator(plan, plan.operator, id);
      return [plan.child.output.some((input) => input.id === column) ? [column!] : []];
    }
    case "join":
      return belowJoin(plan, id);
    case "union": {
      const position = plan.output.findIndex((column) => column.id === id);
      return plan.children.map(({ output }) => [output[position]!.id]);
    }
    case "exchange":
    case "broadcast":
    case "coalesce":
      return [isShared(plan) ? [] : [id]];
    default:
      return inputsOf(plan).map(() => []);
  }
}

function belowOperator({ output }: PhysicalPlan, operator: Operator, id: number): number | undefined {
  const among = (columns: readonly Attribute[]) => columns.find((column) => column.id === id)?.id;
  const definedBy = (columns: readonly Named<Expression>[]) =>
    sameColumn(columns.find(({ attribute }) => attribute.id === id)?.value);
  switch (operator.kind) {
    case "filter":
    case "sort":
    case "generate":
      return id;
    case "project":
      return definedBy(operator.columns);
    case "aggregate":
      return takesRows(operator) ? definedBy(operator.keys) : among(operator.keys.map(({ attribute }) => attribute));
    case "window":
    case "groupLimit":
      return among(operator.partitionBy);
    case "expand": {
      const position = output.findIndex((column) => column.id === id);
      const sources = new Set(operator.projections.map((row) => sameColumn(row[position])));
      return sources.size === 1 ? [...sources][0] : undefined;
    }
    default:
      return undefined;
  }
}

/** The column that an expression gives, perhaps as another kind of integer. */
function sameColumn(value: Expression | undefined): number | undefined {
  if (value?.kind === "cast" && isIntegral(value.type) && isIntegral(value.child.type)) return sameColumn(value.child);
  return value?.kind === "attribute" ? value.id : undefined;
}

/** Only a side that is never filled with nulls may lose rows. Where only matches come out, so may the other side. */
function belowJoin({ operator: { type, keys, residual }, left, right }: Join, id: number): number[][] {
  if (type === "full" || (residual && isRandom(residual))) return [[], []];
  const own = ({ output }: PhysicalPlan): number[] => (output.some((column) => column.id === id) ? [id] : []);
  if (type === "right") return [[], own(right)];
  if (type !== "inner" && type !== "semi") return [own(left), []];
  return [
    [...own(left), ...keys.flatMap((key) => (key.right.id === id ? key.left.id : []))],
    [...own(right), ...keys.flatMap((key) => (key.left.id === id ? key.right.id : []))],
  ];
}

/** A source, or a subplan that several operators read, with the column of it that a key comes from. */
export interface KeyOrigin {
  readonly plan: PhysicalPlan;
  readonly id: number;
}

export function originsOf(plan: PhysicalPlan, path: KeyPath): KeyOrigin[] {
  if (plan.kind === "leaf" || isShared(plan)) return [{ plan, id: path.id }];
  const below = pathsBelow(plan, path);
  // One column of each input is enough to know what is reached, and keeps the work in proportion to the plan.
  return inputsOf(plan).flatMap((input, i) => (below[i]![0] ? originsOf(input, below[i]![0]) : []));
}
