/** Hands a filter to the scan below it, which then decodes the other columns only for the rows that pass. */
import type { Expression } from "../expressions/expression.js";
import { references } from "../expressions/traversal.js";
import type { Selection } from "../formats/table-source.js";
import { isRandom } from "../planner/logical/attributes.js";
import { allOf, conjuncts } from "../planner/logical/build.js";
import { canFail } from "../planner/optimizer/effects.js";
import type { Pipe } from "../planner/physical/plan.js";
import { positionsIn } from "./batches/views.js";
import { intervalOf } from "./intervals.js";
import { type PlannedTest, testing } from "./tasks/scan-tests.js";
import type { Probe } from "./tasks/streams.js";

/** What the scan below a pipe can do in its place, if anything. `probe` counts the rows that the scan tests. */
export function selectionFor({ operator, child, output }: Pipe, probe: () => Probe): Selection | undefined {
  if (operator.kind !== "filter" || child.kind !== "leaf" || child.source.kind !== "scan") return undefined;
  // What `rand` gives a row depends on how many rows it has seen.
  if (!child.source.source.selects || isRandom(operator.condition)) return undefined;
  return {
    tests: testing(plannedTests(operator.condition), child.output, probe()),
    kept: positionsIn(child.output, output),
  };
}

/** Pure conditions on the same columns become one test, but none moves past a condition that can fail. */
function plannedTests(condition: Expression): PlannedTest[] {
  const groups: { parts: Expression[]; isPure: boolean }[] = [];
  const byColumns = new Map<string, Expression[]>();
  for (const part of conjuncts(condition)) {
    const isPure = !canFail(part);
    const columns = [...references(part)].sort().join();
    if (!isPure) byColumns.clear();
    if (byColumns.get(columns)?.push(part)) continue;
    groups.push({ parts: [part], isPure });
    if (isPure) byColumns.set(columns, groups.at(-1)!.parts);
  }
  return groups.map(({ parts, isPure }) => ({ condition: allOf(parts), isPure, interval: intervalOf(parts) }));
}
