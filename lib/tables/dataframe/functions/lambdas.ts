// Functions that take a function. It runs once, on the driver, with columns for its arguments, and returns a column.
import type { Syntax } from "../../planner/syntax/tree.js";
import { operandSyntax } from "../arguments.js";
import { column, Column, valueSyntax } from "../column.js";
import { invalidArgument } from "../invalid-argument.js";
import { call } from "../syntax.js";
import type { Derive } from "../types/deferred.js";
import type { AsColumn, ColumnOrName, Operand, PresentOf, ValueOf, WholeOf } from "../types/operands.js";
import type { Over } from "../types/operators.js";
import type { Untyped } from "../types/row.js";

type Element<A> = Column<Derive<"element", PresentOf<AsColumn<A>>>, string, never>;
/** An element of the shorter of two arrays is null past its end. */
type Padded<A> = Column<Derive<"element", PresentOf<AsColumn<A>>> | null, string, never>;
type Key<A> = Column<Derive<"key", PresentOf<AsColumn<A>>>, string, never>;
type Index = Column<number, string, never>;

let variables = 0;

/** The lambda has as many parameters as the function declares, and at least `least`. */
function lambda(user: string, build: (...parameters: never[]) => unknown, least: number): Syntax {
  if (typeof build !== "function") throw invalidArgument(user, "a function of columns", build);
  const parameters = Array.from({ length: Math.max(least, build.length) }, () => `x_${variables++}`);
  const body = build(...parameters.map((name) => column({ kind: "name", parts: [name] })));
  if (body instanceof Column) return { kind: "lambda", parameters, body: body.syntax };
  throw invalidArgument(
    user,
    "a function that returns a column",
    body,
    " Use the methods of its argument, as in x.plus(1).",
  );
}

const applied = (
  name: string,
  operands: readonly unknown[],
  build: (...parameters: never[]) => unknown,
  least: number,
) => column(call(name, [...operands.map(operandSyntax), lambda(name, build, least)]));

/** Maps each element of an array: `transform("prices", (price) => price.times(2))`. */
export function transform<A extends ColumnOrName, B extends Column>(
  array: A,
  map: (element: Element<A>, index: Index) => B,
): Over<Derive<"list", WholeOf<B>>, A, B, "array", "transform"> {
  return applied("transform", [array], map, 1);
}

/** The elements of an array that pass a test. */
export function filter<A extends ColumnOrName, B extends Column>(
  array: A,
  test: (element: Element<A>, index: Index) => B,
): Over<PresentOf<AsColumn<A>>, A, B, "array", "filter"> {
  return applied("filter", [array], test, 1);
}

/** Whether some element passes a test. */
export function exists<A extends ColumnOrName, B extends Column>(
  array: A,
  test: (element: Element<A>) => B,
): Over<boolean | null, A, B, "array", "exists"> {
  return applied("exists", [array], test, 1);
}

/** Whether every element passes a test. */
export function forall<A extends ColumnOrName, B extends Column>(
  array: A,
  test: (element: Element<A>) => B,
): Over<boolean | null, A, B, "array", "forall"> {
  return applied("forall", [array], test, 1);
}

/** Folds an array from an initial value, which must have the type of the result. */
export function aggregate<A extends ColumnOrName, B extends Column>(
  array: A,
  initial: Operand,
  merge: (soFar: Column, element: Element<A>) => B,
  finish?: (folded: Column) => Column,
): Over<Untyped, A, B, "array", "aggregate"> {
  const lambdas = [lambda("aggregate", merge, 2), ...(finish ? [lambda("aggregate", finish, 1)] : [])];
  return column(call("aggregate", [operandSyntax(array), valueSyntax(initial), ...lambdas]));
}
export { aggregate as reduce };

/** Sorts an array, ascending with nulls last, or by a comparison that gives a negative, zero or positive int. */
export function array_sort<A extends ColumnOrName>(
  array: A,
  compare?: (left: Element<A>, right: Element<A>) => Column,
): Over<PresentOf<AsColumn<A>>, A, never, "array", "array_sort"> {
  return compare ? applied("array_sort", [array], compare, 2) : column(call("array_sort", [operandSyntax(array)]));
}

/** Combines two arrays element by element. The shorter is padded with nulls. */
export function zip_with<A extends ColumnOrName, C extends ColumnOrName, B extends Column>(
  left: A,
  right: C,
  combine: (left: Padded<A>, right: Padded<C>) => B,
): Over<Derive<"list", ValueOf<B> | null> | null, A, B | AsColumn<C>, "array", "zip_with"> {
  return applied("zip_with", [left, right], combine, 2);
}

/** The entries of a map that pass a test. */
export function map_filter<A extends ColumnOrName, B extends Column>(
  map: A,
  test: (key: Key<A>, value: Element<A>) => B,
): Over<PresentOf<AsColumn<A>>, A, B, "map", "map_filter"> {
  return applied("map_filter", [map], test, 2);
}

/** A map with new keys. */
export function transform_keys<A extends ColumnOrName, B extends Column>(
  map: A,
  compute: (key: Key<A>, value: Element<A>) => B,
): Over<Map<Untyped, Untyped>, A, B, "map", "transform_keys"> {
  return applied("transform_keys", [map], compute, 2);
}

/** A map with new values. */
export function transform_values<A extends ColumnOrName, B extends Column>(
  map: A,
  compute: (key: Key<A>, value: Element<A>) => B,
): Over<Map<Untyped, Untyped>, A, B, "map", "transform_values"> {
  return applied("transform_values", [map], compute, 2);
}

/** Combines two maps key by key. The value is null on a side that lacks the key. */
export function map_zip_with<A extends ColumnOrName, C extends ColumnOrName, B extends Column>(
  left: A,
  right: C,
  combine: (key: Key<A>, left: Element<A>, right: Element<C>) => B,
): Over<Map<Untyped, Untyped> | null, A, B | AsColumn<C>, "map", "map_zip_with"> {
  return applied("map_zip_with", [left, right], combine, 3);
}
