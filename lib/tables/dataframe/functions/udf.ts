import { ship } from "../../../core/closure/ship.js";
import { withAnyLongs } from "../../columns/marks.js";
import type { UserFunction } from "../../planner/syntax/tree.js";
import { operandSyntax } from "../arguments.js";
import { column, type Column } from "../column.js";
import { invalidArgument } from "../invalid-argument.js";
import { type Describing, typeOf, type TypeSpec, type ValueFor } from "../schema/specification.js";
import type { Checked, UnwantedNull } from "../types/checks.js";
import type { ComparableTo } from "../types/kinds.js";
import type { NeedPresent, NullIf } from "../types/markers.js";
import type { AsColumn, Demands, NullRulesOf, Operand, Unfit, ValueOf } from "../types/operands.js";
import type { Untyped } from "../types/row.js";
import type { Settled } from "../types/settled.js";

type Takes<P, I> = I extends keyof P ? P[I] : P extends readonly (infer Rest)[] ? Rest : never;
type KindFor<Parameter> = ComparableTo<NonNullable<Parameter>>;
type Operands<P extends readonly unknown[]> = { readonly [I in keyof P]: Operand };
type Present<Rules> = Rules extends NullIf<infer K> ? NeedPresent<K> : never;

type Problem<C, Parameter> =
  | Unfit<C, KindFor<Parameter>, "This function">
  | (null extends Parameter ? never : UnwantedNull<ValueOf<C>, "this argument">);

type Needs<C, Parameter> = C extends unknown
  ? Demands<C, KindFor<Parameter>, "This function"> | (null extends Parameter ? never : Present<NullRulesOf<C>>)
  : never;

/** Your own function, made to take and give columns. `P` is its parameters and `V` its result. */
export type UserDefinedFunction<P extends readonly unknown[] = Untyped[], V = Untyped> = <
  const A extends readonly [...Operands<P>],
>(
  ...args: { [I in keyof A]: Checked<A[I], Problem<AsColumn<A[I]>, Takes<P, I>>> }
) => Called<P, V, A>;

/** The column that your own function gives for the arguments `A`. */
export type Called<P, V, A extends readonly unknown[]> =
  unknown extends Settled<A>
    ? Column<V, string, { [I in keyof A]: Needs<AsColumn<A[I]>, Takes<P, I>> }[number]>
    : never;

/** What a function may return for a column of the type `S`. */
export type Returnable<S> = (S extends Describing<infer A> ? A : never) | ValueFor<S> | Whole<S> | null | undefined;
type Whole<S> = S extends "long" | "bigint" ? bigint : never;

export type Returned<S, R> =
  ValueFor<S> | (R extends bigint ? Whole<S> : never) | ([Extract<R, null | undefined>] extends [never] ? never : null);

const definitions = new WeakMap<object, UserFunction>();

/**
 * Makes a column function of an ordinary closure. `returns` is a codec or DDL text, and by default `"string"`.
 * The closure is given nulls as they come, and what it captures is copied now.
 *
 * @example
 * const initial = udf((zone: string) => zone.charAt(0), t.string);
 * await trips.select(initial("zone")).collectArrays(); // [["n"], ["n"], ["s"]]
 */
export function udf<P extends readonly Untyped[], R extends Returnable<S>, const S extends TypeSpec = "string">(
  compute: (...args: P) => R,
  returns?: S,
): UserDefinedFunction<P, Returned<S, R>> {
  return callable(define(compute, returns));
}

/** @internal `given` is a plain function, or what `udf` made of one. */
export function define(given: unknown, returns: unknown = "string", name?: string): UserFunction {
  if (typeof given !== "function") throw invalidArgument("udf", "a function", given);
  const known = definitions.get(given);
  if (known) return { ...known, name: name ?? known.name };
  return {
    name: name ?? (given.name || "udf"),
    function: ship(given as (...args: unknown[]) => unknown, "the function given to udf"),
    type: typeof returns === "string" ? withAnyLongs(typeOf(returns)) : typeOf(returns),
    nullable: true,
  };
}

/** @internal */
export function callable(definition: UserFunction): (...args: readonly unknown[]) => never {
  const apply = (...args: readonly unknown[]): never =>
    column({ kind: "udf", definition, args: args.map(operandSyntax) });
  definitions.set(apply, definition);
  return apply;
}
