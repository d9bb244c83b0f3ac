import { onDemand } from "../../base/on-demand.js";
import type { ActionOptions } from "../../core/rdd/run.js";
import { DataFrameActions } from "./dataframe-actions.js";
import type { DataFrame, Framing } from "./dataframe.js";
import type { AllColumns, Checked, Unmet, Valid } from "./types/checks.js";
import type { Need } from "./types/markers.js";
import type { ColumnName, ColumnOrName, Literal } from "./types/operands.js";
import type { Reshaped } from "./types/reshape.js";
import type { Entry, Untyped } from "./types/row.js";
import type { Settled } from "./types/settled.js";

const frequencies = onDemand<typeof import("./verbs/frequencies.js")>(module, "./verbs/frequencies.js");
const statistics = onDemand<typeof import("./actions/statistics.js")>(module, "./actions/statistics.js");

/** The name of a column of numbers. */
type Numeric<R, K extends string> = Checked<K, Unmet<R, Need<K, "number", "This statistic">>>;

/** The row that `freqItems` gives. */
export type Frequencies<R, C extends readonly unknown[]> =
  R extends Settled<C>
    ? Reshaped<R, number extends C["length"] ? Entry<string, Untyped> : Frequent<R, C[number]>>
    : never;

type Frequent<R, K> = K extends keyof R & string ? Entry<`${K}_freqItems`, R[K][]> : Entry<string, Untyped>;

/** The methods of `DataFrame` that Spark also offers under `df.stat`. */
export abstract class DataFrameStatistics<out T> extends DataFrameActions<T> {
  /** @internal */
  protected abstract readonly frame: Framing;

  /**
   * This same DataFrame, so that `df.stat.corr(...)` works as well as `df.corr(...)`, as it does in PySpark.
   *
   * @example
   * await trips.stat.approxQuantile("fare", [0.5], 0); // [10]
   */
  get stat(): this {
    return this;
  }

  /**
   * Gives a column's value at each probability, such as 0.5 for the median. A value's rank may be off by
   * `relativeError` times the number of rows. With 0 it is exact, and all the values must fit in memory. It leaves out
   * null and NaN, and gives an empty array if nothing is left. It reads the rows once.
   *
   * @example
   * await trips.approxQuantile("fare", [0, 0.5, 1], 0.01); // [5, 10, 20]
   */
  approxQuantile<R, K extends ColumnName<R>>(
    this: DataFrame<R>,
    name: Numeric<R, K>,
    probabilities: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<number[]>;
  /** The same for several columns in one reading, with an array for each. */
  approxQuantile<R, const C extends readonly ColumnName<R>[]>(
    this: DataFrame<R>,
    names: { [I in keyof C]: Numeric<R, C[I]> },
    probabilities: readonly number[],
    relativeError: number,
    options?: ActionOptions,
  ): Promise<number[][]>;
  approxQuantile(names: unknown, probabilities: unknown, error: unknown, options?: ActionOptions): Promise<unknown> {
    return statistics().approxQuantile(this.query, names, probabilities, error, options);
  }

  /**
   * Gives Pearson's correlation of two columns, or NaN if it has none. As in Spark, a null counts as 0; the function
   * `corr` leaves such rows out instead. It reads the rows once.
   *
   * @example
   * await trips.corr("fare", "fare"); // 1
   */
  corr<R, A extends ColumnName<R>, B extends ColumnName<R>>(
    this: DataFrame<R>,
    first: Numeric<R, A>,
    second: Numeric<R, B>,
    options?: ActionOptions,
  ): Promise<number> {
    return statistics().relate(this.query, "corr", [first, second], options);
  }

  /**
   * Gives the sample covariance of two columns, or 0 with fewer than two rows. As in Spark, a null counts as 0; the
   * function `covar_samp` leaves such rows out instead. It reads the rows once.
   */
  cov<R, A extends ColumnName<R>, B extends ColumnName<R>>(
    this: DataFrame<R>,
    first: Numeric<R, A>,
    second: Numeric<R, B>,
    options?: ActionOptions,
  ): Promise<number> {
    return statistics().relate(this.query, "cov", [first, second], options);
  }

  /**
   * Counts the rows for each pair of values, with a row for each value of `rows` and a column for each of `columns`.
   * It is a pivot, so it shuffles, and its columns are known only after `ready` or its first action.
   *
   * @example
   * await trips.stat.crosstab("zone", "tip").orderBy("zone_tip").first(); // { zone_tip: "north", 1: 0, 2: 1, null: 1 }
   */
  crosstab<R, A extends ColumnName<R>, B extends ColumnName<R>>(
    this: DataFrame<R>,
    rows: Valid<R, A>,
    columns: Valid<R, B>,
  ): DataFrame {
    return this.frame(frequencies().crosstab(this.query, rows, columns));
  }

  /**
   * Gives one row, with an array for each column of the values that at least the share `support` of the rows have. The
   * most frequent comes first. It counts exactly, which takes two readings and a shuffle for each column.
   *
   * @example
   * await trips.stat.freqItems(["zone"], 0.5).first(); // { zone_freqItems: ["north"] }
   */
  freqItems<R, const C extends readonly ColumnName<R>[]>(
    this: DataFrame<R>,
    names: AllColumns<R, C>,
    support = 0.01,
  ): DataFrame<Frequencies<R, C>> {
    return this.frame(frequencies().freqItems(this.query, names, support));
  }

  /**
   * Keeps each row with the probability that `fractions` gives for its value of a column. A value that is not listed
   * keeps no rows. It does not shuffle.
   *
   * @example
   * await trips.stat.sampleBy("zone", { north: 1, south: 0 }).count(); // 2
   */
  sampleBy<R, C extends ColumnOrName<R>>(
    this: DataFrame<R>,
    column: Valid<R, C>,
    fractions: ReadonlyMap<Literal, number> | Readonly<Record<string, number>>,
    seed?: number,
  ): DataFrame<R> {
    return this.frame(frequencies().sampleBy(this.query, column, fractions, seed));
  }
}
