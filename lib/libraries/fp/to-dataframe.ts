import { sessionOf } from "../../session/session.js";
import type { Codec } from "../../tables/dataframe/schema/codec.js";
import type { DataFrame, RDD, RowOf } from "../../index.js";

/** Turns an RDD into a DataFrame. A record that the codec refuses is an error when an action reaches it. */
export const toDF =
  <A>(codec: Codec<A>) =>
  (rdd: RDD<unknown>): DataFrame<RowOf<A>> =>
    sessionOf(rdd.context).createDataFrame(rdd, codec);

/** The rows of a DataFrame, as an RDD of plain objects. */
export const toRDD = <R>(frame: DataFrame<R>): RDD<R> => frame.rdd;
