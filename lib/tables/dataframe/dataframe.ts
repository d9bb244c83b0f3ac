import { onDemand } from "../../base/on-demand.js";
import { column, type Column } from "./column.js";
import { DataFrameActions } from "./dataframe-actions.js";
import type { GroupedData } from "./grouped-data.js";
import { invalidArgument } from "./invalid-argument.js";
import type { MissingValues } from "./missing-values.js";
import type { Query } from "./query.js";
import type { Codec } from "./schema/codec.js";
import type { AllColumns, AllValid, Checked, NotAColumn, Valid, ValidCondition } from "./types/checks.js";
import type { Found } from "./types/deferred.js";
import type { Joined, JoinProblems, JoinType } from "./types/joins.js";
import type { NullIf } from "./types/markers.js";
import type { ColumnName, ColumnOrName, Many, SortKey } from "./types/operands.js";
import type {
  Appended,
  Dropped,
  Nullable,
  Picked,
  Renamed,
  Selected,
  Titled,
  United,
  WithColumn,
  WithColumns,
} from "./types/reshape.js";
import type { Lookup, OutputName, Row, RowOf } from "./types/row.js";

const columns = onDemand<typeof import("./verbs/columns.js")>(module, "./verbs/columns.js");
const rows = onDemand<typeof import("./verbs/rows.js")>(module, "./verbs/rows.js");
const combine = onDemand<typeof import("./verbs/combine.js")>(module, "./verbs/combine.js");
const layout = onDemand<typeof import("./verbs/layout.js")>(module, "./verbs/layout.js");
const summary = onDemand<typeof import("./verbs/summary.js")>(module, "./verbs/summary.js");
const conform = onDemand<typeof import("./verbs/conform.js")>(module, "./verbs/conform.js");
const grouped = onDemand<typeof import("./grouped-data.js")>(module, "./grouped-data.js");
const missing = onDemand<typeof import("./missing-values.js")>(module, "./missing-values.js");

type Condition<R> = Column | string | ((row: R) => boolean);

/**
 * A table of rows of type `T`: a schema, and a plan that computes them. It is immutable and lazy. Each method here
 * checks its arguments and gives a new DataFrame; nothing runs until an action such as `collect` or `show`.
 *
 * The methods take their row type from `this`, which keeps `DataFrame<T>` assignable to any DataFrame of fewer
 * columns, and to plain `DataFrame`.
 */
export class DataFrame<out T = Row> extends DataFrameActions<T> {
  /** This DataFrame's own column. Unlike `col(name)`, it stays unambiguous after a join. */
  col<R, K extends ColumnName<R>>(
    this: DataFrame<R>,
    name: Valid<R, K>,
  ): Column<Found<Lookup<R, K>>, OutputName<R, K>, NullIf<K>> {
    return column(columns().bind(this.query, name));
  }

  /** Keeps or computes the given columns. */
  select<R, const C extends Many<ColumnOrName<R>>>(
    this: DataFrame<R>,
    ...selection: AllValid<R, C>
  ): DataFrame<Selected<R, C>> {
    return frame(columns().select(this.query, selection));
  }

  /** Selects SQL expressions: `selectExpr("price * 2 AS doubled")`. */
  selectExpr(...expressions: Many<string>): DataFrame {
    return frame(columns().selectExpr(this.query, expressions));
  }

  /** Adds a column, or replaces the one of that name. */
  withColumn<R, K extends string, C extends Column>(
    this: DataFrame<R>,
    name: K,
    value: Valid<R, C>,
  ): DataFrame<WithColumn<R, K, C>> {
    return frame(columns().withColumns(this.query, [[name, value]]));
  }

  /** Adds or replaces several columns, each computed from the existing ones. */
  withColumns<R, C extends Record<string, Column>>(
    this: DataFrame<R>,
    values: { [K in keyof C]: Valid<R, C[K]> },
  ): DataFrame<WithColumns<R, C>> {
    return frame(columns().withColumns(this.query, Object.entries(values)));
  }

  withColumnRenamed<R, From extends ColumnName<R>, To extends string>(
    this: DataFrame<R>,
    from: Checked<From, NotAColumn<R, From>>,
    to: To,
  ): DataFrame<Renamed<R, Record<From, To>>> {
    return frame(columns().rename(this.query, [[from, to]]));
  }

  /** Renames several columns: `withColumnsRenamed({ old: "new" })`. */
  withColumnsRenamed<R, const Names extends Record<string, string>>(
    this: DataFrame<R>,
    names: { [K in keyof Names]: Checked<Names[K], NotAColumn<R, K>> },
  ): DataFrame<Renamed<R, Names>> {
    return frame(columns().rename(this.query, Object.entries(names)));
  }

  /** Leaves columns out. A name that no column has is an error. */
  drop<R, const C extends Many<ColumnOrName<R>>>(
    this: DataFrame<R>,
    ...unwanted: AllColumns<R, C>
  ): DataFrame<Dropped<R, C>> {
    return frame(columns().drop(this.query, unwanted));
  }

