/**
 * The verbs of `DataFrame`, data-last. A step knows which columns it needs and fits any DataFrame that has them, so the
 * check that a method makes on its arguments is made here on the DataFrame. Hence the casts: it has been made already.
 */
import type { Codec } from "../../tables/dataframe/schema/codec.js";
import type { ColumnTypes, ColumnValue } from "../../tables/dataframe/schema/specification.js";
import type { ColumnOrName, Many, SortKey } from "../../tables/dataframe/types/operands.js";
import type {
  AggregateProblems,
  Alias,
  Aliased,
  Appended,
  Column,
  ConditionProblems,
  Converted,
  DataFrame,
  Dropped,
  Ensured,
  Filtered,
  Fitting,
  GroupedBy,
  Joined,
  JoinedAliases,
  JoinProblems,
  JoinType,
  NameProblems,
  NotAColumn,
  Observation,
  Problems,
  RDD,
  Renamed,
  RowOf,
  Selected,
  ShapeProblems,
  SortProblems,
  StorageLevel,
  Summarized,
  Tag,
  United,
  WithColumn,
} from "../../index.js";

type Step = <R, A = unknown>(frame: DataFrame<R> & Aliased<A>) => DataFrame<R> & Tag<A>;

const open = (frame: DataFrame<unknown>): DataFrame => frame as DataFrame;

/** Keeps or computes the given columns. It does not shuffle, unless a column aggregates or uses a window. */
export const select =
  <const C extends Many<ColumnOrName>>(...columns: C) =>
  <R, A = unknown>(frame: Fitting<R, Problems<R, C>> & Aliased<A>): DataFrame<Selected<R & Tag<A>, C>> =>
    open(frame).select(...(columns as readonly Column[])) as never;

/** Like `select`, with each column written in SQL. */
export const selectExpr =
  (...expressions: Many<string>) =>
  (frame: DataFrame<unknown>): DataFrame =>
    frame.selectExpr(...expressions);

/** Adds a column, or replaces the one of that name. It does not shuffle, unless the column uses a window. */
export const withColumn =
  <K extends string, C extends Column>(name: K, value: C) =>
  <R, A = unknown>(frame: Fitting<R, Problems<R, C>> & Aliased<A>): DataFrame<WithColumn<R & Tag<A>, K, C>> & Tag<A> =>
    open(frame).withColumn(name as string, value as Column) as never;

/** Renames a column. It does not shuffle. */
export const withColumnRenamed =
  <From extends string, To extends string>(from: From, to: To) =>
  <R, A = unknown>(
    frame: Fitting<R, NotAColumn<R, From>> & Aliased<A>,
  ): DataFrame<Renamed<R & Tag<A>, Record<From, To>>> & Tag<A> =>
    open(frame).withColumnRenamed(from as string, to as string) as never;

/** Leaves columns out. It does not shuffle. */
export const drop =
  <const C extends Many<ColumnOrName>>(...columns: C) =>
  <R, A = unknown>(frame: Fitting<R, NotAColumn<R, C>> & Aliased<A>): DataFrame<Dropped<R & Tag<A>, C>> =>
    open(frame).drop(...(columns as readonly Column[])) as never;

/** Keeps the rows for which a column, some SQL text or a function of the row is true. It does not shuffle. */
export function filter<C extends Column | string>(
  condition: C,
): <R, A = unknown>(
  frame: Fitting<R, ConditionProblems<R, C>> & Aliased<A>,
) => DataFrame<Filtered<R, Ensured<C, keyof C>, A>> & Tag<A>;
export function filter<R>(predicate: (row: R) => boolean): (frame: DataFrame<R>) => DataFrame<R>;
export function filter(condition: unknown): (frame: DataFrame) => DataFrame {
  return (frame) => frame.filter(condition as Column);
}

/** Sorts all the rows. It shuffles. */
export const orderBy =
  <const C extends Many<SortKey>>(...keys: C) =>
  <R, A = unknown>(frame: Fitting<R, SortProblems<R, C>> & Aliased<A>): DataFrame<R> & Tag<A> =>
    open(frame).orderBy(...(keys as readonly Column[])) as never;

/** Groups and aggregates in one step, as in `groupBy(["city"], sum("n").as("total"))`. It shuffles. */
export const groupBy =
  <const K extends Many<ColumnOrName>, const C extends Many<Column>>(keys: K, ...aggregates: C) =>
  <R, A = unknown>(
    frame: Fitting<R, Problems<R, K> | AggregateProblems<R, GroupedBy<K>, C>> & Aliased<A>,
  ): DataFrame<Summarized<R & Tag<A>, GroupedBy<K>, never, C>> =>
    open(frame)
      .groupBy(keys as readonly Column[])
      .agg(...(aggregates as readonly Column[])) as never;

/** Aggregates all the rows into one. It shuffles only a partial result from each partition. */
export const agg =
  <const C extends Many<Column>>(...aggregates: C) =>
  <R>(frame: Fitting<R, AggregateProblems<R, GroupedBy<[]>, C>>): DataFrame<Selected<R, C>> =>
    open(frame).agg(...(aggregates as readonly Column[])) as never;

