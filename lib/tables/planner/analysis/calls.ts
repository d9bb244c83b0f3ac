import { didYouMean } from "../../../base/errors/suggestion.js";
import { withAnyLongs, withMarksOf } from "../../columns/marks.js";
import { INT, STRING } from "../../columns/types.js";
import { attribute, lambda, literal, userCall } from "../../expressions/constructors.js";
import { aggregateNames, isAggregateFunction, isWindowFunction } from "../../functions/aggregates/resolve.js";
import { call, coerce, lambdaParameterTypes } from "../../functions/calls/call.js";
import { findFunction, functionNames } from "../../functions/scalar/registry.js";
import type { Resolved } from "../logical/attributes.js";
import { fail } from "../logical/failure.js";
import type { Subquery } from "../logical/relation.js";
import type { CallSyntax, Syntax, UserFunction } from "../syntax/tree.js";
import { setAsideAggregate, setAsideGrouping } from "./aggregate-calls.js";
import { GENERATOR_NAMES } from "./generators.js";
import { columnOf } from "./relations.js";
import type { Resolver } from "./resolver.js";
import type { Scope } from "./scope.js";
import { refuseKnownFunction } from "./unsupported-functions.js";
import { callWithRoom } from "./whole-numbers.js";
import { setAsideWindow } from "./window-calls.js";

/** The functions that may be written without parentheses, unless a column has that name. */
export const NILADIC_FUNCTIONS: ReadonlyMap<string, string> = new Map([
  ["current_date", "current_date"],
  ["current_time", "current_time"],
  ["current_timestamp", "current_timestamp"],
  ["current_user", "current_user"],
  ["session_user", "session_user"],

  ["grouping__id", "grouping_id"],
]);

/** The functions whose signatures admit a bigint, whatever their arguments are. */
const GIVING_BIGINTS = new Set([
  "xxhash64",
  "factorial",
  "from_json",
  "from_csv",
  "from_xml",
  "xpath_long",
  "variant_get",
  "try_variant_get",
]);

/** Finds what sort of function a name means. A registered function hides a built-in one, as in Spark. */
export function resolveCall(written: CallSyntax, scope: Scope, resolver: Resolver): Resolved {
  const name = written.name.toLowerCase();
  const syntax = { ...written, name };
  const { catalog } = scope.context.environment;
  const registered = catalog.userFunction(name);
  if (!registered && (isAggregateFunction(name) || isWindowFunction(name))) {
    if (syntax.over) return setAsideWindow(syntax, syntax.over, scope, resolver);
    if (isAggregateFunction(name)) return setAsideAggregate(syntax, scope, resolver);
    fail("WINDOW_FUNCTION_WITHOUT_OVER_CLAUSE", `${name} is a window function. Give it a window with OVER.`);
  }
  if (!registered && GENERATOR_NAMES.includes(name)) {
    fail("UNSUPPORTED_GENERATOR", `${name} makes rows, so it must be a whole item of a select list or a LATERAL VIEW.`);
  }
  if (!registered && name === "session_window") {
    const places = "in a select list or as a plain key of GROUP BY, and each query can have only one";
    fail("UNSUPPORTED_FEATURE", `session_window can stand only ${places}.`);
  }
  const grouping = name === "grouping" || name === "grouping_id";
  if (!registered && !grouping && !findFunction(name)) {
    refuseKnownFunction(name);
    const known = [...functionNames(), ...aggregateNames, ...GENERATOR_NAMES, ...catalog.userFunctionNames()];
    fail("UNRESOLVED_ROUTINE", `There is no function "${written.name}".${didYouMean(name, known)}`);
  }
  refuseAggregateClauses(syntax);
  if (registered) return resolveUserCall(registered, syntax.args, scope, resolver);
  if (grouping) return setAsideGrouping(name, syntax.args, scope, resolver);
  if (name === "struct") return resolveStruct(syntax.args, scope, resolver);
  const result = callWithRoom(syntax, resolveArguments(syntax, scope, resolver));
  if (syntax.resultLike) return { ...result, type: withMarksOf(result.type, syntax.resultLike) };
  return GIVING_BIGINTS.has(name) ? { ...result, type: withAnyLongs(result.type) } : result;
}

function refuseAggregateClauses({ name, distinct, filter, over, withinGroup, ignoreNulls }: CallSyntax): void {
  const clauses = {
    DISTINCT: distinct,
    FILTER: filter,
    OVER: over,
    "WITHIN GROUP": withinGroup,
    "IGNORE NULLS": ignoreNulls,
  };
  const used = Object.entries(clauses).find(([, present]) => present);
  if (used)
    fail("INVALID_SQL_SYNTAX", `${name} is not an aggregate or window function, so it does not take ${used[0]}.`);
}

/** Lambdas come last, in order: the types of their parameters depend on the other arguments. */
function resolveArguments({ name, args }: CallSyntax, scope: Scope, { resolve, resolveItems }: Resolver): Resolved[] {
  if (!args.some(({ kind }) => kind === "lambda")) {
    const expands = (arg: Syntax): boolean => arg.kind === "star" && /^\w/.test(name);
    return args.flatMap((arg) =>
      expands(arg) ? resolveItems(arg, scope).map(({ value }) => value) : resolve(arg, scope),
    );
  }
  const resolved = args.map((arg) => (arg.kind === "lambda" ? undefined : resolve(arg, scope)));
  return args.map((arg, position) => {
    if (arg.kind !== "lambda") return resolved[position]!;
    const types = lambdaParameterTypes<Subquery>(name, resolved, position, arg.parameters.length);
    const parameters = arg.parameters.map((parameter, i) => attribute(parameter, types[i] ?? INT));
    const body = resolve(arg.body, { ...scope, tiers: [parameters.map(columnOf), ...scope.tiers] });
    return (resolved[position] = lambda<Subquery>(parameters, body));
  });
}

function resolveStruct(args: readonly Syntax[], scope: Scope, { resolveItems }: Resolver): Resolved {
  const hasName = ({ kind }: Syntax): boolean => ["name", "bound", "alias", "star"].includes(kind);
  const fields = args.flatMap((arg) => resolveItems(arg, scope).map((item) => ({ ...item, named: hasName(arg) })));
  const values = fields.map(({ value }) => value);
  const implied = fields.every(({ name, value, named }) => (value.kind === "attribute" ? value.name === name : !named));
  if (implied) return call<Subquery>("struct", values);
  const pairs = fields.flatMap(({ name, value, named }, i) => [literal(named ? name : `col${i + 1}`, STRING), value]);
  return call<Subquery>("named_struct", pairs);
}

export function resolveUserCall(
  { name, function: shipped, parameters, type, nullable }: UserFunction,
  args: readonly Syntax[],
  scope: Scope,
  { resolve }: Resolver,
): Resolved {
  if (parameters && parameters.length !== args.length) {
    fail("WRONG_NUM_ARGS", `${name} takes ${parameters.length} arguments, but was given ${args.length}.`);
  }
  const values = args.map((arg) => resolve(arg, scope));
  const coerced = values.map((value, i) => (parameters ? coerce<Subquery>(value, parameters[i]!) : value));
  const argumentTypes = coerced.map((arg) => arg.type);
  const { isTyped = false } = scope.context.environment;
  return { ...userCall<Subquery>(name, shipped, coerced, type), nullable, argumentTypes, isTyped };
}
