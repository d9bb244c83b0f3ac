import type { DataType } from "../../columns/data-type.js";
import { mapChildren } from "../../expressions/traversal.js";
import type { Resolved } from "../logical/attributes.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { mapExpressions, mapInputs } from "../logical/tree.js";

const pinned = new WeakSet<AnalyzedPlan>();

/**
 * Records the time zone in each call and cast that may depend on it and has none yet. As in Spark, a view or a DataFrame
 * then keeps its meaning when the session's zone changes.
 */
export function pinZone(plan: AnalyzedPlan, timeZone: string): AnalyzedPlan {
  if (pinned.has(plan)) return plan;
  const pin = (given: Resolved): Resolved => {
    if (given.kind === "subquery")
      return { ...given, plan: pinZone(given.plan, timeZone), values: given.values.map(pin) };
    const node = mapChildren<Subquery>(given, pin);
    const needsZone = (node.kind === "call" || node.kind === "cast") && !node.timeZone && mayUseZone(node);
    return needsZone ? { ...node, timeZone } : node;
  };
  const result = mapExpressions(
    mapInputs(plan, (input) => pinZone(input, timeZone)),
    pin,
  );
  pinned.add(result);
  return result;
}

/** These go between text and seconds, so no type gives them away. */
const BY_NAME = new Set(["from_unixtime", "unix_timestamp", "to_unix_timestamp"]);

/** Tests, such as comparisons, never need a zone, and the optimizer builds them anew. */
function mayUseZone(node: Extract<Resolved, { kind: "call" | "cast" }>): boolean {
  if (node.kind === "cast") return hasTime(node.type) || hasTime(node.child.type);
  if (node.type.kind === "boolean") return false;
  return BY_NAME.has(node.name) || hasTime(node.type) || node.args.some(({ type }) => hasTime(type));
}

function hasTime(type: DataType): boolean {
  if (type.kind === "array") return hasTime(type.element);
  if (type.kind === "map") return hasTime(type.key) || hasTime(type.value);
  if (type.kind === "struct") return type.fields.some((member) => hasTime(member.type));
  return type.kind === "timestamp" || type.kind === "timestamp_ntz" || type.kind === "date";
}
