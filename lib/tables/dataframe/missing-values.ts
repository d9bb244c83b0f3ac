import { types } from "node:util";
import type { DataFrame, Framing } from "./dataframe.js";
import type { Query } from "./query.js";
import type { Aliased, Tag } from "./types/aliases.js";
import type { AllColumns, Checked, NotAColumn, Unmet } from "./types/checks.js";
import type { ComparableTo } from "./types/kinds.js";
import type { Need } from "./types/markers.js";
import type { ColumnName } from "./types/operands.js";
import type { Filled } from "./types/presence.js";
import { dropMissing, fillEach, fillMatching, replace } from "./verbs/missing.js";

type Filler = string | number | bigint | boolean | Date;
type Names<T> = readonly ColumnName<T>[];

type Fillers<T, Values> = {
  [K in keyof Values]: Checked<
    Values[K],
    NotAColumn<T, K> | Unmet<T, Need<K & string, ComparableTo<Values[K]>, "This value">>
  >;
};

/** What `df.na` gives. NaN counts as missing, as null does. None of these methods shuffles. */
export class MissingValues<T> {
  /** @internal */
  constructor(
    private readonly query: Query,
    private readonly frame: Framing,
  ) {}

  /** Drops the rows that lack a value in any of these columns; by default, in any column. */
  drop<R, const C extends Names<R> = never, A = unknown>(
    this: MissingValues<R> & Aliased<A>,
    names?: AllColumns<R, C>,
  ): DataFrame<Filled<R, C>> & Tag<A>;
  /** The same as `drop(names)`. */
  drop<R, const C extends Names<R> = never, A = unknown>(
    this: MissingValues<R> & Aliased<A>,
    how: "any",
    names?: AllColumns<R, C>,
  ): DataFrame<Filled<R, C>> & Tag<A>;
  /** Drops the rows that lack `"any"` or `"all"` of these columns' values, or that have fewer than some number. */
  drop<R, const C extends Names<R>, A = unknown>(
    this: MissingValues<R> & Aliased<A>,
    how: "any" | "all" | number,
    names?: AllColumns<R, C>,
  ): DataFrame<R> & Tag<A>;
  drop(how?: unknown, names?: unknown): DataFrame<unknown> {
    return this.frame(
      Array.isArray(how) ? dropMissing(this.query, "any", how) : dropMissing(this.query, how ?? "any", names),
    );
  }

  /**
   * Puts a value in place of the missing ones. It fills the columns that have the value's type, among those named or
   * among all.
   *
   * @example
   * await trips.na.fill(0).select("tip").collectArrays(); // [[2], [0], [1]]
   */
  fill<R, V extends Filler, const C extends Names<R> = never, A = unknown>(
    this: MissingValues<R> & Aliased<A>,
    value: V,
    names?: AllColumns<R, C>,
  ): DataFrame<Filled<R, C, V>> & Tag<A>;
  /** Fills each named column with its own value: `fill({ age: 0, city: "unknown" })`. */
  fill<R, Values extends Record<string, Filler>, A = unknown>(
    this: MissingValues<R> & Aliased<A>,
    values: Fillers<R, Values>,
  ): DataFrame<Filled<R, [string extends keyof Values ? never : keyof Values]>> & Tag<A>;
  fill(value: unknown, names?: unknown): DataFrame<unknown> {
    const byName = typeof value === "object" && value !== null && !types.isDate(value);
    return this.frame(byName ? fillEach(this.query, Object.entries(value)) : fillMatching(this.query, value, names));
  }

  /**
   * Replaces some values with others in the named columns, or in all of them with `"*"`.
   *
   * @example
   * (await trips.na.replace("zone", { north: "N" }).first()).zone; // "N"
   */
  replace<R>(
    this: MissingValues<R>,
    names: ColumnName<R> | Names<R>,
    replacements: ReadonlyMap<Filler, Filler | null> | Readonly<Record<string, string | null>>,
  ): DataFrame {
    const pairs = types.isMap(replacements) ? [...replacements] : Object.entries(replacements);
    return this.frame(replace(this.query, names === "*" ? undefined : names, pairs));
  }

  /** Holds `T`, for the methods to find. */
  declare protected readonly row?: T;
}
