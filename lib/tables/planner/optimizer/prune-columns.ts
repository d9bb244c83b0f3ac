import type { Attribute } from "../../expressions/expression.js";
import { attributesIn } from "../logical/attributes.js";
import { idsOf, keepOnly } from "../logical/build.js";
import type { Named } from "../logical/plan.js";
import type { AnalyzedPlan } from "../logical/relation.js";
import { expressionsOf, mapInputs, outputOf } from "../logical/tree.js";

type Ids = ReadonlySet<number>;

/** Removes the columns that nothing reads, down into the scans, and drops each before a shuffle would carry it. */
export function pruneColumns(plan: AnalyzedPlan): AnalyzedPlan {
  return exactly(plan, idsOf(outputOf(plan)));
}

function exactly(plan: AnalyzedPlan, needed: Ids): AnalyzedPlan {
  const wanted = outputOf(plan).filter(({ id }) => needed.has(id));
  // A hint stays directly under its join.
  if (plan.kind === "hint") return { ...plan, child: exactly(plan.child, needed) };
  return keepOnly(atLeast(plan, needed), wanted);
}

/** A plan that outputs the needed columns of `original`, and perhaps others. */
function atLeast(original: AnalyzedPlan, needed: Ids): AnalyzedPlan {
  const plan = withoutUnused(original, needed);
  if (plan.kind === "union") return plan;
  const read = idsOf(expressionsOf(plan).flatMap(attributesIn));
  const hidesInput = plan.kind === "project" || plan.kind === "aggregate" || plan.kind === "expand";
  if (!hidesInput) for (const id of needed) read.add(id);
  const carriesRows = ["join", "sort", "window", "repartition", "generate", "limit"].includes(plan.kind);
  return mapInputs(plan, (child) => (carriesRows ? exactly(child, read) : atLeast(child, read)));
}

/** The operator without the outputs that it need not compute. */
function withoutUnused(plan: AnalyzedPlan, needed: Ids): AnalyzedPlan {
  const used = <E>(columns: readonly Named<E>[]): Named<E>[] =>
    columns.filter(({ attribute }) => needed.has(attribute.id));
  const pick = <T>(items: readonly T[], output: readonly Attribute[]): T[] =>
    items.filter((_, i) => needed.has(output[i]!.id));
  const output = outputOf(plan);
  const kept = pick(output, output);
  switch (plan.kind) {
    case "scan":
      return { ...plan, output: kept, columns: pick(plan.columns, output) };
    case "shared":
      return { ...plan, output: kept, columns: pick(plan.columns, output) };
    case "rows":
      return kept.length === output.length
        ? plan
        : { ...plan, output: kept, rows: plan.rows.map((row) => pick(row, output)) };
    case "project":
      return { ...plan, columns: used(plan.columns) };
    case "aggregate":
      return plan.keys.length + kept.length === 0
        ? { kind: "rows", output: [], rows: [[]] }
        : { ...plan, aggregates: used(plan.aggregates) };
    case "expand":
      return { ...plan, output: kept, projections: plan.projections.map((row) => pick(row, output)) };
    case "union":
      return {
        ...plan,
        output: kept,
        children: plan.children.map((child) => exactly(child, idsOf(pick(outputOf(child), output)))),
      };
    case "window":
      return used(plan.functions).length === 0
        ? withoutUnused(plan.child, needed)
        : { ...plan, functions: used(plan.functions) };
    case "join":
      return plan.mark && !needed.has(plan.mark.id) ? withoutUnused(plan.left, needed) : plan;
    default:
      return plan;
  }
}
