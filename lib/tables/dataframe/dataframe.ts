import { onDemand } from "../../base/on-demand.js";
import type { ActionOptions } from "../../core/rdd/run.js";
import type { Schema } from "../columns/data-type.js";
import { column, type Column } from "./column.js";
import { DataFrameStatistics } from "./dataframe-statistics.js";
import type { GroupedData } from "./grouped-data.js";
import { invalidArgument } from "./invalid-argument.js";
import type { MissingValues } from "./missing-values.js";
import type { Observation } from "./observation.js";
import type { Query } from "./query.js";
import type { Codec } from "./schema/codec.js";
import type { ColumnTypes, ColumnValue } from "./schema/specification.js";
import type { Alias, Aliased, AliasesOf, Tag } from "./types/aliases.js";
import type {
  AllColumns,
  AllSortKeys,
  AllValid,
  Checked,
  Fitting,
  NotAColumn,
  Valid,
  ValidCondition,
} from "./types/checks.js";
import type { AllAggregates, GroupedBy } from "./types/grouping.js";
import type { Joined, JoinedAliases, JoinProblems, JoinType } from "./types/joins.js";
import type { BoundColumn, ColumnName, ColumnOrName, Known, Many, SortKey } from "./types/operands.js";
import type { Ensured, Filtered, KeysSeen } from "./types/presence.js";
import type { Dropped, Renamed, Selected, Titled, Unpivoted, WithColumn, WithColumns } from "./types/reshape.js";
import type { Row, RowOf, Untyped } from "./types/row.js";
import type { Appended, Converted, NameProblems, ShapeProblems, United } from "./types/set-operations.js";

const columns = onDemand<typeof import("./verbs/columns.js")>(module, "./verbs/columns.js");
const rows = onDemand<typeof import("./verbs/rows.js")>(module, "./verbs/rows.js");
const combine = onDemand<typeof import("./verbs/combine.js")>(module, "./verbs/combine.js");
const layout = onDemand<typeof import("./verbs/layout.js")>(module, "./verbs/layout.js");
const summary = onDemand<typeof import("./verbs/summary.js")>(module, "./verbs/summary.js");
const conform = onDemand<typeof import("./verbs/conform.js")>(module, "./verbs/conform.js");
const patterns = onDemand<typeof import("./verbs/column-pattern.js")>(module, "./verbs/column-pattern.js");
const transposing = onDemand<typeof import("./verbs/transpose.js")>(module, "./verbs/transpose.js");
const assigning = onDemand<typeof import("./verbs/assign.js")>(module, "./verbs/assign.js");
const checkpoints = onDemand<typeof import("./verbs/checkpoint.js")>(module, "./verbs/checkpoint.js");
const observing = onDemand<typeof import("./actions/observe.js")>(module, "./actions/observe.js");
const grouped = onDemand<typeof import("./grouped-data.js")>(module, "./grouped-data.js");
const missing = onDemand<typeof import("./missing-values.js")>(module, "./missing-values.js");

type Condition<R> = Column | string | ((row: R) => boolean);

/**
 * A table of rows of type `T`: a schema, and a plan that computes the rows. It is immutable and lazy. Each method
 * checks its arguments and gives a new DataFrame. Nothing runs until an action, such as `collect` or `show`.
 *
 * The methods take their row type from `this`, which keeps `DataFrame<T>` assignable to any DataFrame of fewer columns,
 * and to plain `DataFrame`. Their examples use the table that this one makes.
 *
 * @example
 * const trips = session.createDataFrame([
 *   { zone: "north", fare: 10, tip: 2 },
 *   { zone: "north", fare: 20, tip: null },
 *   { zone: "south", fare: 5, tip: 1 },
 * ]);
 * await trips.filter(col("fare").gt(5)).count(); // 2
 */
export class DataFrame<out T = Row> extends DataFrameStatistics<T> {
  /** @internal */
  protected get frame(): Framing {
    return frame;
  }

  /** One of this DataFrame's own columns. Unlike the function `col`, it stays unambiguous after a join. */
  col<R, K extends ColumnName<R>, A = unknown, Sure = R>(
    this: (DataFrame<R> | DataFrame<Known<Sure>>) & Aliased<A>,
    name: Valid<R, K>,
  ): BoundColumn<R, K, A, Sure> {
    return column(columns().bind(this.query, name));
  }

