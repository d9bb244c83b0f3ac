import type { Shipped } from "../../core/closure/shipped.js";
import type { DataType } from "../columns/data-type.js";
import type { Value } from "../columns/value.js";

/**
 * A resolved scalar expression: every name is bound, every node is typed, and every implicit cast is explicit.
 * It is plain data. `X` is the kinds of node that a later phase removes, such as subqueries.
 */
export type Expression<X = never> = Attribute | Literal | Call<X> | Cast<X> | Lambda<X> | UserCall<X> | X;

export interface Typed {
  readonly type: DataType;
  readonly nullable: boolean;
}

/** What an `X` must be. The code here treats one as a leaf. */
export interface Extension extends Typed {
  readonly kind: string;
}

/** A column of the input, or a lambda's parameter. Only `id` identifies it; `name` is for people. */
export interface Attribute extends Typed {
  readonly kind: "attribute";
  readonly id: number;
  readonly name: string;
}

export interface Literal extends Typed {
  readonly kind: "literal";
  readonly value: Value;
}

/** A built-in function. Operators are functions too: `+`, `=`, `<=>`, `and`, `not`, `in`, `like`, `case`. */
export interface Call<X = never> extends Typed {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Expression<X>[];
  /** Which of the function's forms the arguments fit; the first, if absent. */
  readonly form?: number;
  /** The zone in which the call was written. Without one, that of the running query applies. */
  readonly timeZone?: string;
}

export interface Cast<X = never> extends Typed {
  readonly kind: "cast";
  readonly child: Expression<X>;
  /** Gives null where the cast would fail. */
  readonly lenient: boolean;
  /** Added by coercion, so it has no part in a column's name. */
  readonly implicit?: boolean;
  /** As for a call. */
  readonly timeZone?: string;
}

/** An argument of a higher-order function. Its type is that of its body. */
export interface Lambda<X = never> extends Typed {
  readonly kind: "lambda";
  readonly parameters: readonly Attribute[];
  readonly body: Expression<X>;
}

/** A call of a user's function, which takes and returns JavaScript values. */
export interface UserCall<X = never> extends Typed {
  readonly kind: "udf";
  readonly name: string;
  readonly function: Shipped<(...args: unknown[]) => unknown>;
  /** The types of `args` with the marks that they had in the query, which the optimizer need not keep. */
  readonly argumentTypes?: readonly DataType[];
  /** Whether the compiler has checked the arguments against the function's parameters. */
  readonly isTyped?: boolean;
  readonly args: readonly Expression<X>[];
}
