import { isRandom } from "../logical/attributes.js";
import type { AnalyzedPlan } from "../logical/relation.js";
import { expressionsOf, mapInputs, outputOf } from "../logical/tree.js";

/** Moves each limit below the projections under it, merges it with another limit, and turns a sort into a top-k. */
export function pushLimits(plan: AnalyzedPlan): AnalyzedPlan {
  const pushed = mapInputs(plan, pushLimits);
  return pushed.kind === "limit" ? limit(pushed.child, pushed.count, pushed.offset) : pushed;
}

function limit(child: AnalyzedPlan, count: number, offset: number): AnalyzedPlan {
  const end = count + offset;
  if (count === 0) return { kind: "rows", output: outputOf(child), rows: [] };
  if (child.kind === "rows") return { ...child, rows: child.rows.slice(offset, end) };
  if (child.kind === "limit")
    return limit(child.child, Math.max(0, Math.min(count, child.count - offset)), child.offset + offset);
  if (child.kind === "project" && !expressionsOf(child).some(isRandom))
    return { ...child, child: limit(child.child, count, offset) };
  if (child.kind === "sort" && child.global && end < Infinity) {
    const top = { ...child, limit: Math.min(end, child.limit ?? Infinity) };
    return offset === 0 ? top : { kind: "limit", child: top, count, offset };
  }
  return { kind: "limit", child: end < Infinity ? capScans(child, end) : child, count, offset };
}

/** Tells the scans whose rows reach a limit one for one that they may stop early. */
function capScans(plan: AnalyzedPlan, rows: number): AnalyzedPlan {
  if (plan.kind === "scan") return { ...plan, limit: Math.min(rows, plan.limit ?? Infinity) };
  const keepsRows = plan.kind === "project" || plan.kind === "union" || plan.kind === "hint";
  return keepsRows ? mapInputs(plan, (child) => capScans(child, rows)) : plan;
}
