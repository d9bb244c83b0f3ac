import type { DataType } from "../../columns/data-type.js";
import { withAnyLongs } from "../../columns/marks.js";
import { timeZoneNamed } from "../../columns/time-zone.js";
import { sqlTypeName } from "../../columns/type-names.js";
import { BOOLEAN } from "../../columns/types.js";
import type { Value } from "../../columns/value.js";
import type { SortKey } from "../../expressions/aggregate-call.js";
import { isOrderable } from "../../expressions/coercion.js";
import { literal } from "../../expressions/constructors.js";
import type { Expression } from "../../expressions/expression.js";
import { cast, coerce, field } from "../../functions/calls/call.js";
import { isFoldable } from "../../functions/calls/determinism.js";
import { evaluateConstant } from "../../functions/calls/evaluate.js";
import { columnName } from "../../functions/calls/format.js";
import { outerAttributes, type Resolved } from "../logical/attributes.js";
import { at, fail } from "../logical/failure.js";
import type { Subquery } from "../logical/relation.js";
import type { NameSyntax, SortSyntax, Syntax } from "../syntax/tree.js";
import { NILADIC_FUNCTIONS, resolveCall, resolveUserCall } from "./calls.js";
import { findName, resolveBound, unknownName } from "./names.js";
import type { Resolver } from "./resolver.js";
import type { Context, Scope } from "./scope.js";
import { expandStar, type Item, itemOf, itemOfMatch } from "./star.js";
import { resolveSubquery } from "./subquery.js";
import { parseTypedText, specialDatetime } from "./typed-text.js";
import { callAsDeclared } from "./whole-numbers.js";

/** Binds the names of an expression and checks its types. */
export function resolve(syntax: Syntax, scope: Scope): Resolved {
  const resolved = at(syntax, () => resolveNode(syntax, scope));
  // The compiler cannot see into SQL text, so it has promised nothing about what that computes.
  const isOpaque = scope.context.environment.isTyped && syntax.origin && syntax.kind !== "name";
  return isOpaque ? { ...resolved, type: withAnyLongs(resolved.type) } : resolved;
}

const resolver: Resolver = { resolve, resolveItems, resolveCondition, resolveSortKey, nameOf };

const NO_OUTER_QUERY =
  "This DataFrame reads an outer() column, so it has rows only inside another. Use it with scalar, exists or lateralJoin.";

function resolveNode(syntax: Syntax, scope: Scope): Resolved {
  switch (syntax.kind) {
    case "name":
      return resolveName(syntax, scope).value;
    case "bound":
      return itemOf(resolveBound(syntax.column, scope)).value;
    case "literal":
      return literal(syntax.value, syntax.type);
    case "typedText":
      return parseTypedText(syntax.text, syntax.type, scope.context.environment.timeZone);
    case "parameter":
      return resolve(parameter(syntax.key, scope.context), scope);
    case "cast":
      return resolveCast(resolve(syntax.child, scope), syntax.type, syntax.lenient, scope.context);
    case "extract":
      return extract(resolve(syntax.child, scope), resolve(syntax.key, scope));
    case "alias":
      return resolve(syntax.child, scope);
    case "outer":
      return resolve(syntax.child, scope.context.outer ?? fail("UNRESOLVED_OUTER_REFERENCE", NO_OUTER_QUERY));
    case "call":
      return resolveCall(syntax, scope, resolver);
    case "udf":
      return resolveUserCall(syntax.definition, syntax.args, scope, resolver);
    case "subquery":
      return resolveSubquery(syntax, scope, resolver);
    case "star":
      return fail("INVALID_USAGE_OF_STAR", `* cannot stand here, in ${scope.clause}. Name a column.`);
    case "lambda":
      return fail("INVALID_LAMBDA_FUNCTION_CALL", "A lambda can only be an argument of a function such as transform.");
  }
}

function resolveName({ parts }: NameSyntax, scope: Scope): Item {
  const match = findName(parts, scope);
  if (match) return itemOfMatch(match);
  const name = NILADIC_FUNCTIONS.get(parts.join(".").toLowerCase()) ?? unknownName(parts, scope);
  const value = resolve({ kind: "call", name, args: [] }, scope);
  return { name: nameOf(value), value };
}

