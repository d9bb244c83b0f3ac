import { inspect, types } from "node:util";
import { UsageError } from "../../base/errors/lineal-error.js";
import { onDemand } from "../../base/on-demand.js";
import { STAYS_ON_DRIVER } from "../../core/closure/shipped.js";
import type { SortSyntax, Syntax } from "../planner/syntax/tree.js";
import type { TypeSpec, ValueFor } from "./schema/specification.js";
import { atPath, call, literalOf } from "./syntax.js";
import type { Derive } from "./types/deferred.js";
import type { Carried, typing } from "./types/markers.js";
import type { AsValue, Demands, NameOf, NeedsOf, Operand, PresentOf } from "./types/operands.js";
import type {
  Calculated,
  Cast,
  Comparable,
  Compared,
  Fit,
  Operated,
  Retitled,
  Sought,
  Windowed,
  WithNullElements,
} from "./types/operators.js";
import type { Conjoined, NotNull } from "./types/presence.js";
import type { Untyped } from "./types/row.js";
import type { WindowSpec } from "./window.js";

const printing = onDemand<typeof import("../planner/syntax/print.js")>(module, "../planner/syntax/print.js");
const limits = onDemand<typeof import("../planner/logical/limits.js")>(module, "../planner/logical/limits.js");
const specification = onDemand<typeof import("./schema/specification.js")>(module, "./schema/specification.js");

/**
 * An expression that gives one value for each row. It is immutable, and computes nothing until a DataFrame uses it.
 * Wherever a method takes an operand, a string is text and not a column's name. As in SQL, most operators give null if
 * an operand is null.
 *
 * `V` is the type of its values and `Name` its title. `Rules` is what it needs of that DataFrame. Write plain `Column`
 * or `Column<number>` in your own annotations.
 *
 * @example
 * const isGenerous = col("tip").div(col("fare")).gte(0.2);
 * await trips.filter(isGenerous.and(col("zone").eq("north"))).count(); // 1
 */
export class Column<out V = Untyped, out Name extends string = string, Rules = Untyped> {
  declare readonly [typing]: { value: V; name: Name; rules: Carried<Rules> };

  /** @internal */
  constructor(
    /** @internal */
    readonly syntax: Syntax,
  ) {}

  /** Gives the column a title. A generator that makes several columns, such as `posexplode`, takes several. */
  as<C extends Column, N extends string>(this: C, name: N): Retitled<C, N>;
  as<C extends Column>(this: C, names: readonly string[]): Column<Untyped, string, NeedsOf<C>>;
  as(names: string | readonly string[]): Column {
    return aliased(this, names);
  }

  /** The same as `as`. */
  alias<C extends Column, N extends string>(this: C, name: N): Retitled<C, N>;
  alias<C extends Column>(this: C, ...names: [string, string, ...string[]]): Column<Untyped, string, NeedsOf<C>>;
  alias(...names: string[]): Column {
    return aliased(this, names);
  }

  /** Whether the two are equal. The answer is null if either side is null: see `isNull` and `eqNullSafe`. */
  eq<A extends Column, B extends Operand>(this: A, other: Comparable<A, B>): Compared<A, B> {
    return operator("=", this, other);
  }

  /** Whether the two differ. The answer is null if either side is null. */
  neq<A extends Column, B extends Operand>(this: A, other: Comparable<A, B>): Compared<A, B> {
    return operator("!=", this, other);
  }

  /** Whether the two are equal, where null equals null and nothing else. The answer is never null. */
  eqNullSafe<A extends Column, B extends Operand>(
    this: A,
    other: Comparable<A, B>,
  ): Column<boolean, string, NeedsOf<Compared<A, B>>> {
    return operator("<=>", this, other);
  }

  /** Whether this is greater than `other`. */
  gt<A extends Column, B extends Operand>(this: A, other: Comparable<A, B>): Compared<A, B> {
    return operator(">", this, other);
  }

  /** Whether this is greater than or equal to `other`. */
  gte<A extends Column, B extends Operand>(this: A, other: Comparable<A, B>): Compared<A, B> {
    return operator(">=", this, other);
  }

  /** Whether this is less than `other`. */
  lt<A extends Column, B extends Operand>(this: A, other: Comparable<A, B>): Compared<A, B> {
    return operator("<", this, other);
  }

  /** Whether this is less than or equal to `other`. */
  lte<A extends Column, B extends Operand>(this: A, other: Comparable<A, B>): Compared<A, B> {
    return operator("<=", this, other);
  }