/** Joins on shared columns or on a condition. It shuffles, unless one side is small enough to broadcast. */
export const join =
  <U, const On extends Column | string | readonly string[] = [], How extends JoinType = "inner", B = unknown>(
    right: DataFrame<U> & Aliased<B>,
    on?: On,
    how?: How,
  ) =>
  <R, A = unknown>(
    frame: Fitting<R, JoinProblems<R, U, On, A, B>> & Aliased<A>,
  ): DataFrame<Joined<R, U, On, How, B>> & JoinedAliases<R, U, On, How, A, B> =>
    open(frame).join(open(right), on as Column, how as JoinType) as never;

/** Appends the rows of `other`, matching columns by position. It does not shuffle. */
export const union =
  <U>(other: DataFrame<U>) =>
  <R>(frame: Fitting<R, ShapeProblems<R, U, "union">>): DataFrame<Appended<R, U>> =>
    open(frame).union(open(other)) as never;

/** Appends the rows of `other`, matching columns by name. It does not shuffle. */
export const unionByName =
  <U, Lenient extends boolean = false>(other: DataFrame<U>, allowMissingColumns?: Lenient) =>
  <R>(frame: Fitting<R, NameProblems<R, U, Lenient>>): DataFrame<United<R, U>> =>
    open(frame).unionByName(open(other), allowMissingColumns) as never;

/** Keeps the distinct rows that `other` has too. It shuffles. */
export const intersect =
  <U>(other: DataFrame<U>) =>
  <R>(frame: Fitting<R, ShapeProblems<R, U, "intersect">>): DataFrame<Converted<R, U>> =>
    open(frame).intersect(open(other)) as never;

/** Keeps the distinct rows that `other` lacks. It shuffles. */
export const except =
  <U>(other: DataFrame<U>) =>
  <R>(frame: Fitting<R, ShapeProblems<R, U, "except">>): DataFrame<Converted<R, U>> =>
    open(frame).except(open(other)) as never;

/** Keeps each different row once. It shuffles. */
export const distinct = (): Step => (frame) => frame.distinct() as never;

/** Keeps one row for each value of the given columns. It shuffles. */
export const dropDuplicates =
  <const C extends Many<string>>(...names: C) =>
  <R>(frame: Fitting<R, NotAColumn<R, C>>): DataFrame<R> =>
    open(frame).dropDuplicates(...(names as readonly string[])) as never;

/** Keeps the first `count` rows. */
export const limit =
  (count: number): Step =>
  (frame) =>
    frame.limit(count) as never;

/** Shuffles the rows into a number of partitions, by the hash of some columns, or both. */
export const repartition =
  <const C extends Many<ColumnOrName | number>>(...countAndKeys: C) =>
  <R, A = unknown>(frame: Fitting<R, Problems<R, C>> & Aliased<A>): DataFrame<R> & Tag<A> =>
    open(frame).repartition(...(countAndKeys as readonly Column[])) as never;

/** Shuffles the rows so that each partition holds one range of the keys. A number of partitions may come first. */
export const repartitionByRange =
  <const C extends Many<SortKey | number>>(...countAndKeys: C) =>
  <R, A = unknown>(frame: Fitting<R, Problems<R, C>> & Aliased<A>): DataFrame<R> & Tag<A> =>
    open(frame).repartitionByRange(...(countAndKeys as readonly Column[])) as never;

/** Passes the rows on, and gives their aggregates to `observation` when an action runs. It does not shuffle. */
export const observe =
  <const C extends Many<Column>>(observation: Observation, ...aggregates: C) =>
  <R, A = unknown>(frame: Fitting<R, AggregateProblems<R, GroupedBy<[]>, C>> & Aliased<A>): DataFrame<R> & Tag<A> =>
    open(frame).observe(observation, ...(aggregates as readonly Column[])) as never;

/** Makes an RDD with each row as JSON text. It does not shuffle. */
export const toJSON = (frame: DataFrame<unknown>): RDD<string> => frame.toJSON();

/** Keeps the rows once they are computed, so that later actions can reuse them. */
export const persist =
  (level?: StorageLevel): Step =>
  (frame) =>
    frame.persist(level) as never;

/** Names the DataFrame, so that `col("name.column")` can tell the sides of a join apart. */
export const alias =
  <Name extends string>(name: Name) =>
  <R>(frame: DataFrame<R>): DataFrame<R> & Alias<Name> =>
    frame.alias(name);

/** Keeps the codec's columns and gives them its types. An action checks each row against the codec. */
export function as<A>(codec: Codec<A>): (frame: DataFrame<unknown>) => DataFrame<RowOf<A>>;
/** The same, with just the type of each column, as in `{ zone: "string", tip: "double?" }`. */
export function as<const C extends ColumnTypes>(
  columns: C,
): (frame: DataFrame<unknown>) => DataFrame<{ -readonly [K in keyof C]: ColumnValue<C[K]> }>;
export function as(given: Codec | ColumnTypes): (frame: DataFrame<unknown>) => DataFrame<unknown> {
  return (frame) => frame.as(given as Codec); // The method has the same two forms.
}
