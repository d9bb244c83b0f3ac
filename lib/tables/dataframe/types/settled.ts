// The compiler prints a type under the name of the alias that made it, with that alias's arguments. So an alias for
// the result of a step would print the whole history of a pipeline. A conditional type loses its name when it is worked
// out, and keeps it while generic code leaves it open. Each result is therefore a conditional type that waits for
// `Settled`: it prints as a flat row or a plain `Column`, or else as one of the names in inferred-types.ts.
import type { Carried, typing } from "./markers.js";
import type { IsUntyped, Untyped } from "./row.js";

/** `unknown`, once no type parameter is left in `X`: names, columns, or lists of them. */
export type Settled<X> = [Pending<X>] extends [never] ? unknown : unknown;

type Pending<X> =
  IsUntyped<X> extends true
    ? never
    : X extends { readonly [typing]: infer Facts }
      ? | Inside<Facts[keyof Facts & "value"]>
        | Inside<Facts[keyof Facts & "name"]>
        | Inside<Facts[Exclude<keyof Facts, "value" | "name">]>
      : X extends readonly (infer Element)[]
        ? PendingIn<Element>
        : never;

/** Only a list of arguments is looked into. A value's own type may be recursive. */
type PendingIn<E> = IsUntyped<E> extends true ? never : E extends Argument | readonly Argument[] ? Pending<E> : never;

type Argument = string | { readonly [typing]: unknown };

type Inside<X> = X extends Carried<infer Rules> ? (Rules extends unknown ? never : never) : never;

/**
 * The row `Result`. While that depends on a type parameter, the compiler takes it to be a `Kept` too, so that a generic
 * step may declare that it returns `DataFrame<R & { x: number }>`. This works because the compiler judges an open
 * conditional type by its branches, and passes over a branch that is `any`.
 */
export type Keeping<Result, Kept> = Boxed<Result> extends infer Box extends [Untyped] ? Box[0] : Kept;

type Boxed<X> = [X] extends [unknown] ? [X] : never;
