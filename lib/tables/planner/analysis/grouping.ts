import { INT, LONG } from "../../columns/types.js";
import { attribute, literal } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import { mapChildren } from "../../expressions/traversal.js";
import { call, cast } from "../../functions/calls/call.js";
import { isFoldable } from "../../functions/calls/determinism.js";
import { keyOf, outerAttributes, type Resolved, substitute } from "../logical/attributes.js";
import { append, idsOf, isPassThrough, named, passThrough } from "../logical/build.js";
import { fail } from "../logical/failure.js";
import type { Named } from "../logical/plan.js";
import type { AnalyzedPlan, Subquery } from "../logical/relation.js";
import { outputOf } from "../logical/tree.js";
import type { Grouping, Syntax } from "../syntax/tree.js";
import { nameOf } from "./expressions.js";
import type { Aggregation, GroupingCall } from "./scope.js";

/** The distinct expressions of GROUP BY. With ROLLUP, CUBE or GROUPING SETS, each set lists positions in `keys`. */
export interface GroupingKeys {
  readonly keys: readonly Resolved[];
  readonly sets?: readonly (readonly number[])[];
}

const MAX_SETS = 4096;
/** `grouping_id` has one bit a key, and stays a safe integer. */
const MAX_KEYS_IN_SETS = 52;

export function resolveGroupBy(items: readonly Grouping[], resolveKey: (key: Syntax) => Resolved): GroupingKeys {
  const keys: Resolved[] = [];
  const positions = new Map<string, number>();
  const position = (syntax: Syntax): number => {
    const value = resolveKey(syntax);
    const key = keyOf(value);
    if (!positions.has(key)) positions.set(key, keys.push(value) - 1);
    return positions.get(key)!;
  };
  const setsOf = (item: Grouping | readonly Syntax[]): number[][] => {
    if (!("kind" in item)) return [item.map(position)];
    if (item.kind === "key") return [[position(item.value)]];
    if (item.kind !== "sets")
      return subsets(
        item.kind,
        item.members.map((member) => member.map(position)),
      );
    const listed = item.over?.map(position);
    const own: number[][] = [];
    for (const member of item.members) checkSetCount(own.push(...setsOf(member)));
    if (listed && own.flat().some((key) => !listed.includes(key))) {
      fail("GROUPING_COLUMN_MISMATCH", "GROUPING SETS uses an expression that the GROUP BY list before it lacks.");
    }
    return own;
  };
  let sets: number[][] = [[]];
  for (const own of items.map(setsOf)) {
    checkSetCount(sets.length * own.length);
    sets = sets.flatMap((set) => own.map((more) => [...set, ...more]));
  }
  if (items.every(({ kind }) => kind === "key")) return { keys };
  if (keys.length > MAX_KEYS_IN_SETS) {
    fail("GROUPING_SIZE_LIMIT_EXCEEDED", `Grouping sets can use at most ${MAX_KEYS_IN_SETS} columns.`);
  }
  return { keys, sets };
}

function subsets(kind: "rollup" | "cube", members: number[][]): number[][] {
  if (kind === "rollup") return [...members.map((_, i) => members.slice(0, members.length - i).flat()), []];
  checkSetCount(2 ** members.length);
  return members.reduceRight<number[][]>((sets, member) => [...sets.map((set) => [...member, ...set]), ...sets], [[]]);
}

function checkSetCount(count: number): void {
  if (count > MAX_SETS) fail("GROUPING_SIZE_LIMIT_EXCEEDED", `GROUP BY can have at most ${MAX_SETS} grouping sets.`);
}

export interface Grouped {
  readonly plan: AnalyzedPlan;
  /** Restates an expression over the input as one over the groups, or fails if it reads an ungrouped column. */
  readonly lift: (expression: Resolved) => Resolved;
}

