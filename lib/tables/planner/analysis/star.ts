import { didYouMean } from "../../../base/errors/suggestion.js";
import { STRING } from "../../columns/types.js";
import { literal } from "../../expressions/constructors.js";
import { call, field } from "../../functions/calls/call.js";
import type { Resolved } from "../logical/attributes.js";
import { at, fail } from "../logical/failure.js";
import type { RelationColumn, Subquery } from "../logical/relation.js";
import type { StarSyntax, Syntax } from "../syntax/tree.js";
import { findName, type Match, resolveBound, sameName, unknownName } from "./names.js";
import type { Scope } from "./scope.js";

/** A value with the name it would have as a column. `source` is the input column that it merely repeats. */
export interface Item {
  readonly name: string;
  readonly value: Resolved;
  readonly source?: RelationColumn;
}

export function itemOf(source: RelationColumn): Item {
  const { name, attribute } = source;
  return { name, value: attribute.name === name ? attribute : { ...attribute, name }, source };
}

export function itemOfMatch({ column, fields }: Match): Item {
  const item = itemOf(column);
  if (fields.length === 0) return item;
  return { name: fields.at(-1)!, value: fields.reduce((value, name) => field<Subquery>(value, name), item.value) };
}

export function expandStar(star: StarSyntax, scope: Scope): Item[] {
  const items = everyItem(star, scope);
  return (star.except ?? []).reduce((left, syntax) => at(syntax, () => without(syntax, left, scope)), items);
}

function everyItem({ qualifier, of }: StarSyntax, scope: Scope): Item[] {
  if (of) return of.map((column) => itemOf(resolveBound(column, scope)));
  if (qualifier.length === 0) return scope.input.filter(({ hidden }) => !hidden).map(itemOf);
  for (let level: Scope | undefined = scope; level && qualifier.length === 1; level = level.context.outer) {
    const columns = level.input.filter((column) => sameName(column.qualifier, qualifier[0]!));
    if (columns.length > 0) return columns.map(itemOf);
  }
  const match = findName(qualifier, scope);
  const value = match && itemOfMatch(match).value;
  if (value?.type.kind !== "struct") {
    const name = qualifier.join(".");
    const tables = scope.input.flatMap((column) => column.qualifier ?? []);
    return fail("CANNOT_RESOLVE_STAR_EXPAND", `"${name}" is neither a table nor a struct.${didYouMean(name, tables)}`);
  }
  return value.type.fields.map(({ name }) => ({ name, value: field<Subquery>(value, name) }));
}

/** Leaves out a column, or a field at any depth of one. */
function without(syntax: Syntax, items: readonly Item[], scope: Scope): Item[] {
  if (syntax.kind !== "name") return fail("UNSUPPORTED_FEATURE", "* EXCEPT takes only the names of columns.");
  const [first, ...rest] = syntax.parts;
  let [target, fields]: [Item | undefined, readonly string[]] = [
    items.find(({ name, source }) => !source && sameName(name, first!)),
    rest,
  ];
  if (!target) {
    const match = findName(syntax.parts, scope) ?? unknownName(syntax.parts, scope);
    [target, fields] = [items.find(({ source }) => source?.attribute.id === match.column.attribute.id), match.fields];
  }
  if (!target)
    fail("UNRESOLVED_COLUMN", `"${syntax.parts.join(".")}" is not among the columns that this * still stands for.`);
  if (fields.length === 0) return items.filter((item) => item !== target);
  const value = withoutField(target.value, fields);
  return items.map((item) => (item === target ? { name: item.name, value } : item));
}

function withoutField(struct: Resolved, [name, ...deeper]: readonly string[]): Resolved {
  const member = field<Subquery>(struct, name!);
  const args = [struct, literal(name!, STRING)];
  return deeper.length === 0
    ? call<Subquery>("dropfield", args)
    : call<Subquery>("withfield", [...args, withoutField(member, deeper)]);
}