function parameter(key: string | number, { environment: { parameters = [] } }: Context): Syntax {
  const value =
    "get" in parameters ? parameters.get(String(key)) : typeof key === "number" ? parameters[key] : undefined;
  const wanted = typeof key === "number" ? `? number ${key + 1}. Pass an array` : `:${key}. Pass an object`;
  return value ?? fail("UNBOUND_SQL_PARAMETER", `There is no value for the parameter ${wanted} that has one.`);
}

function resolveCast(child: Resolved, type: DataType, lenient: boolean, { environment }: Context): Resolved {
  const text = child.kind === "literal" && typeof child.value === "string" ? child.value : "";
  const special = specialDatetime(text, type, timeZoneNamed(environment.timeZone));
  return special === undefined ? cast<Subquery>(child, type, lenient) : literal(special, type);
}

function extract(child: Resolved, key: Resolved): Resolved {
  const byName = child.type.kind !== "map" && key.kind === "literal" && typeof key.value === "string";
  return byName ? field<Subquery>(child, key.value) : callAsDeclared("getitem", [child, key]);
}

/** Resolves an item of a select list, which is several columns if it is a star. */
export function resolveItems(syntax: Syntax, scope: Scope): Item[] {
  return at(syntax, () => {
    if (syntax.kind === "star") return expandStar(syntax, scope);
    if (syntax.kind === "name") return [resolveName(syntax, scope)];
    if (syntax.kind === "bound") return [itemOf(resolveBound(syntax.column, scope))];
    if (syntax.kind === "alias" && syntax.names.length !== 1) {
      fail("MULTI_ALIAS_WITHOUT_GENERATOR", "Only a generator, such as posexplode, takes several names.");
    }
    const value = resolve(syntax, scope);
    return [{ name: writtenName(syntax) ?? nameOf(value), value }];
  });
}

/** As in Spark, a cast of a column keeps the column's name. */
function writtenName(syntax: Syntax): string | undefined {
  if (syntax.kind === "alias") return syntax.names[0];
  if (syntax.kind === "name") return syntax.parts.at(-1);
  if (syntax.kind === "bound") return syntax.column.name;
  return syntax.kind === "cast" || syntax.kind === "outer" ? writtenName(syntax.child) : undefined;
}

export function nameOf(value: Resolved): string {
  return columnName<Subquery>(value, ({ test, values, plan }) => {
    const outer = outerAttributes(plan)
      .map(({ name }) => name)
      .join(", ");
    if (test === "in") return `(${values.map(nameOf).join(", ")} IN (listquery(${outer})))`;
    return test === "exists" ? `exists(${outer})` : `scalarsubquery(${outer})`;
  });
}

export function resolveCondition(syntax: Syntax, scope: Scope): Resolved {
  return at(syntax, () => {
    const condition = resolve(syntax, scope);
    if (condition.type.kind !== "boolean" && condition.type.kind !== "null") {
      const found = `${nameOf(condition)} is of type ${sqlTypeName(condition.type)}`;
      fail("DATATYPE_MISMATCH", `The condition of ${scope.clause} must be a BOOLEAN, but ${found}.`);
    }
    return coerce<Subquery>(condition, BOOLEAN);
  });
}

export function resolveSortKey(syntax: SortSyntax, scope: Scope): SortKey<Subquery> {
  return at(syntax.value, () => sortKey(syntax, resolve(syntax.value, scope)));
}

export function sortKey({ descending, nullsFirst }: SortSyntax, value: Resolved): SortKey<Subquery> {
  if (!isOrderable(value.type)) {
    fail(
      "DATATYPE_MISMATCH",
      `Cannot sort by ${nameOf(value)}: values of type ${sqlTypeName(value.type)} have no order.`,
    );
  }
  return { value, descending, nullsFirst: nullsFirst ?? !descending };
}

/** Computes an expression now. `role` says in the error what had to be constant. */
export function constantValue(expression: Resolved, role: string, { environment }: Context): Value {
  if (!isFoldable<Subquery>(expression)) {
    fail("NON_FOLDABLE_ARGUMENT", `${role} must be a constant, but it is ${nameOf(expression)}.`);
  }
  if (expression.kind === "literal") return expression.value;
  // A foldable expression has no subquery.
  const constant = expression as Expression;
  return evaluateConstant(constant, { timeZone: environment.timeZone, now: Date.now() * 1000, partitionId: 0 });
}
