/**
 * The verbs of `DataFrame`, data-last. A step knows which columns it needs and fits any DataFrame that has them, so the
 * check that a method makes on its arguments is made here on the DataFrame. Hence the casts: it has been made already.
 */
import type { Codec } from "../../tables/dataframe/schema/codec.js";
import type { Checked, ConditionProblems, NotAColumn, Problems } from "../../tables/dataframe/types/checks.js";
import type { Summarized } from "../../tables/dataframe/types/grouping.js";
import type { Joined, JoinProblems } from "../../tables/dataframe/types/joins.js";
import type { ColumnOrName, Many, SortKey } from "../../tables/dataframe/types/operands.js";
import type * as Reshape from "../../tables/dataframe/types/reshape.js";
import type { Column, DataFrame, JoinType, RowOf, StorageLevel } from "../../index.js";

/** A DataFrame of `R`s, unless there is a problem: then a sentence, which the compiler quotes. */
type Fit<R, Problem> = DataFrame<R> & Checked<unknown, Problem>;

type Step = <R>(frame: DataFrame<R>) => DataFrame<R>;

const open = (frame: DataFrame<unknown>): DataFrame => frame as DataFrame;

/** Keeps or computes the given columns. It does not shuffle, unless a column aggregates or uses a window. */
export const select =
  <const C extends Many<ColumnOrName>>(...columns: C) =>
  <R>(frame: Fit<R, Problems<R, C>>): DataFrame<Reshape.Selected<R, C>> =>
    open(frame).select(...(columns as readonly Column[])) as never;

/** Like `select`, with each column written in SQL. */
export const selectExpr =
  (...expressions: Many<string>) =>
  (frame: DataFrame<unknown>): DataFrame =>
    frame.selectExpr(...expressions);

/** Adds a column, or replaces the one of that name. It does not shuffle, unless the column uses a window. */
export const withColumn =
  <K extends string, C extends Column>(name: K, value: C) =>
  <R>(frame: Fit<R, Problems<R, C>>): DataFrame<Reshape.WithColumn<R, K, C>> =>
    open(frame).withColumn(name as string, value as Column) as never;

/** Renames a column. It does not shuffle. */
export const withColumnRenamed =
  <From extends string, To extends string>(from: From, to: To) =>
  <R>(frame: Fit<R, NotAColumn<R, From>>): DataFrame<Reshape.Renamed<R, Record<From, To>>> =>
    open(frame).withColumnRenamed(from as string, to as string) as never;

/** Leaves columns out. It does not shuffle. */
export const drop =
  <const C extends Many<ColumnOrName>>(...columns: C) =>
  <R>(frame: Fit<R, NotAColumn<R, C>>): DataFrame<Reshape.Dropped<R, C>> =>
    open(frame).drop(...(columns as readonly Column[])) as never;

/** Keeps the rows for which a column, some SQL text or a function of the row is true. It does not shuffle. */
export function filter<C extends Column | string>(
  condition: C,
): <R>(frame: Fit<R, ConditionProblems<R, C>>) => DataFrame<R>;
export function filter<R>(predicate: (row: R) => boolean): (frame: DataFrame<R>) => DataFrame<R>;
export function filter(condition: unknown): (frame: DataFrame) => DataFrame {
  return (frame) => frame.filter(condition as Column);
}

/** Sorts all the rows. It shuffles. */
export const orderBy =
  <const C extends Many<SortKey>>(...keys: C) =>
  <R>(frame: Fit<R, Problems<R, C>>): DataFrame<R> =>
    open(frame).orderBy(...(keys as readonly Column[])) as never;

/** Groups and aggregates in one step, as in `groupBy(["city"], sum("n").as("total"))`. It shuffles. */
export const groupBy =
  <const K extends Many<ColumnOrName>, const C extends Many<Column>>(keys: K, ...aggregates: C) =>
  <R>(frame: Fit<R, Problems<R, K> | Problems<R, C>>): DataFrame<Summarized<R, Reshape.Picked<R, K>, never, C>> =>
    open(frame)
      .groupBy(keys as readonly Column[])
      .agg(...(aggregates as readonly Column[])) as never;

/** Aggregates all the rows into one. It shuffles only a partial result from each partition. */
export const agg =
  <const C extends Many<Column>>(...aggregates: C) =>
  <R>(frame: Fit<R, Problems<R, C>>): DataFrame<Reshape.Selected<R, C>> =>
    open(frame).agg(...(aggregates as readonly Column[])) as never;

/** Joins on shared columns or on a condition. It shuffles, unless one side is small enough to broadcast. */
export const join =
  <U, const On extends Column | string | readonly string[] = [], How extends JoinType = "inner">(
    right: DataFrame<U>,
    on?: On,
    how?: How,
  ) =>
  <R>(frame: Fit<R, JoinProblems<R, U, On>>): DataFrame<Joined<R, U, On, How>> =>
    open(frame).join(open(right), on as Column, how as JoinType) as never;

/** Appends the rows of `other`, matching columns by position. It does not shuffle. */
export const union =
  <U>(other: DataFrame<U>) =>
  <R>(frame: DataFrame<R>): DataFrame<Reshape.Appended<R, U>> =>
    frame.union(other);

/** Appends the rows of `other`, matching columns by name. It does not shuffle. */
export const unionByName =
  <U>(other: DataFrame<U>, allowMissingColumns?: boolean) =>
  <R>(frame: DataFrame<R>): DataFrame<Reshape.United<R, U>> =>
    frame.unionByName(other, allowMissingColumns);

/** Keeps the distinct rows that `other` has too. It shuffles. */
export const intersect =
  (other: DataFrame<unknown>): Step =>
  (frame) =>
    frame.intersect(other);

/** Keeps the distinct rows that `other` lacks. It shuffles. */
export const except =
  (other: DataFrame<unknown>): Step =>
  (frame) =>
    frame.except(other);

/** Keeps each different row once. It shuffles. */
export const distinct = (): Step => (frame) => frame.distinct();

/** Keeps one row for each value of the given columns. It shuffles. */
export const dropDuplicates =
  <const C extends Many<string>>(...names: C) =>
  <R>(frame: Fit<R, NotAColumn<R, C>>): DataFrame<R> =>
    open(frame).dropDuplicates(...(names as readonly string[])) as never;

/** Keeps the first `count` rows. */
export const limit =
  (count: number): Step =>
  (frame) =>
    frame.limit(count);

/** Shuffles the rows into a number of partitions, by the hash of some columns, or both. */
export const repartition =
  <const C extends Many<ColumnOrName | number>>(...countAndKeys: C) =>
  <R>(frame: Fit<R, Problems<R, C>>): DataFrame<R> =>
    open(frame).repartition(...(countAndKeys as readonly Column[])) as never;

/** Keeps the rows once they are computed, so that later actions can reuse them. */
export const persist =
  (level?: StorageLevel): Step =>
  (frame) =>
    frame.persist(level);

/** Names the DataFrame, so that `col("name.column")` can tell the sides of a join apart. */
export const alias =
  (name: string): Step =>
  (frame) =>
    frame.alias(name);

/** Keeps the codec's columns and gives them its types. An action checks each row against the codec. */
export const as =
  <A>(codec: Codec<A>) =>
  (frame: DataFrame<unknown>): DataFrame<RowOf<A>> =>
    frame.as(codec);
