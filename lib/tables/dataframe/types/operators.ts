import type { Column } from "../column.js";
import type { Checked } from "./checks.js";
import type { Derive } from "./deferred.js";
import type { Clash, ComparableTo } from "./kinds.js";
import type { Alike, Constant, Deferred, Kind, NullIfEmpty, NullIfPart, TypeOf } from "./markers.js";
import type {
  AsColumn,
  AsValue,
  Demands,
  MeetsAs,
  NameOf,
  NeedsOf,
  NullOf,
  NullRulesOf,
  PresentOf,
  RulesOf,
  Unfit,
  ValueOf,
} from "./operands.js";
import type { Decimal, IsUntyped, Untyped } from "./row.js";
import type { Settled } from "./settled.js";

/** The column that an operator gives for its operands `C`, all of which must be of one kind. */
export type Operated<V, C, Wanted extends Kind = "any", User extends string = "", Name extends string = string> =
  unknown extends Settled<C> ? Column<V | NullOf<C>, Name, Demands<C, Wanted, User> | NullRulesOf<C>> : never;

/** The column `C` under the title `Name`. */
export type Retitled<C, Name extends string> =
  unknown extends Settled<C> ? Column<ValueOf<C>, Name, RulesOf<C>> : never;

/** The column `C`, converted to `V`. */
export type Cast<C, V> = unknown extends Settled<C | V> ? Operated<Recast<C, V>, C, "any", "", NameOf<C>> : never;

/** A cast of an array keeps its null elements. */
type Recast<C, V> =
  IsUntyped<V> extends true
    ? V
    : V extends (infer Element)[]
      ? Derive<"list", WithNullElements<Element> | NullIfPart<Derive<"element", PresentOf<C>>>>
      : V;

export type WithNullElements<V> = V extends (infer Element)[] ? (WithNullElements<Element> | null)[] : V;

/** The column `C` over the window `W`. An aggregate is then null for want of rows only if the frame can be empty. */
export type Windowed<C, W> =
  unknown extends Settled<C | W>
    ? Column<
        ValueOf<C>,
        string,
        Exclude<RulesOf<C>, NullIfEmpty> | Exclude<RulesOf<W>, Exclude<NullIfEmpty, RulesOf<C>>>
      >
    : never;

/** An operand that must be of a certain kind. */
export type Fit<A, Wanted extends Kind, User extends string> = Checked<A, Unfit<AsValue<A>, Wanted, User>>;

/** The column that arithmetic gives. */
export type Calculated<A, B, Wanted extends Kind, User extends string> =
  unknown extends Settled<A | B>
    ? Operated<Calculation<A, AsValue<B>, User extends "minus" ? true : false>, A | AsValue<B>, Wanted, User>
    : never;

export type Calculation<A, B, Subtracts = false> = Derive<
  "arithmetic",
  | (IsWholeConstant<A> extends true ? (IsWholeConstant<B> extends true ? PresentOf<A> : Term<A>) : PresentOf<A>)
  | (Subtracts extends true ? Derive<"subtracted", Term<B>> : Term<B>)
>;

type IsWholeConstant<C> = C extends unknown ? (Constant<"whole"> extends RulesOf<C> ? true : false) : never;

/** A whole constant leaves a decimal a decimal, so it has no say in the type, unless it is a bigint. */
type Term<C> = C extends unknown
  ? IsWholeConstant<C> extends true
    ? Extract<ValueOf<C>, bigint>
    : PresentOf<C>
  : never;

/** A plain value `B` must be of the kind that column `A` holds. Two columns need only have a common type. */
export type Comparable<A, B> = Checked<B, Incomparable<A, B>>;

type Incomparable<A, B, Plain = Unfit<A, ComparableTo<B>, "This comparison">> = [Plain] extends [never]
  ? ClashNow<MeetsAs<A>, MeetsAs<AsValue<B>>, "This comparison">
  : Plain;

/** A column `A` that must have a common type with some of the values `B`. */
export type Sought<A, B> = Checked<A, ClashNow<MeetsAs<A>, MeetsAs<AsValue<B>>, "isIn">>;

/** Why `User` cannot take an `A` beside a `B`, as far as can be told without the DataFrame. */
export type ClashNow<A, B, User extends string> = [Extract<A | B, Deferred>] extends [never]
  ? Clash<A, B, User>
  : never;

/** Leaves it to the DataFrame to compare an `A` with a `B`, if either is still a marker. */
export type ClashLater<A, B, User extends string> =
  IsUntyped<A | B> extends true
    ? never
    : [Extract<A | B, Deferred>] extends [never]
      ? never
      : [A] extends [never]
        ? never
        : [B] extends [never]
          ? never
          : Alike<A, B, User>;

/** The column that a comparison gives. */
export type Compared<A, B> =
  unknown extends Settled<A | B>
    ? Column<boolean | NullOf<A | AsValue<B>>, string, Comparing<A, B> | NullRulesOf<A> | NullRulesOf<AsValue<B>>>
    : never;

type Comparing<A, B, Wanted extends Kind = ComparableTo<B>> = [A] extends [unknown]
  ? | Demands<A, Wanted, "This comparison">
    | NeedsOf<AsValue<B>>
    | (IsCovered<A, Wanted> extends true ? never : Meetings<MeetsAs<A>, B>)
  : never;

/** Beside a plain value, what is demanded of a named column says it all. */
type IsCovered<A, Wanted> = Wanted extends "any" ? false : [ValueOf<A>] extends [TypeOf<string>] ? true : false;

/** A list of columns is checked one by one. A plain value may be a choice, of which one must fit. */
type Meetings<V, B> =
  | (B extends Column ? ClashLater<V, MeetsAs<B>, "This comparison"> : never)
  | ClashLater<V, MeetsAs<AsValue<Exclude<B, Column>>>, "This comparison">;

/** The result `V` of function `User`, for a collection `A` and a lambda that gave `Body`. */
export type Over<V, A, Body, Wanted extends Kind, User extends string> =
  unknown extends Settled<A | Body>
    ? Column<
        V | NullOf<AsColumn<A>>,
        string,
        Demands<AsColumn<A>, Wanted, User> | NullRulesOf<AsColumn<A>> | NeedsOf<Body>
      >
    : never;

type Whole = "byte" | "tinyint" | "short" | "smallint" | "int" | "integer" | "long" | "bigint";

/** The values of the type that some DDL text names. */
export type DdlValue<Ddl extends string, Name = Lowercase<Ddl>> = Name extends "string" | `${"var" | ""}char(${string}`
  ? string
  : Name extends Whole | "float" | "double"
    ? number
    : Name extends `decimal${string}`
      ? Decimal
      : Name extends "date" | `timestamp${string}`
        ? Date
        : Name extends "boolean"
          ? boolean
          : Name extends "binary"
            ? Uint8Array
            : Name extends `array<${infer Element}>`
              ? DdlValue<Element>[]
              : Untyped;
