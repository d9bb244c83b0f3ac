import type { SortKey } from "../../expressions/aggregate-call.js";
import { mapChildren } from "../../expressions/traversal.js";
import { attributesIn, keyOf, readsAny, type Resolved } from "../logical/attributes.js";
import { distinct, filter, idsOf, keepOnly } from "../logical/build.js";
import { at, fail } from "../logical/failure.js";
import type { Named } from "../logical/plan.js";
import type { AnalyzedPlan, Relation, RelationColumn, Subquery } from "../logical/relation.js";
import { mapExpressions, outputOf } from "../logical/tree.js";
import { expressionsOfGrouping, type Select, type SortSyntax, type Syntax, type WindowSyntax } from "../syntax/tree.js";
import { resolveCondition } from "./expressions.js";
import { groupingKeysOf } from "./group-by.js";
import { type Grouped, planAggregation } from "./grouping.js";
import { resolveOrder } from "./order.js";
import { resolveQualify } from "./qualify.js";
import { type Aggregation, type Context, type Scope, scopeOver, type Windowing } from "./scope.js";
import { inlineOutputs, type Output, projectInLayers, resolveSelectList } from "./select-list.js";
import { withTimeWindows } from "./time-windows.js";

export interface Ordering {
  readonly keys: readonly SortSyntax[];
  readonly global: boolean;
}

/**
 * Plans a SELECT, with its ORDER BY if it has one, since that may use the select's input and add aggregates.
 * Every clause is first resolved over the input, with aggregate and window calls set aside. The operators are then
 * stacked in SQL's order: aggregate, HAVING, generators, windows, QUALIFY, projection, DISTINCT, sort.
 * If the select has been planned before, its outputs continue the `earlier` ones, so that `df.col(name)` finds them.
 */
export function analyzeSelect(
  written: Select,
  from: Relation,
  context: Context,
  ordering?: Ordering,
  earlier?: readonly RelationColumn[],
): Relation {
  const { select, input, planFor } = withTimeWindows(written, from, context);
  const aggregation: Aggregation = { calls: new Map(), groupingCalls: [] };
  const windowing: Windowing = { definitions: windowDefinitions(select), windows: new Map() };
  const scope: Scope = { ...scopeOver(input.columns, "a select list", context), aggregation, windowing };

  const { outputs: listed, generators } = resolveSelectList([...leadingKeys(select), ...select.columns], scope);
  const outputs = listed.map((output, i) =>
    earlier ? { ...output, column: { ...output.column, from: earlier[i]! } } : output,
  );
  const grouping = groupingKeysOf(select, outputs, scope);
  const having = select.having && resolveHaving(select.having, grouping?.keys ?? [], outputs, scope);
  const qualify = select.qualify && resolveQualify(select.qualify, outputs, grouping?.keys, scope);
  const aggregates = Boolean(grouping ?? having) || aggregation.calls.size + aggregation.groupingCalls.length > 0;
  const visible = outputs.map(({ column }) => column);
  const orderScope = { ...scope, tiers: [visible, input.columns], aggregation: aggregates ? aggregation : undefined };
  const order = resolveOrder(ordering?.keys ?? [], visible, orderScope, select.distinct);

  const { plan: grouped, lift }: Grouped = aggregates
    ? planAggregation(planFor(grouping?.keys ?? []), grouping ?? { keys: [] }, aggregation)
    : { plan: input.plan, lift: (expression) => expression };
  let plan = filter<Subquery>(grouped, having ? [at(select.having!, () => lift(having))] : []);
  for (const operator of generators) plan = mapExpressions({ ...operator, child: plan }, lift);
  const liftInWindow = (value: Resolved): Resolved => lift(qualify ? inlineOutputs(value, outputs) : value);
  for (const operator of windowing.windows.values()) plan = mapExpressions({ ...operator, child: plan }, liftInWindow);
  plan = filter<Subquery>(plan, qualify ? [at(select.qualify!, () => lift(qualify))] : []);

  const lifted = outputs.map((output) =>
    liftOutput(
      output,
      at(output, () => lift(output.value)),
    ),
  );
  const sortKeys = order.map((key, i) => ({
    ...key,
    value: at(ordering!.keys[i]?.value ?? {}, () => preferOutputs(lift(key.value), lifted)),
  }));
  plan = projectAndSort(plan, lifted, select.distinct ?? false, sortKeys, ordering?.global ?? true);
  const columns = lifted.map(({ column }) => column);
  return { plan, columns, input: aggregates || select.distinct ? undefined : input };
}

