import { fingerprint } from "./fingerprint.js";
import { countOperators } from "./limits.js";
import type { AnalyzedPlan } from "./relation.js";

/** Whether two plans differ only in the ids and names of their columns, and so give the same rows. */
export function samePlan(a: AnalyzedPlan, b: AnalyzedPlan): boolean {
  return a === b || (a.kind === b.kind && countOperators(a) === countOperators(b) && fingerprint(a) === fingerprint(b));
}