export function planAggregation(input: AnalyzedPlan, { keys, sets }: GroupingKeys, aggregation: Aggregation): Grouped {
  const expansion = sets && expand(input, keys, sets);
  const columns: Named<Resolved>[] =
    expansion?.keys.map(passThrough) ??
    keys.map((key) => (key.kind === "attribute" ? passThrough(key) : named(nameOf(key), key)));
  const plan: AnalyzedPlan = {
    kind: "aggregate",
    child: expansion?.plan ?? input,
    keys: columns,
    aggregates: [...aggregation.calls.values()],
  };

  const byKey = new Map(keys.map((key, i) => [keyOf(key), columns[i]!.attribute]));
  const inputIds = idsOf(outputOf(input));
  const groupings = new Map(
    aggregation.groupingCalls.map((grouping) => [grouping.attribute.id, groupingValue(grouping, keys, expansion?.id)]),
  );
  const lift = (node: Resolved, whole = true): Resolved => {
    // A constant inside a call stays a constant, because some functions require one.
    const key = whole || !isFoldable<Subquery>(node) ? byKey.get(keyOf(node)) : undefined;
    if (key) return key;
    if (node.kind === "attribute")
      return groupings.get(node.id) ?? (inputIds.has(node.id) ? ungrouped(node, keys) : node);
    if (node.kind !== "subquery") return mapChildren<Subquery>(node, (child) => lift(child, false));
    const lifted = new Map(outerAttributes(node.plan).map((outer) => [outer.id, lift(outer)]));
    return {
      ...(substitute({ ...node, values: [] }, lifted) as Subquery),
      values: node.values.map((value) => lift(value)),
    };
  };
  return { plan, lift: (expression) => lift(expression) };
}

function ungrouped({ name }: Attribute, keys: readonly Resolved[]): never {
  const advice = `Group by it, or use an aggregate such as any_value(${name}).`;
  return keys.length === 0
    ? fail("MISSING_GROUP_BY", `The query aggregates all rows, so column "${name}" has no single value. ${advice}`)
    : fail("MISSING_AGGREGATION", `Column "${name}" is neither grouped nor aggregated. ${advice}`);
}

/** Repeats each row once a grouping set, with null for the keys outside the set. */
function expand(
  child: AnalyzedPlan,
  keys: readonly Resolved[],
  sets: readonly (readonly number[])[],
): { plan: AnalyzedPlan; keys: Attribute[]; id: Attribute } {
  const id = attribute("grouping_id", LONG, false);
  const ids = sets.map((set) => keys.reduce((bits, _, i) => bits * 2 + (set.includes(i) ? 0 : 1), 0));
  // A set that is listed twice gives its rows twice, so its position must tell the two apart.
  const position = new Set(ids).size < ids.length ? [attribute("grouping_set", INT, false)] : [];
  const added = [...keys.map((key) => attribute(nameOf(key), key.type)), id, ...position];
  const computed = keys.map((key) => (key.kind === "attribute" ? passThrough(key) : named(nameOf(key), key)));
  const input = outputOf(child);
  const projections = sets.map((set, n) => [
    ...input,
    ...computed.map(({ attribute }, i) => (set.includes(i) ? attribute : literal(null, attribute.type))),
    literal(ids[n]!, LONG),
    ...position.map(() => literal(n, INT)),
  ]);
  const prepared = append<Subquery>(
    child,
    computed.filter((column) => !isPassThrough(column)),
  );
  return { plan: { kind: "expand", child: prepared, output: [...input, ...added], projections }, keys: added, id };
}

function groupingValue({ name, args, attribute }: GroupingCall, keys: readonly Resolved[], id?: Attribute): Resolved {
  if (!id) return fail("UNSUPPORTED_GROUPING_EXPRESSION", `${name} needs GROUP BY with ROLLUP, CUBE or GROUPING SETS.`);
  const known = keys.map(keyOf);
  if (name === "grouping_id") {
    if (args.length === 0 || args.map(keyOf).join() === known.join()) return id;
    return fail("GROUPING_ID_COLUMN_MISMATCH", "grouping_id takes no arguments, or all the grouping columns in order.");
  }
  const position = known.indexOf(keyOf(args[0]!));
  if (position < 0) fail("GROUPING_COLUMN_MISMATCH", `${nameOf(args[0]!)} is not one of the grouping columns.`);
  const shifted = call("shiftright", [id, literal(keys.length - 1 - position, INT)]);
  return cast(call("&", [shifted, literal(1, LONG)]), attribute.type);
}
