import type { DataFrame } from "../dataframe/api/dataframe.js";
import type { Codec } from "../dataframe/api/schema/specification.js";
import type { RowOf } from "../dataframe/api/types/row.js";
import type { RDD } from "../rdd/rdd.js";
import { sessionOf } from "../session/session.js";

/** `createDataFrame` in the RDD's own session. A record that the codec refuses is an error when an action reaches it. */
export const toDF =
  <A>(codec: Codec<A>) =>
  (rdd: RDD<unknown>): DataFrame<RowOf<A>> =>
    sessionOf(rdd.context).createDataFrame(rdd, codec);

export const toRDD = <R>(frame: DataFrame<R>): RDD<R> => frame.rdd;
