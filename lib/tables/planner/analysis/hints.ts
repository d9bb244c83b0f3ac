import { fail } from "../logical/failure.js";
import type { Hint } from "../logical/plan.js";
import type { Relation } from "../logical/relation.js";
import type { ParsedPlan, Syntax } from "../syntax/tree.js";
import { resolve, sortKey } from "./expressions.js";
import { sameName } from "./names.js";
import { scopeWithDropped, wholeNumber, withDropped } from "./row-verbs.js";
import type { Context } from "./scope.js";

const STRATEGIES = new Map<string, Hint["strategy"]>([
  ["broadcast", "broadcast"],
  ["broadcastjoin", "broadcast"],
  ["mapjoin", "broadcast"],
  ["shuffle_hash", "shuffle_hash"],
  ["merge", "merge"],
  ["shuffle_merge", "merge"],
  ["mergejoin", "merge"],
]);

const PARTITIONINGS = ["coalesce", "repartition", "repartition_by_range", "rebalance"];

/** A hint never changes a result, so one that is unknown, or names no table of the query, is passed over as in Spark. */
export function analyzeHint(written: string, args: readonly Syntax[], child: ParsedPlan, context: Context): Relation {
  const name = written.toLowerCase();
  const strategy = STRATEGIES.get(name);
  if (strategy && args.length > 0) return context.analyze(hintTables(child, name, args.map(tableName)), context);
  const input = context.analyze(child, context);
  if (strategy) return { ...input, plan: { kind: "hint", child: input.plan, strategy } };
  if (!PARTITIONINGS.includes(name)) return input;
  const counted = args[0]?.kind === "literal";
  const partitions = counted ? wholeNumber(args[0]!, "The number of partitions", context) : undefined;
  const keys = args.slice(counted ? 1 : 0);
  const isRanged = name === "repartition_by_range" && keys.length > 0;
  const ranges = isRanged ? keys.map(() => ({ descending: false })) : undefined;
  return analyzeRepartition({ partitions, keys, shuffle: name !== "coalesce", ranges }, input, context);
}

function tableName(syntax: Syntax): string {
  if (syntax.kind === "name") return syntax.parts.at(-1)!;
  if (syntax.kind === "literal" && typeof syntax.value === "string") return syntax.value;
  return fail("INVALID_HINT", "A join hint takes the names of tables.");
}

function hintTables(plan: ParsedPlan, hint: string, tables: readonly string[]): ParsedPlan {
  const visit = (node: ParsedPlan): ParsedPlan => hintTables(node, hint, tables);
  const name = plan.kind === "table" ? plan.name.at(-1) : plan.kind === "alias" ? plan.name : undefined;
  if (tables.some((table) => sameName(name, table))) return { kind: "hint", name: hint, args: [], child: plan };
  if ("left" in plan) return { ...plan, left: visit(plan.left), right: visit(plan.right) };
  return "child" in plan ? { ...plan, child: visit(plan.child) } : plan;
}

export function analyzeRepartition(
  { partitions, keys, shuffle, ranges }: Omit<Extract<ParsedPlan, { kind: "repartition" }>, "kind" | "child">,
  input: Relation,
  context: Context,
): Relation {
  if (partitions === undefined ? !shuffle : !Number.isInteger(partitions) || partitions < 1) {
    fail("INVALID_PARAMETER_VALUE", `The number of partitions must be a whole number above 0, not ${partitions}.`);
  }
  const scope = scopeWithDropped(input, "repartition", context);
  const resolved = keys.map((key) => resolve(key, scope));
  const directions = ranges?.map((direction, i) => {
    const { descending, nullsFirst } = sortKey({ ...direction, value: keys[i]! }, resolved[i]!);
    return { descending, nullsFirst };
  });
  const routing = { partitions, keys: resolved, shuffle, ...(directions && { ranges: directions }) };
  return withDropped(input, { kind: "repartition", child: input.plan, ...routing });
}