  /** Renames every column, by position. */
  toDF<R, const Names extends Many<string>>(this: DataFrame<R>, ...names: Names): DataFrame<Titled<R, Names>> {
    return frame(columns().toDF(this.query, names));
  }

  /** Names the DataFrame, so that `col("name.column")` can tell the sides of a join apart. */
  alias(name: string): DataFrame<T> {
    return frame(columns().qualify(this.query, name));
  }

  /**
   * Keeps the codec's columns and gives them its types. A column that is missing or of another type is an error now;
   * a value that the codec rejects is an error, with its row and field, when an action reaches it.
   */
  as<A>(codec: Codec<A>): DataFrame<RowOf<A>>;
  /** The same as `alias`. */
  as(name: string): DataFrame<T>;
  as(given: Codec | string): DataFrame<unknown> {
    return typeof given === "string" ? this.alias(given) : frame(conform().conform(this.query, given));
  }

  /** Keeps the rows for which a column, some SQL text or a function of the row is true. */
  filter<R, C extends Condition<R>>(this: DataFrame<R>, condition: ValidCondition<R, C>): DataFrame<R> {
    return frame(rows().filter(this.query, condition));
  }

  /** The same as `filter`. */
  where<R, C extends Condition<R>>(this: DataFrame<R>, condition: ValidCondition<R, C>): DataFrame<R> {
    return frame(rows().filter(this.query, condition));
  }

  /** Sorts all rows, ascending and with nulls first unless a key says otherwise. */
  orderBy<R, const C extends Many<SortKey<R>>>(this: DataFrame<R>, ...keys: AllValid<R, C>): DataFrame<R> {
    return frame(rows().sort(this.query, keys, true));
  }

  /** The same as `orderBy`. */
  sort<R, const C extends Many<SortKey<R>>>(this: DataFrame<R>, ...keys: AllValid<R, C>): DataFrame<R> {
    return frame(rows().sort(this.query, keys, true));
  }

  /** Sorts each partition by itself, with no shuffle. */
  sortWithinPartitions<R, const C extends Many<SortKey<R>>>(this: DataFrame<R>, ...keys: AllValid<R, C>): DataFrame<R> {
    return frame(rows().sort(this.query, keys, false));
  }

  limit(count: number): DataFrame<T> {
    return frame(rows().limit(this.query, count));
  }

  /** Skips the first rows. */
  offset(count: number): DataFrame<T> {
    return frame(rows().offset(this.query, count));
  }

  distinct(): DataFrame<T> {
    return frame(rows().distinct(this.query, []));
  }

  /** Keeps one row for each value of the given columns; by default, of all of them. */
  dropDuplicates<R, const C extends Many<ColumnName<R>>>(this: DataFrame<R>, ...names: AllColumns<R, C>): DataFrame<R> {
    return frame(rows().distinct(this.query, names));
  }

  /** Keeps each row with the given probability. One DataFrame gives the same sample every time. */
  sample(fraction: number, seed?: number): DataFrame<T>;
  sample(withReplacement: boolean, fraction: number, seed?: number): DataFrame<T>;
  sample(...args: unknown[]): DataFrame<T> {
    return frame(rows().sample(this.query, typeof args[0] === "boolean" ? args : [false, ...args]));
  }

  /** Deals the rows at random into one DataFrame for each weight. */
  randomSplit<const W extends readonly number[]>(weights: W, seed?: number): { -readonly [I in keyof W]: DataFrame<T> };
  randomSplit(weights: readonly number[], seed?: number): DataFrame<T>[] {
    return rows().randomSplit(this.query, weights, seed).map(frame);
  }

  /** Drops, fills or replaces missing values. */
  get na(): MissingValues<T> {
    return new (missing().MissingValues)(this.query, frame);
  }

  /** Groups the rows, ready for `agg`. */
  groupBy<R, const C extends Many<ColumnOrName<R>>>(
    this: DataFrame<R>,
    ...keys: AllValid<R, C>
  ): GroupedData<R, Picked<R, C>> {
    return grouped().group(this.query, "groupBy", keys, frame);
  }

  /** Groups by all the keys, then by all but the last, and so on down to the grand total. */
  rollup<R, const C extends Many<ColumnOrName<R>>>(
    this: DataFrame<R>,
    ...keys: AllValid<R, C>
  ): GroupedData<R, Nullable<Picked<R, C>>> {
    return grouped().group(this.query, "rollup", keys, frame);
  }

  /** Groups by every subset of the keys. */
  cube<R, const C extends Many<ColumnOrName<R>>>(
    this: DataFrame<R>,
    ...keys: AllValid<R, C>
  ): GroupedData<R, Nullable<Picked<R, C>>> {
    return grouped().group(this.query, "cube", keys, frame);
  }

  /** Aggregates all rows into one. */
  agg<R, const C extends Many<Column>>(this: DataFrame<R>, ...aggregates: AllValid<R, C>): DataFrame<Selected<R, C>> {
    return frame(grouped().aggregateAll(this.query, aggregates));
  }

