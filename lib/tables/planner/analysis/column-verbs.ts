import { answeringTo } from "../../columns/name-matching.js";
import { attribute } from "../../expressions/constructors.js";
import type { Resolved } from "../logical/attributes.js";
import { passThrough } from "../logical/build.js";
import { fail } from "../logical/failure.js";
import type { Named } from "../logical/plan.js";
import type { Relation, RelationColumn } from "../logical/relation.js";
import type { LateralView, Syntax } from "../syntax/tree.js";
import { GENERATOR_NAMES } from "./generators.js";
import { findBound, findName } from "./names.js";
import { columnOf, visibleColumns } from "./relations.js";
import { type Context, type Scope, scopeOver, type Windowing } from "./scope.js";
import { asGenerator, projectInLayers, resolveSelectList } from "./select-list.js";

type Computed = Named<Resolved> & { readonly column: RelationColumn };

const kept = (column: RelationColumn): Computed => ({ ...passThrough(column.attribute), column });

function computed(name: string, value: Resolved): Computed {
  const created = attribute(name, value.type, value.nullable);
  return { attribute: created, value, column: columnOf(created) };
}

function projection(plan: Relation["plan"], outputs: readonly Computed[], input?: Relation): Relation {
  return { plan: projectInLayers(plan, outputs, []), columns: outputs.map(({ column }) => column), input };
}

export function analyzeWithColumns(
  columns: readonly (readonly [string, Syntax])[],
  input: Relation,
  context: Context,
): Relation {
  const windowing: Windowing = { definitions: new Map(), windows: new Map() };
  const scope: Scope = { ...scopeOver(input.columns, "withColumn", context), windowing };
  const aliases = columns.map(([name, value]): Syntax => {
    return { kind: "alias", child: value.kind === "alias" ? value.child : value, names: [name] };
  });
  const { outputs, generators } = resolveSelectList(aliases, scope);
  const visible = visibleColumns(input);
  const replaced = outputs.map(({ column }) => answeringTo(visible, column.name));
  const targets = outputs.map(({ column }, i) => replaced[i]![0] ?? column.name.toLowerCase());
  if (new Set(targets).size < outputs.length) fail("COLUMN_ALREADY_EXISTS", "withColumns was given one name twice.");
  const added = new Map(outputs.flatMap((output, i) => replaced[i]!.map((column) => [column, output] as const)));

  let plan = input.plan;
  for (const operator of [...generators, ...windowing.windows.values()]) plan = { ...operator, child: plan };
  const existing = visible.map((column) => added.get(column) ?? kept(column));
  return projection(plan, [...existing, ...outputs.filter((output) => !existing.includes(output))], input);
}

export function analyzeDrop(targets: readonly (string | Syntax)[], input: Relation, context: Context): Relation {
  const isTarget = targets.map((target): ((column: RelationColumn) => boolean) => {
    if (typeof target === "string") {
      const named = answeringTo(visibleColumns(input), target);
      return (column) => named.includes(column);
    }
    const found = droppedColumn(target, input, context);
    return ({ attribute }) => attribute.id === found?.attribute.id;
  });
  const remaining = visibleColumns(input).filter((column) => !isTarget.some((test) => test(column)));
  return projection(input.plan, remaining.map(kept), input);
}

function droppedColumn(target: Syntax, { columns }: Relation, context: Context): RelationColumn | undefined {
  if (target.kind === "bound") return findBound(target.column, columns);
  const match = target.kind === "name" ? findName(target.parts, scopeOver(columns, "drop", context)) : undefined;
  return match?.fields.length === 0 ? match.column : undefined;
}

/** The renamings apply one after another, as in Spark. */
export function analyzeRename(names: readonly (readonly [string, string])[], input: Relation): Relation {
  const renamed = visibleColumns(input).map((column) => ({ column, name: column.name }));
  for (const [from, to] of names) for (const one of answeringTo(renamed, from)) one.name = to;
  const outputs = renamed.map(({ column, name }) =>
    name === column.name ? kept(column) : computed(name, column.attribute),
  );
  return projection(input.plan, outputs, input);
}

export function analyzeAlias(
  qualifier: string | undefined,
  names: readonly string[] | undefined,
  input: Relation,
): Relation {
  const columns = visibleColumns(input);
  if (names && names.length !== columns.length) {
    fail("ASSIGNMENT_ARITY_MISMATCH", `${names.length} column names were given for ${columns.length} columns.`);
  }
  const renamed = names
    ? projection(
        input.plan,
        columns.map(({ attribute }, i) => computed(names[i]!, attribute)),
      )
    : { plan: input.plan, columns };
  return { plan: renamed.plan, columns: renamed.columns.map((column) => ({ ...column, qualifier })) };
}

export function analyzeLateralView(view: LateralView, input: Relation, context: Context): Relation {
  const syntax: Syntax = { kind: "alias", child: view.generator, names: view.columns, origin: view.generator.origin };
  const { operator, items } =
    asGenerator(syntax, scopeOver(input.columns, "LATERAL VIEW", context), view.outer) ??
    fail("UNSUPPORTED_GENERATOR", `LATERAL VIEW needs one of these functions: ${GENERATOR_NAMES.join(", ")}.`);
  const added = items.map(({ name, value }) => computed(name, value));
  const qualified = added.map((output) => ({ ...output, column: { ...output.column, qualifier: view.name } }));
  return projection({ ...operator, child: input.plan }, [...input.columns.map(kept), ...qualified]);
}