  /**
   * The columns whose names match a pattern, for `select`. As in Spark, text is a pattern only in backquotes, and must
   * then match the whole name, in any case. The compiler does not know the columns.
   *
   * @example
   * trips.select(trips.colRegex(/e$/)).columns; // ["zone", "fare"]
   */
  colRegex(pattern: RegExp | string): Column<Untyped, string, never> {
    return column(patterns().colRegex(this.query, pattern));
  }

  /**
   * The one value of this DataFrame, as a column of another. It must have one column, and gives null if it has no row.
   * A second row is an error. It runs as a join, and may read `outer()` columns.
   *
   * @example
   * await trips.filter(col("fare").gt(trips.agg(avg("fare")).scalar())).count(); // 1
   */
  scalar(): Column<Untyped, string, never> {
    return column(combine().subquery(this.query, "scalar"));
  }

  /** Whether this DataFrame has any row, as a column of another. It runs as a join, and may read `outer()` columns. */
  exists(): Column<boolean, string, never> {
    return column(combine().subquery(this.query, "exists"));
  }

  /**
   * Keeps or computes the given columns. It does not shuffle, unless a column aggregates or uses a window.
   *
   * @example
   * await trips.select("zone", col("fare").times(2).as("double")).first(); // { zone: "north", double: 20 }
   */
  select<R, const C extends Many<ColumnOrName<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...selection: AllValid<R, C>
  ): DataFrame<Selected<R & Tag<A>, C>> {
    return frame(columns().select(this.query, selection));
  }

  /**
   * Like `select`, with each column written in SQL. The compiler does not know the columns of the result.
   *
   * @example
   * await trips.selectExpr("fare * 2 AS double").first(); // { double: 20 }
   */
  selectExpr(...expressions: Many<string>): DataFrame {
    return frame(columns().selectExpr(this.query, expressions));
  }

  /**
   * Adds a column, or replaces the one of that name. It does not shuffle, unless the column uses a window.
   *
   * @example
   * (await trips.withColumn("total", col("fare").plus(col("tip"))).first()).total; // 12
   */
  withColumn<R, K extends string, C extends Column, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    name: K,
    value: Valid<R, C>,
  ): DataFrame<WithColumn<R & Tag<A>, K, C>> & Tag<A> {
    return frame(columns().withColumns(this.query, [[name, value]]));
  }

  /**
   * Adds or replaces several columns. Each is computed from the existing ones, as in `withColumn`.
   *
   * @example
   * const marked = trips.withColumns({ zone: upper("zone"), isLong: col("fare").gt(15) });
   * marked.columns; // ["zone", "fare", "tip", "isLong"]
   */
  withColumns<R, C extends Record<string, Column>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    values: { [K in keyof C]: Valid<R, C[K]> },
  ): DataFrame<WithColumns<R & Tag<A>, C>> & Tag<A> {
    return frame(columns().withColumns(this.query, Object.entries(values)));
  }

  /**
   * Renames a column. A name that no column has is an error. It does not shuffle.
   *
   * @example
   * trips.withColumnRenamed("fare", "price").columns; // ["zone", "price", "tip"]
   */
  withColumnRenamed<R, From extends ColumnName<R>, To extends string, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    from: Checked<From, NotAColumn<R, From>>,
    to: To,
  ): DataFrame<Renamed<R & Tag<A>, Record<From, To>>> & Tag<A> {
    return frame(columns().rename(this.query, [[from, to]]));
  }

  /** Renames several columns, given as `{ oldName: "newName" }`. It does not shuffle. */
  withColumnsRenamed<R, const Names extends Record<string, string>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    names: { [K in keyof Names]: Checked<Names[K], NotAColumn<R, K>> },
  ): DataFrame<Renamed<R & Tag<A>, Names>> & Tag<A> {
    return frame(columns().rename(this.query, Object.entries(names)));
  }

  /**
   * Leaves columns out. A name that no column has is an error. It does not shuffle.
   *
   * @example
   * trips.drop("tip").columns; // ["zone", "fare"]
   */
  drop<R, const C extends Many<ColumnOrName<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...unwanted: AllColumns<R, C>
  ): DataFrame<Dropped<R & Tag<A>, C>> & (C extends Many<string> ? Tag<A> : unknown) {
    return frame(columns().drop(this.query, unwanted));
  }

  /** Renames every column, by position. It does not shuffle. */
  toDF<R, const Names extends Many<string>>(this: DataFrame<R>, ...names: Names): DataFrame<Titled<R, Names>> {
    return frame(columns().toDF(this.query, names));
  }

  /**
   * Names the DataFrame, so that `col("name.column")` can tell the sides of a join apart.
   *
   * @example
   * const [a, b] = [trips.alias("a"), trips.alias("b")];
   * await a.join(b, col("a.fare").lt(col("b.fare"))).count(); // 3
   */
  alias<Name extends string>(name: Name): DataFrame<T> & Alias<Name> {
    return frame(columns().qualify(this.query, name));
  }

  /**
   * Keeps the codec's columns and gives them its types. A column that is missing or has another type is an error now. A
   * value that the codec rejects is an error when an action reaches it, and the error names the row and the field. It
   * does not shuffle.
   *
   * @example
   * const Zone = t.type({ zone: t.string });
   * await session.sql("SELECT 'north' AS zone").as(Zone).collect(); // [{ zone: "north" }]
   */
  as<A>(codec: Codec<A>): DataFrame<RowOf<A>>;
  /**
   * The same, with just the type of each column. A `?` after a type lets the column hold null. This is the short way
   * to a row type after SQL.
   *
   * @example
   * const tips = trips.selectExpr("zone", "tip * 2 AS tip").as({ zone: "string", tip: "double?" });
   * (await tips.first()).zone; // "north"
   */
  as<const C extends ColumnTypes>(columns: C): DataFrame<{ -readonly [K in keyof C]: ColumnValue<C[K]> }>;
  /** The same as `alias`. */
  as<Name extends string>(name: Name): DataFrame<T> & Alias<Name>;
  as(given: Codec | ColumnTypes | string): DataFrame<unknown> {
    return typeof given === "string" ? this.alias(given) : frame(conform().conform(this.query, given));
  }

  /**
   * Keeps the rows for which a condition is true. The condition is a column, some SQL text or a function of the row.
   * The optimizer can use the first two to skip data, but it cannot see into a function. It does not shuffle.
   *
   * @example
   * await trips.filter(col("fare").gte(10)).count(); // 2
   * await trips.filter("tip IS NULL").count(); // 1
   * await trips.filter((trip) => trip.zone.startsWith("s")).count(); // 1
   */
  filter<R, C extends Condition<R>, A = unknown, Keys extends PropertyKey = never>(
    this: DataFrame<R> & Aliased<A>,
    condition: ValidCondition<R & Tag<A>, C> | KeysSeen<Keys>,
  ): DataFrame<Filtered<R, Ensured<C, Keys>, A>> & Tag<A> {
    return frame(rows().filter(this.query, condition));
  }

  /** The same as `filter`. */
  where<R, C extends Condition<R>, A = unknown, Keys extends PropertyKey = never>(
    this: DataFrame<R> & Aliased<A>,
    condition: ValidCondition<R & Tag<A>, C> | KeysSeen<Keys>,
  ): DataFrame<Filtered<R, Ensured<C, Keys>, A>> & Tag<A> {
    return frame(rows().filter(this.query, condition));
  }

  /**
   * Sorts all the rows. The order is ascending, with nulls first, unless a key says otherwise. It shuffles.
   *
   * @example
   * (await trips.orderBy(col("fare").desc()).first()).fare; // 20
   */
  orderBy<R, const C extends Many<SortKey<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...keys: AllSortKeys<R, C>
  ): DataFrame<R> & Tag<A> {
    return frame(rows().sort(this.query, keys, true));
  }

  /** The same as `orderBy`. */
  sort<R, const C extends Many<SortKey<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...keys: AllSortKeys<R, C>
  ): DataFrame<R> & Tag<A> {
    return frame(rows().sort(this.query, keys, true));
  }

  /** Sorts each partition by itself. It does not shuffle. */
  sortWithinPartitions<R, const C extends Many<SortKey<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...keys: AllValid<R, C>
  ): DataFrame<R> & Tag<A> {
    return frame(rows().sort(this.query, keys, false));
  }

  /**
   * Keeps the first `count` rows, and brings them into one partition. After `orderBy`, it spares the work of sorting the
   * other rows.
   *
   * @example
   * await trips.orderBy("fare").limit(1).collect(); // [{ zone: "south", fare: 5, tip: 1 }]
   */
  limit(count: number): this {
    return frame(rows().limit(this.query, count));
  }

  /** Skips the first `count` rows. It shuffles all the rows into one partition. */
  offset(count: number): this {
    return frame(rows().offset(this.query, count));
  }

  /**
   * Keeps each different row once. It shuffles.
   *
   * @example
   * await trips.select("zone").distinct().count(); // 2
   */
  distinct(): this {
    return frame(rows().distinct(this.query, []));
  }

  /**
   * Keeps one row for each value of the given columns, or of all the columns if none is given. It shuffles.
   *
   * @example
   * await trips.dropDuplicates("zone").count(); // 2
   */
  dropDuplicates<R, const C extends Many<ColumnName<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...names: AllColumns<R, C>
  ): DataFrame<R> & Tag<A> {
    return frame(rows().distinct(this.query, names));
  }

  /**
   * Like `dropDuplicates`, but a stream forgets a key once the watermark has passed its first row's time by the
   * watermark's delay. So its state stays small, though the copies of a row may have different times.
   *
   * @example
   * await trips.dropDuplicatesWithinWatermark("zone").count(); // 2
   */
  dropDuplicatesWithinWatermark<R, const C extends Many<ColumnName<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...names: AllColumns<R, C>
  ): DataFrame<R> & Tag<A> {
    return frame(rows().distinct(this.query, names, true));
  }

  /**
   * Says which column holds the time of a stream's rows, and how late a row may come: `"10 minutes"`, or a number of
   * milliseconds. The watermark is the latest time seen, less that delay. Later steps finish and forget what is older, and
   * drop rows that come after that. It does nothing to a DataFrame that reads no stream.
   */
  withWatermark<R, K extends ColumnName<R>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    name: Checked<K, NotAColumn<R, K>>,
    delay: string | number,
  ): DataFrame<R> & Tag<A> {
    return frame(this.query.host.streams.verbs.withWatermark(this.query, name, delay));
  }

  /** Keeps each row with the given probability. The result gives the same rows at every action. It does not shuffle. */
  sample(fraction: number, seed?: number): this;
  sample(withReplacement: boolean, fraction: number, seed?: number): this;
  sample(...args: unknown[]): this {
    return frame(rows().sample(this.query, typeof args[0] === "boolean" ? args : [false, ...args]));
  }

  /**
   * Deals the rows at random into one DataFrame for each weight. It does not shuffle.
   *
   * @example
   * const [train, test] = trips.randomSplit([0.8, 0.2], 42);
   * (await train.count()) + (await test.count()); // 3
   */
  randomSplit<const W extends readonly number[]>(weights: W, seed?: number): { -readonly [I in keyof W]: this };
  randomSplit(weights: readonly number[], seed?: number): DataFrame<T>[] {
    return rows().randomSplit(this.query, weights, seed).map(frame);
  }

  /**
   * Methods that drop, fill or replace missing values.
   *
   * @example
   * await trips.na.drop(["tip"]).count(); // 2
   */
  get na(): MissingValues<T> & Tag<AliasesOf<this>> {
    return new (missing().MissingValues)(this.query, frame) as never;
  }

  /**
   * Groups the rows, ready for `agg`. The aggregation shuffles, after aggregating within each partition.
   *
   * @example
   * const totals = trips.groupBy("zone").agg(sum("fare").as("total"));
   * await totals.orderBy("zone").collect(); // [{ zone: "north", total: 30 }, { zone: "south", total: 5 }]
   */
  groupBy<R, const C extends Many<ColumnOrName<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...keys: AllValid<R, C>
  ): GroupedData<R & Tag<A>, GroupedBy<C>> {
    return grouped().group(this.query, "groupBy", keys, frame);
  }

  /**
   * Groups by all the keys, then by all but the last, and so on down to the grand total. A key is null in the rows that
   * total over it. It shuffles.
   *
   * @example
   * await trips.rollup("zone").count().orderBy("zone").first(); // { zone: null, count: 3 }
   */
  rollup<R, const C extends Many<ColumnOrName<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...keys: AllValid<R, C>
  ): GroupedData<R & Tag<A>, GroupedBy<C, true>> {
    return grouped().group(this.query, "rollup", keys, frame);
  }

  /** Like `rollup`, but it groups by every subset of the keys. It shuffles. */
  cube<R, const C extends Many<ColumnOrName<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...keys: AllValid<R, C>
  ): GroupedData<R & Tag<A>, GroupedBy<C, true>> {
    return grouped().group(this.query, "cube", keys, frame);
  }

  /**
   * Like `rollup`, but it groups by each of the given sets of keys. All the keys are listed after the sets. It shuffles.
   *
   * @example
   * await trips.groupingSets([["zone"], []], "zone").count().count(); // 3
   */
  groupingSets<R, const C extends Many<ColumnOrName<R>>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    sets: readonly (readonly ColumnOrName<R>[])[],
    ...keys: AllValid<R, C>
  ): GroupedData<R & Tag<A>, GroupedBy<C, true>> {
    return grouped().groupBySets(this.query, sets, keys, frame);
  }

  /**
   * Aggregates all the rows into one. It shuffles only a partial result from each partition.
   *
   * @example
   * await trips.agg(max("fare").as("top")).first(); // { top: 20 }
   */
  agg<R, const C extends Many<Column>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...aggregates: AllAggregates<R, GroupedBy<[]>, C>
  ): DataFrame<Selected<R & Tag<A>, C>> {
    return frame(grouped().aggregateAll(this.query, aggregates));
  }

  /**
   * Turns each of the `values` columns into a row with its name and its value. If `values` is undefined, it takes every
   * column but the `ids`. It does not shuffle.
   *
   * @example
   * const amounts = trips.unpivot(["zone"], ["fare", "tip"], "kind", "amount");
   * await amounts.first(); // { zone: "north", kind: "fare", amount: 10 }
   */
  unpivot<
    R,
    const Ids extends readonly ColumnOrName<R>[],
    const Values extends readonly ColumnOrName<R>[] = never,
    Name extends string = string,
    Value extends string = string,
  >(
    this: DataFrame<R>,
    ids: AllValid<R, Ids>,
    values: AllValid<R, Values> | undefined,
    nameColumn: Name,
    valueColumn: Value,
  ): DataFrame<Unpivoted<R, Ids, Values, Name, Value>> {
    return frame(columns().unpivot(this.query, ids, values, nameColumn, valueColumn));
  }

  /**
   * Turns rows into columns. Each value of `index`, by default the first column, names a column, in sorted order. The
   * other columns, which need a common type, become the rows. It brings the rows to the driver, and takes at most 500.
   * Its columns are known only after `ready` or its first action.
   *
   * @example
   * await trips.select("fare", "zone").transpose().first(); // { key: "zone", 5: "south", 10: "north", 20: "north" }
   */
  transpose<R, C extends ColumnOrName<R>>(this: DataFrame<R>, index?: Valid<R, C>): DataFrame {
    return frame(transposing().transpose(this.query, index));
  }

  /**
   * Picks, orders and converts columns and fields by name, to fit a schema. It converts what INSERT would, and a column
   * that is missing is null. To give the rows a type as well, use `as`. It does not shuffle.
   *
   * @example
   * await trips.to("fare STRING, city STRING").first(); // { fare: "10", city: null }
   */
  to(schema: string | Schema): DataFrame {
    return frame(assigning().reconcile(this.query, schema));
  }

  /**
   * A small table of the count, mean, standard deviation, minimum and maximum of some columns, as text. By default it
   * takes every column of numbers or text. It aggregates as `agg` does.
   */
  describe<R, const C extends Many<ColumnName<R>>>(this: DataFrame<R>, ...names: AllColumns<R, C>): DataFrame {
    return frame(summary().describe(this.query, names));
  }

  /** Like `describe`, with a choice of statistics, among them percentiles such as `"75%"`. */
  summary(...statistics: Many<string>): DataFrame {
    return frame(summary().summary(this.query, statistics));
  }

  /**
   * Joins on columns that both sides have, which then appear once, or on a condition. It is an inner join unless `how`
   * says otherwise. The columns of an outer side become nullable.
   *
   * It shuffles both sides, unless one is small enough to be sent whole to every executor.
   *
   * @example
   * const zones = session.createDataFrame([{ zone: "north", city: "Oslo" }]);
   * await trips.join(zones, "zone").count(); // 2
   * await trips.join(zones, "zone", "left").count(); // 3
   */
  join<
    R,
    U,
    const On extends Column | string | readonly string[] = [],
    How extends JoinType = "inner",
    A = unknown,
    B = unknown,
  >(
    this: DataFrame<R> & Aliased<A>,
    right: DataFrame<U> & Aliased<B>,
    on?: Checked<On, JoinProblems<R, U, On, A, B>>,
    how?: How,
  ): DataFrame<Joined<R, U, On, How, B>> & JoinedAliases<R, U, On, How, A, B> {
    return frame(combine().join(this.query, queryOf(right, "join"), on, how));
  }

  /** Pairs every row with every row of `right`, so the numbers of rows multiply. One side goes whole to every task. */
  crossJoin<R, U, A = unknown, B = unknown>(
    this: DataFrame<R> & Aliased<A>,
    right: DataFrame<U> & Aliased<B>,
  ): DataFrame<Joined<R, U, [], "inner", B>> & JoinedAliases<R, U, [], "inner", A, B> {
    return frame(combine().join(this.query, queryOf(right, "crossJoin"), undefined, "cross"));
  }

  /**
   * Joins each row with the rows that `right` gives for it, where `right` reads this DataFrame's columns with `outer()`.
   * It runs as a join, and not once for each row.
   *
   * @example
   * const cheaper = trips.filter(col("fare").lt(col("fare").outer())).select(col("fare").as("less"));
   * await trips.lateralJoin(cheaper).count(); // 3
   */
  lateralJoin<
    R,
    U,
    How extends "inner" | "cross" | "left" | "leftouter" | "left_outer" = "inner",
    A = unknown,
    B = unknown,
  >(
    this: DataFrame<R> & Aliased<A>,
    right: DataFrame<U> & Aliased<B>,
    on?: Column,
    how?: How,
  ): DataFrame<Joined<R, U, [], How, B>> & JoinedAliases<R, U, [], How, A, B> {
    return frame(combine().lateralJoin(this.query, queryOf(right, "lateralJoin"), on, how));
  }

  /**
   * The rows of both DataFrames, duplicates included. Columns are matched by position. It does not shuffle.
   *
   * @example
   * await trips.union(trips).count(); // 6
   */
  union<R, U>(this: DataFrame<R>, other: Fitting<U, ShapeProblems<R, U, "union">>): DataFrame<Appended<R, U>> {
    return frame(combine().setOperation(this.query, queryOf(other, "union"), "union", true));
  }

  /** The same as `union`. */
  unionAll<R, U>(this: DataFrame<R>, other: Fitting<U, ShapeProblems<R, U, "unionAll">>): DataFrame<Appended<R, U>> {
    return frame(combine().setOperation(this.query, queryOf(other, "unionAll"), "union", true));
  }

  /**
   * Like `union`, but columns are matched by name. With `allowMissingColumns`, a column that one side lacks is null in
   * that side's rows. It does not shuffle.
   */
  unionByName<R, U, const Lenient extends boolean | { readonly allowMissingColumns: boolean } = false>(
    this: DataFrame<R>,
    other: Fitting<U, NameProblems<R, U, Lenient>>,
    allowMissingColumns?: Lenient,
  ): DataFrame<United<R, U>> {
    return frame(combine().unionByName(this.query, queryOf(other, "unionByName"), allowMissingColumns ?? false));
  }

  /** The distinct rows that both DataFrames have. It shuffles. */
  intersect<R, U>(this: DataFrame<R>, other: Fitting<U, ShapeProblems<R, U, "intersect">>): DataFrame<Converted<R, U>> {
    return frame(combine().setOperation(this.query, queryOf(other, "intersect"), "intersect", false));
  }

  /** Each row as many times as both DataFrames have it. It shuffles. */
  intersectAll<R, U>(
    this: DataFrame<R>,
    other: Fitting<U, ShapeProblems<R, U, "intersectAll">>,
  ): DataFrame<Converted<R, U>> {
    return frame(combine().setOperation(this.query, queryOf(other, "intersectAll"), "intersect", true));
  }

  /**
   * The distinct rows that `other` lacks. It shuffles.
   *
   * @example
   * await trips.except(trips.filter(col("fare").gt(5))).collect(); // [{ zone: "south", fare: 5, tip: 1 }]
   */
  except<R, U>(this: DataFrame<R>, other: Fitting<U, ShapeProblems<R, U, "except">>): DataFrame<Converted<R, U>> {
    return frame(combine().setOperation(this.query, queryOf(other, "except"), "except", false));
  }

  /** Like `except`, but each row of `other` takes away only one equal row. It shuffles. */
  exceptAll<R, U>(this: DataFrame<R>, other: Fitting<U, ShapeProblems<R, U, "exceptAll">>): DataFrame<Converted<R, U>> {
    return frame(combine().setOperation(this.query, queryOf(other, "exceptAll"), "except", true));
  }

  /**
   * Shuffles the rows into a number of partitions, by the hash of some columns, or both.
   *
   * @example
   * const byZone = trips.repartition(4, "zone");
   */
  repartition<R, const C extends Many<ColumnOrName<R> | number>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...countAndKeys: AllValid<R, C>
  ): DataFrame<R> & Tag<A> {
    return frame(layout().repartition(this.query, countAndKeys));
  }

  /**
   * Shuffles the rows so that each partition has one range of the keys, in order. A job first samples the rows, to find
   * ranges of like size. It does not sort within a partition.
   *
   * @example
   * const byFare = trips.repartitionByRange(2, col("fare").desc());
   */
  repartitionByRange<R, const C extends Many<SortKey<R> | number>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    ...countAndKeys: AllValid<R, C>
  ): DataFrame<R> & Tag<A> {
    return frame(layout().repartitionByRange(this.query, countAndKeys));
  }

  /** Merges neighbouring partitions until at most `partitions` are left. It does not shuffle. */
  coalesce(partitions: number): this {
    return frame(layout().coalesce(this.query, partitions));
  }

  /**
   * Asks the planner for a strategy when this DataFrame is next joined. `"broadcast"` sends it whole to every executor,
   * so that the other side need not shuffle.
   */
  hint(strategy: "broadcast" | "shuffle_hash" | "merge"): this {
    return frame(layout().hint(this.query, strategy));
  }

  /**
   * Runs the query, writes its rows to `checkpoint.dir`, and gives a DataFrame whose plan and lineage begin at those
   * files. That keeps the plan of a loop short. Without a `checkpoint.dir`, the files last as long as the session.
   *
   * @example
   * const kept = await trips.filter(col("fare").gt(5)).checkpoint();
   * await kept.count(); // 2
   */
  checkpoint(options?: true | ActionOptions): Promise<this>;
  /** With `false` it runs nothing now, and the first action on the result writes the files. */
  checkpoint(eager: false): this;
  checkpoint(given?: boolean | ActionOptions): Promise<this> | this {
    return framed(checkpoints().checkpoint(this.query, "files", given));
  }

  /**
   * Like `checkpoint`, but the executors keep the rows, in memory or on their disks. That is quicker. A partition that is
   * lost is computed again.
   */
  localCheckpoint(options?: true | ActionOptions): Promise<this>;
  /** With `false` it runs nothing now, and the first action on the result keeps the rows. */
  localCheckpoint(eager: false): this;
  localCheckpoint(given?: boolean | ActionOptions): Promise<this> | this {
    return framed(checkpoints().checkpoint(this.query, "executors", given));
  }

  /**
   * The same rows, with some aggregates computed as an action passes through them. The optimizer moves no later filter
   * or limit before this step.
   *
   * @example
   * const seen = new Observation();
   * await trips.observe(seen, count("tip").as("tips")).filter(col("fare").gt(15)).count(); // 1
   * await seen.get(); // { tips: 2 }
   */
  observe<R, const C extends Many<Column>, A = unknown>(
    this: DataFrame<R> & Aliased<A>,
    observation: Observation,
    ...aggregates: AllAggregates<R, GroupedBy<[]>, C>
  ): DataFrame<R> & Tag<A> {
    return frame(observing().observe(this.query, observation, aggregates));
  }

  /**
   * Calls `step` with this DataFrame, so that your own steps can stand in a chain.
   *
   * @example
   * const longOnes = (df: DataFrame<{ fare: number }>) => df.filter(col("fare").gt(15));
   * await trips.transform(longOnes).count(); // 1
   */
  transform<Self, Result>(this: Self, step: (frame: Self) => Result): Result {
    return step(this);
  }
}

/** @internal The one place where a query takes on the row type that a signature has worked out for it. */
export const frame = (query: Query): never => new DataFrame(query) as never;

const framed = <F>(query: Query | Promise<Query>): F | Promise<F> =>
  "then" in query ? query.then((ready) => frame(ready)) : frame(query);

/** @internal `frame`, as it is handed to the classes that a DataFrame makes, so that they need not load this file. */
export type Framing = typeof frame;

/** @internal */
export function queryOf(given: unknown, user: string): Query {
  if (given instanceof DataFrame) return given.query;
  throw invalidArgument(user, "a DataFrame", given);
}
