import { typesEqual } from "../../columns/types.js";
import type { SourceFilter } from "../../formats/table-source.js";
import { isRandom, type Resolved } from "../logical/attributes.js";
import { conjuncts } from "../logical/build.js";
import type { Scan } from "../logical/plan.js";
import type { AnalyzedPlan } from "../logical/relation.js";
import { mapInputs } from "../logical/tree.js";

/** Offers a source the simple tests of the filter above it. The filter stays, since a source may ignore them. */
export function pushIntoScans(plan: AnalyzedPlan): AnalyzedPlan {
  if (plan.kind !== "filter" || plan.child.kind !== "scan") return mapInputs(plan, pushIntoScans);
  const scan = plan.child;
  const tests = conjuncts(plan.condition);
  const firstRandom = tests.findIndex(isRandom);
  const filters = tests
    .slice(0, firstRandom < 0 ? undefined : firstRandom)
    .flatMap((test) => sourceFilter(test, scan) ?? []);
  return { ...plan, child: { ...scan, filters } };
}

const MIRRORED = { "=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;
const isComparison = (name: string): name is keyof typeof MIRRORED => Object.hasOwn(MIRRORED, name);

function sourceFilter(test: Resolved, scan: Scan): SourceFilter | undefined {
  if (test.kind !== "call") return undefined;
  const mirrored = isComparison(test.name) && test.args[0]!.kind === "literal";
  const [subject, ...others] = mirrored ? test.args.toReversed() : test.args;
  if (subject?.kind !== "attribute") return undefined;
  const column = scan.columns[scan.output.findIndex(({ id }) => id === subject.id)]!;
  const values = others.flatMap((other) =>
    other.kind === "literal" && other.value !== null && typesEqual(other.type, subject.type) ? [other.value] : [],
  );
  if (values.length < others.length) return undefined;
  if (isComparison(test.name)) return { kind: mirrored ? MIRRORED[test.name] : test.name, column, value: values[0]! };
  if (test.name === "in") return { kind: "in", column, values };
  if (test.name === "isnull") return { kind: "isNull", column };
  return test.name === "isnotnull" ? { kind: "isNotNull", column } : undefined;
}