  /** Turns the `values` columns into rows of a name and a value. With none given, it takes all but the `ids`. */
  unpivot<R, const Ids extends readonly ColumnOrName<R>[], const Values extends readonly ColumnOrName<R>[]>(
    this: DataFrame<R>,
    ids: AllValid<R, Ids>,
    values: AllValid<R, Values> | undefined,
    nameColumn: string,
    valueColumn: string,
  ): DataFrame {
    return frame(columns().unpivot(this.query, ids, values, nameColumn, valueColumn));
  }

  /** Count, mean, standard deviation, minimum and maximum, as text; by default, of every number and text column. */
  describe<R, const C extends Many<ColumnName<R>>>(this: DataFrame<R>, ...names: AllColumns<R, C>): DataFrame {
    return frame(summary().describe(this.query, names));
  }

  /** Like `describe`, with a choice of statistics, among them percentiles such as `"75%"`. */
  summary(...statistics: Many<string>): DataFrame {
    return frame(summary().summary(this.query, statistics));
  }

  /**
   * Joins on columns that both sides have, which then appear once, or on a condition. It is an inner join unless
   * `how` says otherwise. The columns of an outer side become nullable.
   */
  join<R, U, const On extends Column | string | readonly string[] = [], How extends JoinType = "inner">(
    this: DataFrame<R>,
    right: DataFrame<U>,
    on?: Checked<On, JoinProblems<R, U, On>>,
    how?: How,
  ): DataFrame<Joined<R, U, On, How>> {
    return frame(combine().join(this.query, queryOf(right, "join"), on, how));
  }

  /** Pairs every row with every row of `right`. */
  crossJoin<R, U>(this: DataFrame<R>, right: DataFrame<U>): DataFrame<Joined<R, U, [], "inner">> {
    return frame(combine().join(this.query, queryOf(right, "crossJoin"), undefined, "cross"));
  }

  /** The rows of both, duplicates included. Columns are matched by position. */
  union<R, U>(this: DataFrame<R>, other: DataFrame<U>): DataFrame<Appended<R, U>> {
    return frame(combine().setOperation(this.query, queryOf(other, "union"), "union", true));
  }

  /** The same as `union`. */
  unionAll<R, U>(this: DataFrame<R>, other: DataFrame<U>): DataFrame<Appended<R, U>> {
    return this.union(other);
  }

  /** Like `union`, but columns are matched by name. `allowMissingColumns` fills those that a side lacks with null. */
  unionByName<R, U>(
    this: DataFrame<R>,
    other: DataFrame<U>,
    allowMissingColumns: boolean | { readonly allowMissingColumns: boolean } = false,
  ): DataFrame<United<R, U>> {
    return frame(combine().unionByName(this.query, queryOf(other, "unionByName"), allowMissingColumns));
  }

  /** The distinct rows that both have. */
  intersect(other: DataFrame<unknown>): DataFrame<T> {
    return frame(combine().setOperation(this.query, queryOf(other, "intersect"), "intersect", false));
  }

  /** Each row as many times as both have it. */
  intersectAll(other: DataFrame<unknown>): DataFrame<T> {
    return frame(combine().setOperation(this.query, queryOf(other, "intersectAll"), "intersect", true));
  }

  /** The distinct rows that `other` lacks. */
  except(other: DataFrame<unknown>): DataFrame<T> {
    return frame(combine().setOperation(this.query, queryOf(other, "except"), "except", false));
  }

  /** Each row as many more times as it is here than in `other`. */
  exceptAll(other: DataFrame<unknown>): DataFrame<T> {
    return frame(combine().setOperation(this.query, queryOf(other, "exceptAll"), "except", true));
  }

  /** Shuffles into a number of partitions, by the hash of some columns, or both. */
  repartition<R, const C extends Many<ColumnOrName<R> | number>>(
    this: DataFrame<R>,
    ...countAndKeys: AllValid<R, C>
  ): DataFrame<R> {
    return frame(layout().repartition(this.query, countAndKeys));
  }

  /** Merges neighbouring partitions, with no shuffle. */
  coalesce(partitions: number): DataFrame<T> {
    return frame(layout().coalesce(this.query, partitions));
  }

  /** Asks for a strategy in the next join. */
  hint(strategy: "broadcast" | "shuffle_hash" | "merge"): DataFrame<T> {
    return frame(layout().hint(this.query, strategy));
  }

  /** Calls `step` with this DataFrame, so that your own steps can stand in a chain. */
  transform<Self, Result>(this: Self, step: (frame: Self) => Result): Result {
    return step(this);
  }
}

/** @internal The one place where a query takes on the row type that a signature has worked out for it. */
export const frame = (query: Query): DataFrame<never> => new DataFrame(query);

/** @internal `frame`, as it is handed to the classes that a DataFrame makes, so that they need not load this file. */
export type Framing = typeof frame;

/** @internal */
export function queryOf(given: unknown, user: string): Query {
  if (given instanceof DataFrame) return given.query;
  throw invalidArgument(user, "a DataFrame", given);
}