  /** Whether this lies from `low` to `high`, both included. */
  between<A extends Column, B extends Operand, C extends Operand>(
    this: A,
    low: Comparable<A, B>,
    high: Comparable<A, C>,
  ): Compared<A, B | C> {
    return operator("and", operator(">=", this, low), operator("<=", this, high));
  }

  /**
   * Whether this equals one of the values, which may also come as one array or set.
   *
   * @example
   * await trips.filter(col("zone").isIn("south", "east")).count(); // 1
   */
  isIn<A extends Column, B extends Operand>(this: Sought<A, B>, values: readonly B[] | ReadonlySet<B>): Compared<A, B>;
  isIn<A extends Column, const B extends readonly Operand[]>(
    this: Sought<A, B[number]>,
    ...values: B
  ): Compared<A, B[number]>;
  isIn(...values: unknown[]): Column {
    const [first] = values;
    const listed = values.length === 1 && (Array.isArray(first) || types.isSet(first));
    const list = (listed ? [...first] : values).map(valueSyntax);
    return new Column(list.length === 0 ? literalOf(false) : call("in", [this.syntax, ...list]));
  }

  /**
   * Marks this as a column of the outer DataFrame, inside one that is given to `scalar`, `exists` or `lateralJoin`. Its
   * name and type are checked at run time.
   *
   * @example
   * const dearer = trips.filter(col("fare").gt(col("fare").outer()));
   * await trips.filter(dearer.exists()).count(); // 2
   */
  outer(): Column<Untyped, string, never> {
    return column({ kind: "outer", child: this.syntax });
  }

  /** Whether the value is null. */
  isNull<A extends Column>(this: A): Column<boolean, string, NeedsOf<A>> {
    return operator("isnull", this);
  }

  /** Whether the value is anything but null. A filter on this takes `null` out of the column's type. */
  isNotNull<A extends Column>(this: A): NotNull<A> {
    return operator("isnotnull", this);
  }

  /** Whether the value is NaN. It is false for null. */
  isNaN<A extends Column>(this: Fit<A, "number", "isNaN">): Column<boolean, string, Demands<A, "number", "isNaN">> {
    return operator("isnan", this);
  }

  /** Whether both are true. It is false if either is false, even if the other is null. */
  and<A extends Column, B extends Column | boolean | null>(
    this: Fit<A, "boolean", "and">,
    other: Fit<B, "boolean", "and">,
  ): Conjoined<A, B> {
    return operator("and", this, other);
  }

  /** Whether either is true. It is true if either is true, even if the other is null. */
  or<A extends Column, B extends Column | boolean | null>(
    this: Fit<A, "boolean", "or">,
    other: Fit<B, "boolean", "or">,
  ): Operated<boolean, A | AsValue<B>, "boolean", "or"> {
    return operator("or", this, other);
  }

  /** The opposite of a condition. Null stays null. */
  not<A extends Column>(this: Fit<A, "boolean", "not">): Operated<boolean, A, "boolean", "not"> {
    return operator("not", this);
  }

  /**
   * Adds numbers, or days or an interval to a date. Overflow is an error. To join text, use `concat`.
   * With a whole JavaScript number, the sum is computed in 64 bits.
   */
  plus<A extends Column, B extends Operand>(
    this: Fit<A, "additive", "plus">,
    other: Fit<B, "additive", "plus">,
  ): Calculated<A, B, "additive", "plus"> {
    return arithmetic("+", this, other);
  }

  /** Subtracts numbers, days or an interval from a date, or one date from another. Overflow is an error. */
  minus<A extends Column, B extends Operand>(
    this: Fit<A, "additive", "minus">,
    other: Fit<B, "additive", "minus">,
  ): Calculated<A, B, "additive", "minus"> {
    return arithmetic("-", this, other);
  }

  /** Multiplies. Overflow is an error. With a whole JavaScript number, the product is computed in 64 bits. */
  times<A extends Column, B extends Operand>(
    this: Fit<A, "number", "times">,
    other: Fit<B, "number", "times">,
  ): Calculated<A, B, "number", "times"> {
    return arithmetic("*", this, other);
  }

  /** Divides without truncating. Division by zero is an error; `try_divide` gives null instead. */
  div<A extends Column, B extends Operand>(
    this: Fit<A, "number", "div">,
    other: Fit<B, "number", "div">,
  ): Calculated<A, B, "number", "div"> {
    return operator("/", this, other);
  }

