import { createHash } from "node:crypto";
import { DOUBLE } from "../../columns/types.js";
import { literal } from "../../expressions/constructors.js";
import type { Call } from "../../expressions/expression.js";
import { transformUp } from "../../expressions/traversal.js";
import { isVolatile } from "../../functions/calls/determinism.js";
import { keyOf } from "../../planner/logical/attributes.js";
import type { AnalyzedPlan, Subquery } from "../../planner/logical/relation.js";
import { mapExpressions } from "../../planner/logical/tree.js";
import { findFunction } from "../../functions/scalar/registry.js";

const takesSeed = (call: Call<Subquery>): boolean =>
  isVolatile(call) && findFunction(call.name)!.forms[call.form ?? 0]!.parameters.at(-1)?.name === "seed";

/**
 * Gives the random functions of an operator the seeds of one batch. So `uuid()` differs from batch to batch, and is the
 * same when a batch is run again. A seed that was drawn differs in each process, so it counts only by its place.
 */
export function reseeder(queryId: string, batchId: number): (plan: AnalyzedPlan) => AnalyzedPlan {
  const places = new Map<string, number>();
  const seedFor = (text: string): number => createHash("sha256").update(`${text} ${batchId}`).digest().readUIntBE(0, 6);
  const drawn = (key: string): number => {
    if (!places.has(key)) places.set(key, places.size);
    return seedFor(`${queryId} ${places.get(key)}`);
  };
  return (plan) => {
    if (plan.kind === "sample") return { ...plan, seed: seedFor(String(plan.seed)) % 2 ** 31 };
    return mapExpressions(plan, (expression) =>
      transformUp<Subquery>(expression, (node) => {
        if (node.kind !== "call" || !takesSeed(node)) return node;
        const old = node.args.at(-1)!;
        const seed = old.type.kind === "double" ? drawn(keyOf(old)) : seedFor(keyOf(old));
        return { ...node, args: node.args.with(-1, literal(seed, DOUBLE)) };
      }),
    );
  };
}
