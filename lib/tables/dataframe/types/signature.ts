// The type of a built-in function, worked out from a one-line description of its parameters and its result.
import type { Column } from "../column.js";
import type { Checked } from "./checks.js";
import type { Derive } from "./deferred.js";
import type { Kind, NullIfEmpty } from "./markers.js";
import type {
  AsColumn,
  AsValue,
  Consumed,
  Demands,
  MeetsAs,
  NameOf,
  NullOf,
  NullRulesOf,
  Operand,
  PresentOf,
  Unfit,
  WholeOf,
} from "./operands.js";
import type { Calculation, ClashLater, ClashNow } from "./operators.js";
import type { Decimal, IsOneName, Untyped } from "./row.js";
import type { Settled } from "./settled.js";

/** Given for a `Kind`, a string is a column's name. Given for a `"value"`, it is text. */
type Base = Kind | "value";

/** A parameter that is required, optional (`"number?"`) or repeated (`"...number"`). */
export type Parameter = Base | `${Base}?` | `...${Base}`;

/** Each kind of result, for the arguments `C`. `First` and `Second` are the types of the first two. */
interface Results<C extends readonly unknown[], First = PresentOf<C[0]>, Second = PresentOf<C[1]>> {
  number: number;
  long: number | bigint;
  string: string;
  boolean: boolean;
  date: Date;
  bytes: Uint8Array;
  strings: string[];
  first: First;
  second: Second | PresentOf<C[2]>;
  offset: First | PresentOf<Exclude<C[2], undefined>>;
  common: PresentOf<C[number]>;
  arithmetic: Derive<"arithmetic", First>;
  whole: Derive<"whole", First | Second>;
  rounded: C["length"] extends 1 ? Derive<"arithmetic", First> : Decimal;
  calculated: Calculation<C[0], C[1]>;
  difference: Calculation<C[0], C[1], true>;
  sequence: Derive<"sequence", First>;
  concatenated: C["length"] extends 0 ? string : Derive<"sequence", PresentOf<C[number]>>;
  listed: Derive<"listed", First>;
  spliced: Derive<"sequence", First | Second>;
  filled: Derive<"sequence", First | PresentOf<C[2]>>;
  merged: C["length"] extends 0 ? Map<string, string> : PresentOf<C[number]>;
  element: Derive<"element", First>;
  list: Derive<"list", First>;
  reduced: Derive<"list", Derive<"element", First> | Second>;
  extended: Derive<"list", Derive<"element", First> | WholeOf<C[1]>>;
  padded: Derive<"list", Derive<"element", First> | PresentOf<C[2]> | null>;
  keys: Derive<"list", Derive<"key", First>>;
  values: Derive<"list", Derive<"element", First>>;
  decimal: Decimal;
  /** With frequencies, which may all be zero, there may be none. */
  percentiles: (Second extends readonly unknown[] ? number[] : number) | (C["length"] extends 3 ? null : never);
  quantiles: Second extends readonly unknown[] ? Derive<"list", First> : First;
  array: Derive<"list", WholeOf<C[number]>>;
  map: Map<Untyped, Untyped>;
  window: { start: Date; end: Date };
  untyped: Untyped;
}

export type Result = keyof Results<never>;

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
type Title<Name extends string, C extends readonly unknown[]> = Name extends "window" | "session_window"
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

/** For the functions that compare their arguments or choose between them, the position of the one that the rest must meet. */
interface Models {
  coalesce: "0";
  nvl: "0";
  ifnull: "0";
  nvl2: "1";
  nullif: "0";
  equal_null: "0";
  greatest: "0";
  least: "0";
  array: "0";
  lag: "0";
  lead: "0";
}

/** The functions that take an array, and then a value to go with its elements. */
type TakingElement = `array_${"contains" | "position" | "remove" | "append" | "prepend"}`;

/** The type that the argument at `I` must meet, if there is one. */
type ModelFor<Name, C, I> = Name extends keyof Models
  ? [Name, I] extends [string, Models[Name]] | ["nvl2", "0"] | ["lag" | "lead", "1"]
    ? never
    : ModelAt<C, Models[Name], I>
  : [Name, I] extends [TakingElement, "1"]
    ? Derive<"element", PresentOf<C["0" & keyof C]>>
    : never;

/** A first argument that is just null meets anything, so the second stands in for it. */
type ModelAt<C, At, I, Model = MeetsAs<C[At & keyof C]>> = [Model, At] extends [never, "0"]
  ? I extends "1"
    ? never
    : MeetsAs<C["1" & keyof C]>
  : Model;

type Needs<Name extends string, P, C extends readonly unknown[]> = {
  [I in keyof C]:
    | Demands<C[I], KindAt<P, I>, Name>
    | (Name extends keyof Models | TakingElement ? ClashLater<ModelFor<Name, C, I>, MeetsAs<C[I]>, Name> : never);
}[number];

type Columns<P, A> = { [I in keyof A]: ColumnAt<P, I, A[I]> };

/** The column that a built-in function gives for the arguments `A`. */
export type Applied<Name extends string, P, R extends Result, N, Aggregates, A extends readonly unknown[]> =
  unknown extends Settled<A> ? Outcome<Name, P, R, N, Aggregates, Columns<P, A>> : never;

type Outcome<Name extends string, P, R extends Result, N, Aggregates, C> = C extends readonly unknown[]
  ? Column<
      Results<C>[R] | (N extends "possible" ? null : NullOf<NullSources<N, C>>),
      Title<Name, C>,
      | Consumed<Needs<Name, P, C>, Aggregates extends true ? Name : never>
      | NullRulesOf<NullSources<N, C>>
      | (N extends "aggregate" ? NullIfEmpty : never)
    >
  : never;

type Problem<Name extends string, P, A, I extends keyof A> =
  | Unfit<ColumnAt<P, I, A[I]>, KindAt<P, I>, Name>
  | (Name extends keyof Models | TakingElement
      ? ClashNow<ModelFor<Name, Columns<P, A>, I>, MeetsAs<ColumnAt<P, I, A[I]>>, Name>
      : never);

/** A function of `lineal/functions`: its name, its parameters, its result, when that is null, and whether it aggregates. */
export type SqlFunction<
  Name extends string,
  P extends readonly Parameter[],
  R extends Result,
  N extends Nulls = "propagate",
  Aggregates extends boolean = N extends "aggregate" ? true : false,
> = <const A extends Arguments<P>>(
  ...args: { [I in keyof A]: Checked<A[I], Problem<Name, P, A, I>> }
) => Applied<Name, P, R, N, Aggregates, A>;
