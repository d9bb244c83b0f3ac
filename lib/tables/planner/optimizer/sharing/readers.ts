/** What the operators above a shared part want of it. */
import { columnFor } from "../../estimates/columns.js";
import { estimate } from "../../estimates/estimate.js";
import { keySpace } from "../../estimates/keys.js";
import { readsOnly, type Resolved } from "../../logical/attributes.js";
import { argumentsOf, conjuncts, idsOf } from "../../logical/build.js";
import type { Join, Shared } from "../../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../../logical/relation.js";
import { childrenOf, outputOf } from "../../logical/tree.js";

export interface Reader {
  readonly leaf: Shared<Subquery>;
  /** Those of the filter directly above it. */
  readonly tests: readonly Resolved[];
  /** The share of the rows that a runtime filter would keep, if the reader had a copy of its own. */
  readonly kept: number;
}

/** For some columns by id, the share of their values that the joins above will match. */
type Shares = ReadonlyMap<number, number>;

export function readersOf(
  part: AnalyzedPlan,
  plan: AnalyzedPlan,
  shares: Shares = new Map(),
  above?: Resolved,
): Reader[] {
  switch (plan.kind) {
    case "shared": {
      if (plan.plan !== part) return [];
      const kept = plan.output.map(({ id }, i) => (isFilteredEarly(part, plan.columns[i]!.id) && shares.get(id)) || 1);
      return [{ leaf: plan, tests: conjuncts(above), kept: Math.min(1, ...kept) }];
    }
    case "filter":
      return readersOf(part, plan.child, shares, plan.condition);
    case "project": {
      const renamed = plan.columns.flatMap(({ attribute, value }) =>
        value.kind === "attribute" && shares.has(attribute.id) ? [[value.id, shares.get(attribute.id)!] as const] : [],
      );
      return readersOf(part, plan.child, new Map(renamed));
    }
    case "join": {
      const below = plan.type === "inner" || plan.type === "semi" ? withMatches(shares, plan) : undefined;
      return childrenOf(plan).flatMap((side) => readersOf(part, side, below));
    }
    default:
      return childrenOf(plan).flatMap((child) => readersOf(part, child));
  }
}

function withMatches(shares: Shares, join: Join<Subquery>): Shares {
  const below = new Map(shares);
  const [left, right] = [estimate(join.left), estimate(join.right)];
  for (const test of conjuncts(join.condition)) {
    const ends = argumentsOf("=", test) ?? [];
    const [a, b] = [join.left, join.right].map((side) => ends.find((end) => readsOnly(end, idsOf(outputOf(side)))));
    if (a?.kind !== "attribute" || b?.kind !== "attribute") continue;
    const pair = [columnFor(a, left), columnFor(b, right)] as const;
    below.set(a.id, Math.min(below.get(a.id) ?? 1, pair[1].present / keySpace(pair)));
    below.set(b.id, Math.min(below.get(b.id) ?? 1, pair[0].present / keySpace(pair)));
  }
  return below;
}

/** Whether a test on a column can be applied before the costly work at the top of a part. */
export function isFilteredEarly(part: AnalyzedPlan, id: number): boolean {
  switch (part.kind) {
    case "aggregate":
      return part.keys.some(({ attribute }) => attribute.id === id);
    case "window":
      return part.partitionBy.some((key) => key.kind === "attribute" && key.id === id);
    case "filter":
      return isFilteredEarly(part.child, id);
    case "project": {
      const { value } = part.columns.find(({ attribute }) => attribute.id === id)!;
      return value.kind === "attribute" && isFilteredEarly(part.child, value.id);
    }
    case "shared":
      return isFilteredEarly(part.plan, part.columns[part.output.findIndex((column) => column.id === id)]!.id);
    default:
      return true;
  }
}
