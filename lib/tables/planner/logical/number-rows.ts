import type { SortKey, WindowFrame } from "../../expressions/aggregate-call.js";
import { attribute } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import { resolveAggregate } from "../../functions/aggregates/resolve.js";
import type { AnalyzedPlan, Subquery } from "./relation.js";

const FRAME: WindowFrame = { unit: "rows", start: { kind: "unbounded" }, end: { kind: "current" } };

/** Appends `number`, which counts the rows of each group from 1. */
export function numberRows(
  child: AnalyzedPlan,
  partitionBy: readonly Attribute[],
  orderBy: readonly SortKey<Subquery>[],
): { plan: AnalyzedPlan; number: Attribute } {
  const call = resolveAggregate<Subquery>("row_number", []);
  const number = attribute("row_number", call.type, false);
  const functions = [{ attribute: number, value: { ...call, frame: FRAME } }];
  return { plan: { kind: "window", child, partitionBy, orderBy, functions }, number };
}