function windowDefinitions({ windows = [] }: Select): Map<string, WindowSyntax> {
  const definitions = new Map(windows.map(([name, window]) => [name.toLowerCase(), window]));
  if (definitions.size < windows.length) fail("INVALID_SQL_SYNTAX", "The WINDOW clause defines one name twice.");
  return definitions;
}

function leadingKeys({ withKeys, groupBy }: Select): Syntax[] {
  if (!withKeys || groupBy === undefined || groupBy === "all") return [];
  return [...new Set(groupBy.flatMap(expressionsOfGrouping))];
}

/** A name in HAVING means a grouping column first, and an output of the select next. */
function resolveHaving(having: Syntax, keys: readonly Resolved[], outputs: readonly Output[], scope: Scope): Resolved {
  const grouped = idsOf(keys.filter((key) => key.kind === "attribute"));
  const groupingColumns = scope.input.filter(({ attribute }) => grouped.has(attribute.id));
  const tiers = [groupingColumns, outputs.map(({ column }) => column), scope.input];
  const condition = inlineOutputs(
    resolveCondition(having, { ...scope, clause: "HAVING", tiers, windowing: undefined }),
    outputs,
  );
  const windows = [...scope.windowing!.windows.values()].flatMap(({ functions }) => functions);
  if (readsAny(condition, idsOf(windows.map(({ attribute }) => attribute)))) {
    at(having, () => fail("MISPLACED_WINDOW_FUNCTION", "HAVING cannot use a window function. Use QUALIFY."));
  }
  return condition;
}

/** Under grouping sets a key becomes another column, which may be null. */
function liftOutput(output: Output, value: Resolved): Output {
  if (value === output.value) return output;
  const repeatsInput = output.attribute === output.value && value.kind === "attribute";
  const attribute = repeatsInput
    ? { ...value, name: output.attribute.name }
    : { ...output.attribute, nullable: value.nullable };
  return { attribute, value, column: { ...output.column, attribute } };
}

/** Reads an output instead of computing it again, which is also all that a sort after DISTINCT can do. */
function preferOutputs(expression: Resolved, outputs: readonly Named<Resolved>[]): Resolved {
  const computed = outputs.filter(({ value }) => value.kind !== "literal");
  const byKey = new Map(computed.map(({ attribute, value }) => [keyOf(value), attribute]));
  const replace = (node: Resolved): Resolved => byKey.get(keyOf(node)) ?? mapChildren<Subquery>(node, replace);
  return replace(expression);
}

function projectAndSort(
  input: AnalyzedPlan,
  outputs: readonly Output[],
  isDistinct: boolean,
  keys: readonly SortKey<Subquery>[],
  global: boolean,
): AnalyzedPlan {
  const shown = idsOf(outputs.map(({ attribute }) => attribute));
  const available = idsOf(outputOf(input));
  const extra = keys
    .flatMap(({ value }) => attributesIn(value))
    .filter(({ id }) => available.has(id) && !shown.has(id));
  if (isDistinct && extra[0]) {
    fail("UNRESOLVED_COLUMN", `With SELECT DISTINCT, ORDER BY can use "${extra[0].name}" only if it is selected.`);
  }
  const projected = projectInLayers(input, outputs, extra);
  const child = isDistinct ? distinct(projected) : projected;
  if (keys.length === 0) return child;
  return keepOnly<Subquery>(
    { kind: "sort", child, keys, global },
    outputOf(child).filter(({ id }) => shown.has(id)),
  );
}
