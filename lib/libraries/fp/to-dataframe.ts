import type { Codec } from "../../tables/dataframe/schema/codec.js";
import { type DataFrame, type RDD, type RowOf, Session } from "../../index.js";

/** Turns an RDD into a DataFrame. A record that the codec refuses is an error when an action reaches it. */
export const toDF =
  <A>(codec: Codec<A>) =>
  (rdd: RDD<unknown>): DataFrame<RowOf<A>> =>
    Session.of(rdd).createDataFrame(rdd, codec);

/** The rows of a DataFrame, as an RDD of plain objects. */
export const toRDD = <R>(frame: DataFrame<R>): RDD<R> => frame.rdd;
