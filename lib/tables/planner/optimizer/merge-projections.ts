import { children } from "../../expressions/traversal.js";
import { definitionsOf, isRandom, type Resolved, substitute } from "../logical/attributes.js";
import { isPassThrough, project } from "../logical/build.js";
import type { Named, Project } from "../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { mapInputs } from "../logical/tree.js";
import { sizeOf } from "./effects.js";

/** Past this many nodes, one expression is no quicker than two, and slower to compile. */
const MAX_MERGED_SIZE = 200;

/** Makes one projection of two, unless that would compute anything, a user's function least of all, twice. */
export function mergeProjections(original: AnalyzedPlan): AnalyzedPlan {
  const plan = mapInputs(original, mergeProjections);
  return plan.kind === "project" ? mergeDown(plan.columns, plan.child) : plan;
}

function mergeDown(columns: readonly Named<Resolved>[], child: AnalyzedPlan): AnalyzedPlan {
  if (child.kind !== "project" || !mayInline(columns, child)) return project(child, columns);
  const definitions = definitionsOf(child.columns.filter((column) => !isPassThrough(column)));
  const merged = columns.map(({ attribute, value }) => ({ attribute, value: substitute(value, definitions) }));
  const grew = ({ value }: Named<Resolved>, i: number): boolean =>
    columns[i]!.value.kind !== "attribute" && sizeOf(value) > Math.max(MAX_MERGED_SIZE, sizeOf(columns[i]!.value));
  return merged.some(grew) ? project(child, columns) : mergeDown(merged, child.child);
}

function mayInline(columns: readonly Named<Resolved>[], lower: Project<Subquery>): boolean {
  const uses = new Map<number, number>();
  const count = (node: Resolved, weight: number): void => {
    if (node.kind === "attribute") uses.set(node.id, (uses.get(node.id) ?? 0) + weight);
    // The body of a lambda runs once for each element.
    for (const child of children<Subquery>(node)) count(child, node.kind === "lambda" ? 2 : weight);
  };
  for (const { value } of columns) count(value, 1);
  return lower.columns.every(({ attribute: { id }, value }) => {
    if (value.kind === "attribute" || value.kind === "literal" || !uses.has(id)) return true;
    // Inside a CASE, `rand()` would skip rows, and so give the others different numbers.
    const staysWhole = (): boolean =>
      columns.some((column) => column.value.kind === "attribute" && column.value.id === id);
    return uses.get(id) === 1 && (!isRandom(value) || staysWhole());
  });
}
