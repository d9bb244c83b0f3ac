import type { Column } from "../column.js";
import type { Checked } from "./checks.js";
import type { Derive } from "./deferred.js";
import type { ComparableTo } from "./kinds.js";
import type { Kind } from "./markers.js";
import type { AsValue, Demands, NullOf, NullRulesOf, PresentOf, Unfit } from "./operands.js";
import type { Decimal, Untyped } from "./row.js";

/** The column that an operator gives for its operands `C`, all of which must be of one kind. */
export type Operated<
  V,
  C,
  Wanted extends Kind = "any",
  User extends string = "",
  Name extends string = string,
> = Column<V | NullOf<C>, Name, Demands<C, Wanted, User> | NullRulesOf<C>>;

/** An operand that must be of a certain kind. */
export type Fit<A, Wanted extends Kind, User extends string> = Checked<A, Unfit<AsValue<A>, Wanted, User>>;

export type Calculated<A, B, Wanted extends Kind, User extends string> = Operated<
  Derive<"arithmetic", PresentOf<A | AsValue<B>>>,
  A | AsValue<B>,
  Wanted,
  User
>;

/** A plain value `B` must be of the kind that column `A` holds. Two columns are left to SQL's conversions. */
export type Comparable<A, B> = Checked<B, Unfit<A, ComparableTo<B>, "This comparison">>;

export type Compared<A, B> = Column<
  boolean | NullOf<A | AsValue<B>>,
  string,
  Demands<A, ComparableTo<B>, "This comparison"> | Demands<AsValue<B>, "any", ""> | NullRulesOf<A | AsValue<B>>
>;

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
