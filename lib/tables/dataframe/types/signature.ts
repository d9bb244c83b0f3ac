// The type of a built-in function, worked out from a one-line description of its parameters and its result.
import type { Column } from "../column.js";
import type { Checked } from "./checks.js";
import type { Derive } from "./deferred.js";
import type { Kind, NullIfEmpty } from "./markers.js";
import type {
  AsColumn,
  AsValue,
  Demands,
  NameOf,
  NullOf,
  NullRulesOf,
  Operand,
  PresentOf,
  Unfit,
  WholeOf,
} from "./operands.js";
import type { Decimal, IsOneName, Untyped } from "./row.js";

/** Given for a `Kind`, a string is a column's name. Given for a `"value"`, it is text. */
type Base = Kind | "value";

/** A parameter that is required, optional (`"number?"`) or repeated (`"...number"`). */
export type Parameter = Base | `${Base}?` | `...${Base}`;

/** Each kind of result, from the types of the first two arguments, of all of them, and of all with their nulls. */
interface Results<First, Second, All, Whole> {
  number: number;
  long: number | bigint;
  string: string;
  boolean: boolean;
  date: Date;
  bytes: Uint8Array;
  strings: string[];
  first: First;
  second: Second;
  common: All;
  arithmetic: Derive<"arithmetic", First>;
  sequence: Derive<"sequence", First>;
  element: Derive<"element", First>;
  list: Derive<"list", First>;
  keys: Derive<"list", Derive<"key", First>>;
  values: Derive<"list", Derive<"element", First>>;
  decimal: Decimal;
  percentiles: Second extends readonly unknown[] ? number[] : number;
  quantiles: Second extends readonly unknown[] ? Derive<"list", First> : First;
  array: Derive<"list", Whole>;
  map: Map<Untyped, Untyped>;
  window: { start: Date; end: Date };
  untyped: Untyped;
}

export type Result = keyof Results<never, never, never, never>;

/** When the result is null: if any argument is, at any time, never, if the first or the last is, or as an aggregate is. */
export type Nulls = "propagate" | "possible" | "never" | "first" | "last" | "aggregate";

type Arguments<P> = P extends readonly [infer First, ...infer Rest]
  ? First extends `...${string}`
    ? readonly Operand[]
    : First extends `${string}?`
      ? readonly [Operand?, ...Arguments<Rest>]
      : readonly [Operand, ...Arguments<Rest>]
  : readonly [];

type Last<List> = List extends readonly [...unknown[], infer Item]
  ? Item
  : List extends readonly (infer A)[]
    ? A
    : never;
type BaseOf<P> = P extends `...${infer B}` | `${infer B}?` ? B : P;
type BaseAt<P, I> = BaseOf<I extends keyof P & `${number}` ? P[I] : Last<P>>;
type KindAt<P, I> = BaseAt<P, I> extends infer Wanted extends Kind ? Wanted : "any";
type ColumnAt<P, I, A> = BaseAt<P, I> extends "value" ? AsValue<A> : AsColumn<A>;

/** The aggregates whose default title, such as `sum(price)`, is worth knowing at compile time. */
type Title<Name extends string, C extends readonly unknown[]> = Name extends "window"
  ? Name
  : Name extends "sum" | "avg" | "min" | "max" | "count"
    ? IsOneName<NameOf<C[0]>> extends true
      ? NameOf<C[0]> extends "*"
        ? `${Name}(1)`
        : NameOf<C[0]> extends `${string}${"." | "`"}${string}`
          ? string
          : `${Name}(${NameOf<C[0]>})`
      : string
    : string;

type NullSources<N, C extends readonly unknown[]> = N extends "never" | "possible"
  ? never
  : N extends "last"
    ? Last<C>
    : N extends "first"
      ? C[0]
      : C[number];

type Applied<Name extends string, P, R extends Result, N, C extends readonly unknown[]> = Column<
  | Results<PresentOf<C[0]>, PresentOf<C[1]>, PresentOf<C[number]>, WholeOf<C[number]>>[R]
  | (N extends "possible" ? null : NullOf<NullSources<N, C>>),
  Title<Name, C>,
  | { [I in keyof C]: Demands<C[I], KindAt<P, I>, Name> }[number]
  | NullRulesOf<NullSources<N, C>>
  | (N extends "aggregate" ? NullIfEmpty : never)
>;

export type SqlFunction<
  Name extends string,
  P extends readonly Parameter[],
  R extends Result,
  N extends Nulls = "propagate",
> = <const A extends Arguments<P>>(
  ...args: { [I in keyof A]: Checked<A[I], Unfit<ColumnAt<P, I, A[I]>, KindAt<P, I>, Name>> }
) => Applied<Name, P, R, N, { [I in keyof A]: ColumnAt<P, I, A[I]> }>;