  /** The remainder, with the sign of this column. */
  mod<A extends Column, B extends Operand>(
    this: Fit<A, "number", "mod">,
    other: Fit<B, "number", "mod">,
  ): Calculated<A, B, "number", "mod"> {
    return operator("%", this, other);
  }

  /** The bits that both whole numbers have. */
  bitwiseAND<A extends Column, B extends Operand>(this: A, other: B): Calculated<A, B, "number", "bitwiseAND"> {
    return operator("&", this, other);
  }

  /** The bits that either whole number has. */
  bitwiseOR<A extends Column, B extends Operand>(this: A, other: B): Calculated<A, B, "number", "bitwiseOR"> {
    return operator("|", this, other);
  }

  /** The bits that exactly one of the whole numbers has. */
  bitwiseXOR<A extends Column, B extends Operand>(this: A, other: B): Calculated<A, B, "number", "bitwiseXOR"> {
    return operator("^", this, other);
  }

  /**
   * Whether the text fits an SQL pattern, in which `%` stands for any text and `_` for one character.
   *
   * @example
   * await trips.filter(col("zone").like("n%")).count(); // 2
   */
  like<A extends Column, B extends Text>(this: Fit<A, "text", "like">, pattern: B): Matched<A, B, "like"> {
    return operator("like", this, pattern);
  }

  /** The same as `like`, ignoring case. */
  ilike<A extends Column, B extends Text>(this: Fit<A, "text", "ilike">, pattern: B): Matched<A, B, "ilike"> {
    return operator("ilike", this, pattern);
  }

  /** Whether a regular expression matches anywhere in the text. */
  rlike<A extends Column, B extends Text | RegExp>(
    this: Fit<A, "text", "rlike">,
    pattern: B,
  ): Matched<A, Exclude<B, RegExp>, "rlike"> {
    return operator("rlike", this, pattern);
  }

  /** Whether `part` occurs in the text. */
  contains<A extends Column, B extends Text>(this: Fit<A, "text", "contains">, part: B): Matched<A, B, "contains"> {
    return operator("contains", this, part);
  }

  /** Whether the text begins with `prefix`. */
  startsWith<A extends Column, B extends Text>(
    this: Fit<A, "text", "startsWith">,
    prefix: B,
  ): Matched<A, B, "startsWith"> {
    return operator("startswith", this, prefix);
  }

  /** Whether the text ends with `suffix`. */
  endsWith<A extends Column, B extends Text>(this: Fit<A, "text", "endsWith">, suffix: B): Matched<A, B, "endsWith"> {
    return operator("endswith", this, suffix);
  }

  /** `length` characters from `position`, which counts from 1. */
  substr<A extends Column, B extends Column | number, C extends Column | number>(
    this: A,
    position: B,
    length: C,
  ): Operated<Derive<"sequence", PresentOf<A>>, A | AsValue<B | C>> {
    return operator("substring", this, position, length);
  }

  /** An element of an array, counted from 0, or the value of a key in a map. */
  getItem<A extends Column, B extends Operand>(
    this: A,
    key: B,
  ): Column<Derive<"element", PresentOf<A>> | null, string, NeedsOf<A> | NeedsOf<AsValue<B>>> {
    return column({ kind: "extract", child: this.syntax, key: valueSyntax(key) });
  }

  /** A field of a struct. */
  getField<A extends Column, K extends string>(this: A, name: K): Operated<Derive<`.${K}`, PresentOf<A>>, A> {
    return column({ kind: "extract", child: this.syntax, key: literalOf(name) });
  }

  /** This struct with a field added or replaced. `"a.b"` is a field of its field `a`. */
  withField<A extends Column>(this: A, path: string, value: Operand): Operated<Untyped, A> {
    return column(atPath(this.syntax, path, (parent, name) => call("withfield", [parent, name, valueSyntax(value)])));
  }

  /** This struct without some fields. Those that it does not have are passed over. */
  dropFields<A extends Column>(this: A, ...paths: string[]): Operated<Untyped, A> {
    const drop = (parent: Syntax, name: Syntax): Syntax => call("dropfield", [parent, name]);
    return column(paths.reduce((struct, path) => atPath(struct, path, drop), this.syntax));
  }

