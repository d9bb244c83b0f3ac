import { attribute } from "../../expressions/constructors.js";
import type { Attribute } from "../../expressions/expression.js";
import { readsAny, type Resolved, substitute } from "../logical/attributes.js";
import { append, distinctAttributes, isPassThrough, passThrough, project } from "../logical/build.js";
import { at } from "../logical/failure.js";
import type { Located } from "../logical/origin.js";
import type { Named } from "../logical/plan.js";
import type { AnalyzedPlan, RelationColumn, Subquery } from "../logical/relation.js";
import type { Syntax } from "../syntax/tree.js";
import { resolve, resolveItems } from "./expressions.js";
import { type Generator, GENERATOR_NAMES, resolveGenerator } from "./generators.js";
import type { Scope } from "./scope.js";
import type { Item } from "./star.js";

/** A column of a select list. Its value may read the outputs before it. */
export interface Output extends Named<Resolved>, Located {
  readonly column: RelationColumn;
}

export interface SelectList {
  readonly outputs: readonly Output[];
  readonly generators: readonly Generator["operator"][];
}

export function resolveSelectList(columns: readonly Syntax[], scope: Scope): SelectList {
  const outputs: Output[] = [];
  const aliases: RelationColumn[] = [];
  const generators: Generator["operator"][] = [];
  const withAliases = { ...scope, tiers: [...scope.tiers, aliases] };
  const own = new Set(scope.input.map(({ attribute }) => attribute.id));
  for (const syntax of columns) {
    const generator = asGenerator(syntax, { ...scope, windowing: undefined });
    if (generator) generators.push(generator.operator);
    for (const item of generator?.items ?? resolveItems(syntax, withAliases)) {
      const output = outputFor(item, own);
      outputs.push({ ...output, origin: syntax.origin });
      if (syntax.kind === "alias") aliases.push(output.column);
    }
  }
  return { outputs, generators };
}

/** A column of the input keeps its identity. Anything else, a column of an outer query too, is a new column. */
function outputFor({ name, value, source }: Item, own: ReadonlySet<number>): Output {
  if (source && value.kind === "attribute" && own.has(value.id)) {
    return { attribute: value, value, column: { ...source, name, attribute: value, hidden: false } };
  }
  const created = attribute(name, value.type, value.nullable);
  return { attribute: created, value, column: { name, attribute: created } };
}

export function asGenerator(syntax: Syntax, scope: Scope, outer = false): Generator | undefined {
  const [call, names] = syntax.kind === "alias" ? [syntax.child, syntax.names] : [syntax, []];
  if (call.kind !== "call" || call.over || !GENERATOR_NAMES.includes(call.name.toLowerCase())) return undefined;
  const args = call.args.map((arg) => resolve(arg, scope));
  return at(syntax, () => resolveGenerator(call.name.toLowerCase(), args, names, outer));
}

/** Replaces references to the outputs by what they stand for, for clauses that run before the projection. */
export function inlineOutputs(expression: Resolved, outputs: readonly Output[]): Resolved {
  return outputs.reduceRight((result, output) => {
    const definition = new Map([[output.attribute.id, output.value]]);
    return !isPassThrough(output) && readsAny(result, definition) ? substitute(result, definition) : result;
  }, expression);
}

/** Computes `columns` and keeps `extra` too. A column that reads an earlier one goes into a later projection. */
export function projectInLayers(
  input: AnalyzedPlan,
  columns: readonly Named<Resolved>[],
  extra: readonly Attribute[],
): AnalyzedPlan {
  let plan = input;
  let layer = new Map<number, Named<Resolved>>();
  for (const column of columns) {
    if (isPassThrough(column)) continue;
    if (readsAny(column.value, layer)) [plan, layer] = [append<Subquery>(plan, [...layer.values()]), new Map()];
    layer.set(column.attribute.id, column);
  }
  const output = distinctAttributes([...columns.map(({ attribute }) => attribute), ...extra]);
  return project<Subquery>(
    plan,
    output.map((column) => layer.get(column.id) ?? passThrough(column)),
  );
}