  /**
   * Converts to a type, which is given as SQL text or as a codec. A value that does not convert is an error.
   *
   * @example
   * await trips.select(col("fare").cast("decimal(10,2)")).first(); // { fare: "10.00" }
   */
  cast<A extends Column, const S extends TypeSpec>(this: A, type: S): Cast<A, ValueFor<S>> {
    return column({ kind: "cast", child: this.syntax, type: specification().typeOf(type), lenient: false });
  }

  /** Like `cast`, but a value that does not convert becomes null. */
  tryCast<A extends Column, const S extends TypeSpec>(
    this: A,
    type: S,
  ): Column<WithNullElements<ValueFor<S>> | null, NameOf<A>, NeedsOf<A>> {
    return column({ kind: "cast", child: this.syntax, type: specification().typeOf(type), lenient: true });
  }

  /**
   * Computes an aggregate or a window function over the rows around each row, or over all rows if no window is given.
   * It shuffles.
   *
   * @example
   * const zoneTotal = sum("fare").over(Window.partitionBy("zone"));
   * (await trips.withColumn("total", zoneTotal).orderBy("fare").first()).total; // 5
   */
  over<A extends Column, W extends WindowSpec = WindowSpec<never>>(this: A, window?: W): Windowed<A, W> {
    if (this.syntax.kind !== "call") {
      throw new UsageError(
        "NOT_A_WINDOW_FUNCTION",
        `over() goes straight after an aggregate or a window function, not after ${this.toString()}. ` +
          `Write it as in sum("x").over(window).as("total").`,
      );
    }
    return column({ ...this.syntax, over: window?.syntax ?? { partitionBy: [], orderBy: [] } });
  }

  /** A sort key that puts the least value first, and nulls before it. */
  asc<A extends Column>(this: A): SortOrder<NeedsOf<A>> {
    return new SortOrder({ value: this.syntax, descending: false });
  }

  /** A sort key that puts the greatest value first, and nulls last. */
  desc<A extends Column>(this: A): SortOrder<NeedsOf<A>> {
    return new SortOrder({ value: this.syntax, descending: true });
  }

  /** The expression as SQL text. */
  toString(): string {
    return limits().withinStack(() => printing().printSyntax(this.syntax));
  }

  /** @internal Without this, `col("age") > 18` would quietly be false. */
  valueOf(): never {
    throw new UsageError(
      "COLUMN_IS_NOT_A_VALUE",
      `JavaScript's operators do not work on the column ${this.toString()}. Use its methods, such as gt and plus.`,
    );
  }

  /** @internal */
  [inspect.custom](): string {
    return `Column<${this.toString()}>`;
  }

  /** @internal */
  get [STAYS_ON_DRIVER](): string {
    return "A Column describes a computation for a DataFrame. Inside a function, read the row's own fields.";
  }
}

type Text = Column | string;
type Matched<A, B, User extends string> = [User] extends [string]
  ? Operated<boolean, A | AsValue<B>, "text", User>
  : never;

/** A column and a direction to sort it in. */
export class SortOrder<Rules = Untyped> {
  declare readonly [typing]: { sortedBy: Carried<Rules> };

  /** @internal */
  constructor(
    /** @internal */
    readonly syntax: SortSyntax,
  ) {}

  /** The same order, with nulls before all other values. */
  nullsFirst(): SortOrder<Rules> {
    return new SortOrder({ ...this.syntax, nullsFirst: true });
  }

  /** The same order, with nulls after all other values. */
  nullsLast(): SortOrder<Rules> {
    return new SortOrder({ ...this.syntax, nullsFirst: false });
  }
}

/** @internal The one place where an untyped tree takes on the type that a signature has worked out for it. */
export const column = (syntax: Syntax): never => new Column(syntax) as never;

/** @internal An operand, where a string is text. */
export const valueSyntax = (operand: unknown): Syntax =>
  operand instanceof Column ? operand.syntax : literalOf(operand);

const operator = (name: string, ...operands: unknown[]): never => column(call(name, operands.map(valueSyntax)));

const arithmetic = (name: "+" | "-" | "*", ...operands: unknown[]): never =>
  column({ ...call(name, operands.map(valueSyntax)), isFromJavaScript: true });

function aliased({ syntax }: Column, given: string | readonly string[]): Column {
  const names = [given].flat();
  if (names.length === 0 || names.some((name) => typeof name !== "string")) {
    throw new UsageError("INVALID_ARGUMENT", `A column's title must be a string, not ${inspect(given)}.`);
  }
  return new Column({ kind: "alias", child: syntax.kind === "alias" ? syntax.child : syntax, names });
}
